/** The bars above and below the picture, the banners, and the keyboard's shortcuts. */

import { insist, link } from './api.js';
import { byId, titled } from './dom.js';
import { complain } from './notices.js';

/** @typedef {import('./planet.js').Planet} Planet */
/** @typedef {import('./viewport.js').Viewport} Viewport */

/** @param {Planet} planet */
function showPlanet(planet) {
  const { recipe, session, growing } = planet;
  byId('growing').hidden = !growing;
  // An edit would go to the session that is being left.
  byId('controls').inert = byId('handles').inert = growing;
  if (!session) return;
  const conflicts = session.conflicts.map((path) => titled(path).toLowerCase());
  byId('preset-name').textContent = titled((recipe.preset || 'custom').split('@')[0]);
  if (document.activeElement !== byId('seed')) byId('seed').value = recipe.seed;
  byId('undo').disabled = growing || !planet.done.length;
  byId('redo').disabled = growing || !planet.undone.length;
  byId('tool-storm').disabled = byId('show-wind').disabled = !('gas_giant' in recipe);
  byId('saved').textContent = session.unsent.size ? 'Sending\u2026' : 'All edits sent';
  byId('conflict').hidden = !conflicts.length;
  byId('conflict-text').textContent = `Another artist has also changed ${conflicts.join(', ')}.`;
}

/** @param {Planet} planet */
function enableSeeds(planet) {
  byId('seed').oninput = () => byId('seed').setCustomValidity('');
  byId('seed').onchange = () => {
    const seed = byId('seed').value.trim();
    const valid = /^\d+$/.test(seed) && BigInt(seed) === BigInt.asUintN(64, BigInt(seed));
    byId('seed').setCustomValidity(valid ? '' : 'A seed is a whole number below 2 to the 64th.');
    if (byId('seed').reportValidity()) planet.reseed(seed);
  };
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
  /** @type {(action: string, fields?: object) => Promise<void>} */
  const order = (action, fields) => insist(action, { name: planet.session.name, ...fields })
    .then(() => viewport.redraw(), complain);
  const playing = () => Boolean(viewport.frame && viewport.frame.playing);
  byId('play').onclick = () => order(playing() ? 'PauseSession' : 'PlaySession');
  byId('step').onclick = (/** @type {MouseEvent} */ event) => (
    order('StepSession', { steps: event.shiftKey ? 24 : 1, request_id: crypto.randomUUID() }));
  byId('regrow').onclick = () => planet.grow({ ...planet.recipe, steps: '0' });
  byId('show-map').onchange = () => {
    viewport.flat = byId('show-map').checked;
    viewport.redraw();
  };
  viewport.addEventListener('frame', () => {
    byId('play').textContent = playing() ? 'Pause' : 'Play';
    byId('clock').textContent = `Step ${viewport.frame.step || 0}`;
  });
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (document.querySelector('dialog[open]') || event.altKey) return;
  const command = event.ctrlKey || event.metaKey;
  const busy = command ? '[data-typing], #seed, #search' : 'input[type=text], #search, select';
  if (target.matches(event.key === ' ' ? 'input, select, button, summary' : busy)) return;
  /** @type {Record<string, string>} */
  const ids = command
    ? { z: event.shiftKey ? 'redo' : 'undo', y: 'redo', s: 'save', e: 'open-export' }
    : { ' ': 'play', '.': 'step', m: 'show-map', w: 'show-wind', r: 'dice', '/': 'search' };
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
  window.addEventListener('keydown', shortcut);
  window.addEventListener('beforeunload', (event) => {
    if (planet.session && planet.session.unsent.size) event.preventDefault();
  });
}
