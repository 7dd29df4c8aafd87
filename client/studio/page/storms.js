/** Placing storms on the planet, and dragging them about. */

import { arrowOf, byId, follow, make } from './dom.js';
import { chosenTool } from './navigation.js';
import { wrapped } from './projection.js';
import { clamp, newEntry, valueAt } from './recipe.js';

/** @typedef {import('./projection.js').Place} Place */

export const STORMS = 'gas_giant.storms';

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 * @param {(index: number) => void} select Shows a storm's controls.
 */
export function enableStorms(planet, viewport, select) {
  /** @type {HTMLElement} */
  const layer = byId('handles');
  /** @type {() => any[]} */
  const storms = () => valueAt(planet.recipe, STORMS) || [];

  /** @param {MouseEvent} event */
  const placeUnder = (event) => {
    const { left, top, width, height } = viewport.canvas.getBoundingClientRect();
    return viewport.projection.placeOf([(event.clientX - left) / width, (event.clientY - top) / height]);
  };

  /** @type {(place: Place) => Place} */
  const rounded = ({ latitude, longitude }) => ({
    latitude: Number(clamp(latitude, -90, 90).toFixed(2)),
    longitude: Number(wrapped(longitude).toFixed(2)),
  });

  /** @type {(index: number, place: Place|null, more: boolean) => void} */
  const moveTo = (index, place, more) => {
    if (!place) return;
    planet.edit({
      [STORMS]: storms().map((storm, i) => (i === index ? { ...storm, ...rounded(place) } : storm)),
    }, more);
  };

  /** @param {Place|null} place */
  const add = (place) => {
    if (!place || chosenTool() !== 'storm') return;
    const storm = { ...newEntry(planet.schema, STORMS), radius: 4, color: '#b8704a', drift: 0, ...rounded(place) };
    planet.edit({ [STORMS]: [...storms(), storm] });
    select(storms().length - 1);
    byId('tool-orbit').click();
  };

  /** @type {(index: number) => Place} Where it has drifted to. */
  const placeOf = (index) => ({ latitude: 0, longitude: 0, ...viewport.frame.storms[index] });

  /** @param {number} index */
  const makeHandle = (index) => make('button', {
    className: 'handle',
    'aria-label': `Storm ${index + 1}. Arrow keys move it, and Delete removes it.`,
    title: `Storm ${index + 1}`,
    onclick: () => select(index),
    onpointerdown: (/** @type {PointerEvent} */ press) => follow(press, (move) => {
      const dragged = Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) > 3;
      if (dragged || planet.inGesture) moveTo(index, placeUnder(move), true);
    }, () => { planet.inGesture = false; }),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      const arrow = arrowOf(event);
      const { latitude, longitude } = planet.session.unsent.has(STORMS) ? storms()[index] : placeOf(index);
      if (arrow) moveTo(index, { latitude: latitude + arrow[1], longitude: longitude + arrow[0] }, false);
      if (event.key === 'Delete') planet.edit({ [STORMS]: storms().filter((_, i) => i !== index) });
    },
  });

  viewport.canvas.addEventListener('click', (event) => add(placeUnder(event)));
  viewport.canvas.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') add(viewport.projection.placeOf([0.5, 0.5]));
  });
  viewport.addEventListener('frame', () => {
    const count = (viewport.frame.storms || []).length;
    while (layer.children.length > count) layer.children[count].remove();
    while (layer.children.length < count) layer.append(makeHandle(layer.children.length));
    layer.querySelectorAll('button').forEach((handle, index) => {
      const point = viewport.projection.pointOf(placeOf(index));
      handle.hidden = !point || point.some((share) => share < 0 || share > 1);
      if (point) Object.assign(handle.style, { left: `${100 * point[0]}%`, top: `${100 * point[1]}%` });
    });
  });
}
