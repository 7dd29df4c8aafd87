/** The bars above and below the picture, the banners, and the keyboard's shortcuts. */

import { insist, link } from './api.js';
import { catalog } from './catalog.js';
import { byId, isTyping, make, titled } from './dom.js';
import { complain } from './notices.js';
import { mapsOf } from './textures.js';
import { checkInput, fill, readSeed } from './typed.js';

/** @typedef {import('./planet.js').Planet} Planet */
/** @typedef {import('./viewport.js').Viewport} Viewport */

/** @param {Planet} planet */
function showPlanet(planet) {
  const { recipe, session } = planet;
  const growing = Boolean(planet.growing);
  byId('growing').hidden = !growing;
  byId('growing').textContent = `${planet.growing}\u2026`;
  // An edit would go to the session that is being left.
  byId('controls').inert = byId('handles').inert = byId('inspector').inert = growing;
  if (!session) return;
  const conflicts = session.conflicts.map((path) => titled(path).toLowerCase());
  byId('preset-name').textContent = titled((recipe.preset || 'custom').split('@')[0]);
  fill(byId('seed'), recipe.seed);
  byId('planet-name').textContent = planet.saved.title || '';
  document.title = `${planet.title} \u2013 Gasworks Studio`;
  byId('undo').disabled = growing || !planet.done.length;
  byId('redo').disabled = growing || !planet.undone.length;
  for (const id of ['tool-storm', 'tool-jets', 'show-wind']) byId(id).disabled = !('gas_giant' in recipe);
  if (byId('tools').querySelector(':checked:disabled')) byId('tool-orbit').checked = true;
  byId('saved').textContent = session.unsent.size ? 'Sending\u2026' : 'All edits sent';
  byId('conflict').hidden = !conflicts.length;
  byId('conflict-text').textContent = `Another artist has also changed ${conflicts.join(', ')}.`;
}

/** @param {Planet} planet */
function enableSeeds(planet) {
  checkInput(byId('seed'), 'Seed', readSeed, (seed) => seed === planet.recipe.seed || planet.reseed(seed));
  byId('dice').onclick = () => {
    const layer = byId('layer').value;
    if (layer) planet.transform({ reroll: [layer] }).catch(complain);
    else planet.reseed(String(Math.floor(Math.random() * 1e6)));
  };
}

/**
 * @param {Planet} planet
 * @param {Viewport} viewport
 */
function enablePlayback(planet, viewport) {
  const showState = () => {
    byId('play').textContent = planet.session.playing ? 'Pause' : 'Play';
    byId('clock').textContent = `Step ${(viewport.frame || {}).step || 0}`;
  };
  /** @type {(action: string, fields?: object) => Promise<void>} */
  const order = async (action, fields) => {
    const { session } = planet;
    await insist(action, { name: session.name, ...fields }).then(({ state }) => {
      session.playing = state === 'PLAYING';
      viewport.refresh();
    }, complain);
  };
  byId('play').onclick = () => order(planet.session.playing ? 'PauseSession' : 'PlaySession');
  byId('step').onclick = (/** @type {MouseEvent} */ event) => (
    order('StepSession', { steps: event.shiftKey ? 24 : 1, request_id: crypto.randomUUID() }));
  byId('regrow').onclick = () => planet.grow({ ...planet.recipe, steps: '0' });
  viewport.addEventListener('frame', showState);
}

/**
 * @param {Planet} planet
 * @param {Viewport} viewport
 */
function enableMaps(planet, viewport) {
  const { view, screen } = viewport;
  /** @type {HTMLSelectElement} */
  const select = byId('map');
  // The rings' maps lie on no globe.
  const maps = catalog.maps.filter(({ map }) => !map.startsWith('RING'));
  select.append(...maps.map(({ map, label, summary }) => (
    make('option', { value: map, title: summary }, `${label} map`))));
  const update = () => {
    // Only the browser can wrap a map round the globe.
    if (select.value && !screen.local.works) byId('show-map').checked = true;
    Object.assign(view, { map: select.value, flat: byId('show-map').checked });
    viewport.moved();
  };
  const showPlanetItself = () => {
    select.value = '';
    update();
  };
  let pointed = false;
  select.onpointerdown = () => { pointed = true; };
  select.onkeydown = () => { pointed = false; };
  select.onchange = () => {
    if (pointed) select.blur(); // It would take the keys that are shortcuts.
    update();
  };
  byId('show-map').onchange = () => (byId('show-map').checked || screen.local.works ? update() : showPlanetItself());
  screen.local.canvas.addEventListener('webglcontextlost', showPlanetItself);
  planet.addEventListener('coming', showPlanetItself);
  planet.addEventListener('open', showPlanetItself);
  viewport.addEventListener('frame', () => mapsOf(planet.recipe).then((present) => {
    for (const option of select.options) option.hidden = Boolean(option.value) && !present.includes(option.value);
    if (select.selectedOptions[0].hidden) showPlanetItself();
  }, () => {}));
  screen.addEventListener('view', () => { byId('refining').hidden = screen.shown.quality !== 'draft'; });
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (document.querySelector('dialog[open]') || event.altKey) return;
  const command = event.ctrlKey || event.metaKey;
  const ownsKey = event.key === ' ' && target.matches('input, select, button, summary');
  if (command ? target.matches('[data-typing], #search') : ownsKey || isTyping(event)) return;
  /** @type {Record<string, string>} */
  const ids = command
    ? { z: event.shiftKey ? 'redo' : 'undo', y: 'redo', s: 'save', e: 'open-export' }
    : {
      ' ': 'play',
      '.': 'step',
      '/': 'search',
      0: 'reset-view',
      e: 'open-explore',
      j: byId('tool-jets').checked ? 'tool-orbit' : 'tool-jets',
      m: 'show-map',
      r: 'dice',
      w: 'show-wind',
    };
  const id = ids[event.key.toLowerCase()];
  if (!id) return;
  event.preventDefault();
  if (id === 'search') byId(id).focus();
  else byId(id).click();
}

/** Shows a lost connection, which may be so from the start. */
export function watchLink() {
  link.addEventListener('change', () => {
    byId('offline').hidden = !link.trouble;
    byId('offline-cause').textContent = link.trouble;
  });
}

/**
 * @param {Planet} planet
 * @param {Viewport} viewport
 */
export function enableToolbars(planet, viewport) {
  planet.addEventListener('change', () => showPlanet(planet));
  byId('undo').onclick = () => planet.travel(true);
  byId('redo').onclick = () => planet.travel(false);
  byId('keep-mine').onclick = () => planet.session.settleConflicts(true);
  byId('take-theirs').onclick = () => planet.session.settleConflicts(false);
  enableSeeds(planet);
  enablePlayback(planet, viewport);
  enableMaps(planet, viewport);
  window.addEventListener('keydown', shortcut);
  window.addEventListener('beforeunload', (event) => {
    if (planet.session && planet.session.unsent.size) event.preventDefault();
  });
}
