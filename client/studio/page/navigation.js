/** Moving the camera, the flat map and the sun, by pointer and by keyboard. */

import { arrowOf, byId, follow, pointOf } from './dom.js';
import { clamp } from './recipe.js';

/** "orbit", "sun", "storm" or "jets". */
export function chosenTool() {
  return /** @type {HTMLInputElement} */ (document.querySelector('[name=tool]:checked')).value;
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 */
export function enableNavigation(planet, viewport) {
  const { view, screen: { canvas } } = viewport;

  /** @type {(right: number, up: number, sun: boolean) => void} In pixels. */
  const move = (right, up, sun) => {
    if (!planet.session) return;
    if (sun && !view.flat) view.moveSun(right, up);
    else view.drag(planet.recipe, right, up);
    viewport.moved();
  };

  /** @type {(factor: number, point?: number[]) => void} */
  const zoom = (factor, point = view.size.map((side) => side / 2)) => {
    if (!planet.session) return;
    view.zoom(planet.recipe, factor, point);
    viewport.moved();
  };

  canvas.addEventListener('pointerdown', (press) => {
    if (press.defaultPrevented) return; // Something on the planet has been taken hold of.
    const sun = press.shiftKey || chosenTool() === 'sun';
    let last = press;
    follow(press, (now) => {
      move(now.clientX - last.clientX, last.clientY - now.clientY, sun);
      last = now;
    });
  });
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    // A touchpad's pinch comes as a wheel with Ctrl, in small steps.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
    zoom(Math.exp(-clamp(pixels, -150, 150) / 500), pointOf(event));
  }, { passive: false });
  canvas.addEventListener('keydown', (event) => {
    const [right, up] = arrowOf(event) || [];
    const sun = !view.flat && (event.shiftKey || chosenTool() === 'sun');
    if (right !== undefined) move((sun ? 24 : -40) * right, (sun ? 24 : -40) * up, sun);
    if ('+=-'.includes(event.key) && !event.ctrlKey) zoom(event.key === '-' ? 0.8 : 1.25);
  });
  byId('reset-view').onclick = () => {
    view.reset();
    viewport.moved();
  };
}
