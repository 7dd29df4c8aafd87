/** Shows the planet as it was last saved, or else as it was opened, while a key or a button is held. */

import { call } from './api.js';
import { byId, isTyping } from './dom.js';
import { complain } from './notices.js';
import { fetchPictures } from './pictures.js';
import { paint } from './screen.js';
import { LARGE, fetchMaps } from './textures.js';

/** @typedef {import('./pictures.js').Source} Source */
/** @typedef {import('./view.js').View} View */

/**
 * @typedef {object} Baseline
 * @property {import('./recipe.js').Recipe} recipe
 * @property {string} [item] Its gallery item.
 * @property {string} [version] The viewport's, for as long as it shows this planet.
 * @property {import('./textures.js').Textures} [textures]
 * @property {{view: string, canvas: HTMLCanvasElement}} [sharp] Its picture in one view.
 */

/**
 * A gallery item is drawn through a session, which is the only exact copy of its weather.
 * @template Result
 * @param {Baseline} baseline
 * @param {(source: Source, recipe: import('./recipe.js').Recipe) => Promise<Result>} work
 */
async function withSource({ item, recipe }, work) {
  if (!item) return work({ recipe }, recipe);
  const { name, recipe: saved } = await call('ForkSession', { name: item });
  return work({ name }, saved).finally(() => call('DeleteSession', { name }).catch(() => {}));
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 */
export function enableCompare(planet, viewport) {
  const { screen } = viewport;
  /** @type {HTMLCanvasElement} */
  const canvas = byId('before');
  /** @type {Baseline|null} */
  let baseline = null;
  let held = false;
  let fetching = false;

  /** @type {(image: HTMLImageElement|HTMLCanvasElement, view: View) => HTMLCanvasElement} */
  const copyOf = (image, view) => {
    const copy = document.createElement('canvas');
    paint(copy, image, view);
    return copy;
  };
  /** @type {(view: View) => View} One whose box is the whole stage. */
  const whole = (view) => Object.assign(view.copy(), { flat: false });

  /** @type {(of: Baseline, textures: import('./textures.js').Textures, view: View) => HTMLCanvasElement} */
  const drawLocally = ({ recipe }, textures, view) => {
    screen.local.draw(view, recipe, textures, screen.scale);
    const copy = copyOf(screen.local.canvas, whole(view));
    screen.restore(view, planet.recipe);
    return copy;
  };

  /** @type {(of: Baseline, view: View) => Promise<HTMLCanvasElement>} */
  const fetchSharp = (of, view) => withSource(of, async (source, recipe) => {
    if (view.wrapsMap) {
      const { maps, lighting } = await fetchMaps(source, recipe, view.map, { width: LARGE });
      return drawLocally({ recipe }, { planet: '', map: view.map, width: LARGE, whole: maps, lighting }, view);
    }
    const { maps } = await fetchPictures(source, viewport.outputOf(view, true));
    return copyOf(Object.values(maps)[0].image, view);
  });

  function show() {
    const of = baseline;
    const view = viewport.view.copy();
    byId('comparing').hidden = !held || !of;
    canvas.hidden = true;
    if (!held || !of) return;
    const { sharp, textures, item } = of;
    const exact = sharp && sharp.view === view.key && sharp.canvas;
    const picture = exact || (textures && textures.map === view.map && screen.local.works
      && drawLocally(of, textures, view));
    byId('comparing').textContent = `${item ? 'As last saved' : 'As it was opened'}${picture ? '' : '\u2026'}`;
    canvas.dataset.quality = exact ? 'sharp' : 'local';
    canvas.hidden = !picture;
    if (picture) paint(canvas, picture, whole(view));
    if (exact || fetching) return;
    fetching = true;
    fetchSharp(of, view).then((drawn) => { of.sharp = { view: view.key, canvas: drawn }; }, (error) => {
      held = false;
      if (error.code === 'NOT_FOUND') delete of.item;
      complain(error);
    }).finally(() => {
      fetching = false;
      show();
    });
  }

  /** Keeps what the viewport has of the baseline, so that the first comparison waits for nothing. */
  function remember() {
    if (!baseline || baseline.version !== viewport.version) return;
    const { textures, shown } = screen;
    if (textures && textures.planet === baseline.version) baseline.textures = textures;
    if (shown.planet === baseline.version && shown.quality === 'sharp' && !viewport.view.wrapsMap) {
      baseline.sharp = { view: shown.view, canvas: copyOf(screen.canvas, whole(viewport.view)) };
    }
  }

  /** @param {boolean} onScreen */
  function setBaseline(onScreen) {
    const { name, state } = planet.session;
    const step = onScreen && viewport.frame ? viewport.frame.step : state.step;
    baseline = {
      recipe: { ...planet.recipe, steps: step },
      item: planet.saved.item,
      version: onScreen ? `${name} ${state.revision} ${Number(step || 0)}` : undefined,
    };
    remember();
  }

  /** @param {boolean} down */
  const hold = (down) => {
    if (down === held) return;
    held = down;
    show();
  };

  planet.addEventListener('open', () => {
    // A restart, or a change of quality, is still the same work.
    if (!baseline || baseline.item !== planet.saved.item || planet.isNewWork) setBaseline(!planet.saved.item);
  });
  planet.addEventListener('save', () => setBaseline(!planet.session.playing));
  screen.addEventListener('textures', remember);
  screen.addEventListener('view', () => (held ? show() : remember()));
  window.addEventListener('keydown', (event) => {
    const plain = !(event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]'));
    const onButton = event.target === byId('compare') && event.key === ' ';
    if (onButton || (event.key.toLowerCase() === 'c' && plain && !isTyping(event))) hold(true);
  });
  window.addEventListener('keyup', (event) => ['c', ' '].includes(event.key.toLowerCase()) && hold(false));
  window.addEventListener('blur', () => hold(false));
  byId('compare').onpointerdown = () => hold(true);
  byId('compare').onpointerup = byId('compare').onpointerleave = () => hold(false);
}
