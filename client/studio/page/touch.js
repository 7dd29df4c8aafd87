/** Taking hold of things on the planet. Each kind of thing is a Feature, drawn on one overlay. */

import { byId, follow, pointOf } from './dom.js';
import { chosenTool } from './navigation.js';
import { distance } from './projection.js';

/** @typedef {import('./projection.js').Point} Point */
/** @typedef {import('./projection.js').Projection} Projection */

/**
 * @typedef {object} Grip What a press at some point would do.
 * @property {string} [cursor]
 * @property {string} [hot] Names what to highlight while the pointer is over it.
 * @property {(point: Point) => import('./recipe.js').Changes} [drag] Without it, a drag moves the view.
 * @property {() => void} [click] For a press that does not move, and before a drag.
 */

/**
 * @typedef {object} Feature
 * @property {(point: Point, projection: Projection) => Grip|null} gripAt
 * @property {(pen: CanvasRenderingContext2D, projection: Projection, hot: string) => void} paint
 */

/** How near a point or a line the pointer must be, in pixels. */
export const REACH = 7;

/**
 * Light on dark, so that it shows on any cloud. Null points break the line.
 * @param {CanvasRenderingContext2D} pen
 * @param {(Point|null)[]} points
 * @param {boolean} [strong]
 */
export function strokeLine(pen, points, strong = false) {
  pen.beginPath();
  points.forEach((point, i) => {
    const last = points[i - 1];
    // A long jump is the flat map's seam.
    const joined = point && last && Math.abs(point[0] - last[0]) < pen.canvas.clientWidth / 2;
    if (point) pen[joined ? 'lineTo' : 'moveTo'](point[0], point[1]);
  });
  Object.assign(pen, { lineJoin: 'round', strokeStyle: '#00000070', lineWidth: strong ? 4.5 : 3 }).stroke();
  Object.assign(pen, { strokeStyle: strong ? '#ffd9ae' : '#ffffffd0', lineWidth: strong ? 2.2 : 1.2 }).stroke();
}

/** @type {(pen: CanvasRenderingContext2D, point: Point|null, radius: number) => void} */
export function fillDot(pen, point, radius) {
  if (!point) return;
  pen.beginPath();
  pen.arc(point[0], point[1], radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: '#000000a0', lineWidth: 2 }).stroke();
  Object.assign(pen, { fillStyle: '#fff' }).fill();
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 * @param {import('./inspector.js').Inspector} inspector
 * @param {Feature[]} features The first with a grip gets it.
 */
export function enableTouch(planet, { screen, view }, inspector, features) {
  const DRAG_PIXELS = 3;
  const { canvas } = screen;
  /** @type {HTMLCanvasElement} */
  const overlay = byId('overlay');
  const pen = /** @type {CanvasRenderingContext2D} */ (overlay.getContext('2d'));
  let hot = '';

  const projection = () => ('gas_giant' in planet.recipe && !planet.growing ? screen.projection : null);

  const paint = () => {
    const [width, height] = view.size.map((side) => Math.round(side * devicePixelRatio));
    if (overlay.width !== width || overlay.height !== height) Object.assign(overlay, { width, height });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    const shown = projection();
    byId('handles').hidden = !shown;
    // Chromium can go on showing a canvas that has only been cleared.
    overlay.hidden = !shown || !(hot || inspector.list || chosenTool() === 'jets');
    if (shown) for (const feature of features) feature.paint(pen, shown, hot);
  };

  /** @type {(event: PointerEvent) => Grip} */
  const gripUnder = (event) => {
    const shown = projection();
    const grips = shown && !event.shiftKey && chosenTool() !== 'sun'
      ? features.map((feature) => feature.gripAt(pointOf(event), shown)) : [];
    return grips.find(Boolean) || { click: () => inspector.close() };
  };

  /** @param {Grip} grip */
  const hover = (grip) => {
    canvas.style.cursor = grip.cursor || '';
    if (hot === (grip.hot || '')) return;
    hot = grip.hot || '';
    paint();
  };

  canvas.addEventListener('pointermove', (move) => move.buttons || hover(gripUnder(move)));
  canvas.addEventListener('pointerleave', (leave) => leave.buttons || hover({}));
  canvas.addEventListener('pointerdown', (press) => {
    if (press.button !== 0) return;
    const { drag, click = () => {} } = gripUnder(press);
    if (drag) press.preventDefault();
    let moved = false;
    follow(press, (move) => {
      if (!moved && distance(pointOf(move), pointOf(press)) <= DRAG_PIXELS) return;
      if (drag && !moved) click();
      moved = true;
      if (drag) planet.edit(drag(pointOf(move)), true);
    }, () => {
      planet.inGesture = false;
      if (!moved) click();
    });
  });
  screen.addEventListener('view', paint);
  planet.addEventListener('change', paint);
  inspector.addEventListener('change', paint);
  byId('tools').addEventListener('change', paint);
}
