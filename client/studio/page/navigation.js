/** Moving the camera and the sun, by pointer and by keyboard. */

import { arrowOf, byId, follow } from './dom.js';
import { RADIANS, wrapped } from './projection.js';
import { clamp } from './recipe.js';

/** "orbit", "sun" or "storm". */
export function chosenTool() {
  return /** @type {HTMLInputElement} */ (document.querySelector('[name=tool]:checked')).value;
}

/** @param {import('./viewport.js').Viewport} viewport */
export function enableNavigation(viewport) {
  const { camera, canvas } = viewport;

  /** @type {(right: number, up: number, sun: boolean) => void} In pixels. */
  const move = (right, up, sun) => {
    if (viewport.flat || !viewport.frame) return;
    if (sun) {
      camera.sun_azimuth = wrapped(camera.sun_azimuth + right / 3);
      camera.sun_elevation = clamp(camera.sun_elevation + up / 3, -90, 90);
    } else {
      const radius = (viewport.frame.planet_radius || 1) * canvas.clientWidth / viewport.frame.width;
      camera.longitude = wrapped(camera.longitude - right / radius / RADIANS);
      camera.latitude = clamp(camera.latitude - up / radius / RADIANS, -90, 90);
    }
    viewport.redraw();
  };

  /** @param {number} factor */
  const zoom = (factor) => {
    if (viewport.flat) return;
    camera.zoom = clamp(camera.zoom * factor, 0.3, 24);
    viewport.redraw();
  };

  canvas.addEventListener('pointerdown', (press) => {
    const sun = press.shiftKey || chosenTool() === 'sun';
    let last = press;
    follow(press, (now) => {
      move(now.clientX - last.clientX, last.clientY - now.clientY, sun);
      last = now;
    });
  });
  byId('stage').addEventListener('wheel', (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -150, 150) / 500));
  }, { passive: false });
  canvas.addEventListener('keydown', (event) => {
    const [right, up] = arrowOf(event) || [];
    if (event.shiftKey || chosenTool() === 'sun') {
      if (right !== undefined) move(24 * right, 24 * up, true);
    } else if (right !== undefined) {
      move(-40 * right, -40 * up, false);
    }
    if ('+=-'.includes(event.key) && !event.ctrlKey) zoom(event.key === '-' ? 0.8 : 1.25);
  });
}
