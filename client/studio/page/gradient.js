/** The editor of the gradient that recolours a planet by lightness. */

import { hexOf, oklabOf, oklabToHex } from './color.js';
import { arrowOf, button, follow, make } from './dom.js';
import { field, framed } from './fields.js';
import { complain } from './notices.js';
import { draftOf, fetchPictures } from './pictures.js';
import { clamp } from './recipe.js';

/** @typedef {{color: string, position: number}} Stop */
/** @typedef {import('./recipe.js').Parameter} Parameter */

const RAMPS = {
  Ice: ['#0b2545', '#1d5f96', '#5fa8d3', '#b5e0ee', '#f7fdff'],
  Ember: ['#1c0607', '#6e1410', '#c8471a', '#f2a03d', '#fff0c2'],
  Jade: ['#07241f', '#18594a', '#4c9a73', '#b3d6a0', '#f5f7dc'],
  Dusk: ['#1a1038', '#53297a', '#a8528f', '#eb9a8e', '#ffeed6'],
};

/**
 * A gradient of the planet's own colours, which spans its lightnesses.
 * @param {import('./recipe.js').Recipe} recipe
 * @returns {Promise<Stop[]>}
 */
async function ownStops(recipe) {
  const { maps } = await fetchPictures({ recipe: draftOf({ ...recipe, grading: undefined }) },
    { projection: 'EQUAL_AREA', format: 'JPEG', width: 128, antialias: false });
  const { width, height } = maps.COLOR.image;
  const pen = /** @type {CanvasRenderingContext2D} */ (make('canvas', { width, height }).getContext('2d'));
  pen.drawImage(maps.COLOR.image, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height);
  const colors = Array.from({ length: width * height }, (_, i) => oklabOf(hexOf([...data.subarray(4 * i, 4 * i + 3)])))
    .sort((a, b) => a[0] - b[0]);
  return [[0, 0.02], [0.15, 0.3], [0.42, 0.58], [0.7, 0.85], [0.98, 1]].map(([from, to]) => {
    const some = colors.slice(from * colors.length, to * colors.length);
    const mean = [0, 1, 2].map((axis) => some.reduce((sum, color) => sum + color[axis], 0) / some.length);
    return { color: oklabToHex(mean), position: Number(clamp(mean[0], 0, 1).toFixed(3)) };
  });
}

/** @type {(stops: Stop[], position: number) => string} As the server mixes it. */
function colorAt(stops, position) {
  const sorted = [...stops].sort((a, b) => a.position - b.position);
  return oklabToHex(sorted.slice(1).reduce((color, stop, i) => {
    const along = clamp((position - sorted[i].position) / Math.max(stop.position - sorted[i].position, 1e-4), 0, 1);
    return oklabOf(stop.color).map((value, axis) => color[axis] + along * (value - color[axis]));
  }, oklabOf(sorted[0].color)));
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {Parameter} list
 * @param {import('./fields.js').Binding} binding
 * @param {string} label
 * @returns {import('./fields.js').Control}
 */
export function gradientControl(planet, list, binding, label) {
  /** @type {() => Stop[]} */
  const stops = () => (binding.get() || []).map((/** @type {Stop} */ stop, /** @type {number} */ i, { length = 0 }) => (
    { ...{ position: i / Math.max(length - 1, 1) }, ...stop }));
  let chosen = 0;
  /** The lightnesses that the bar spans. A planet has few, so it is zoomed to the stops. */
  let [darkest, span] = [0, 1];
  /** @type {(values: object, more?: boolean) => void} */
  const change = (values, more) => binding.set(
    stops().map((stop, i) => (i === chosen ? { ...stop, ...values } : stop)), more);
  /** @type {(position: number, more?: boolean) => void} */
  const moveTo = (position, more) => change({ position: Number(clamp(position, 0, 1).toFixed(3)) }, more);
  const remove = () => binding.set(stops().filter((_, i) => i !== chosen));

  const bar = make('div', { className: 'gradient', title: 'Click to add a stop' });
  bar.onpointerdown = (press) => {
    const { left, width } = bar.getBoundingClientRect();
    const pressed = darkest + span * (press.clientX - left) / width;
    const index = Array.from(bar.children).indexOf(/** @type {Element} */ (press.target));
    if (index < 0 && stops().length >= (list.param.max_items || 0)) return;
    chosen = index < 0 ? stops().length : index;
    if (index >= 0) refresh('');
    else binding.set([...stops(), { color: colorAt(stops(), pressed), position: Number(pressed.toFixed(3)) }], true);
    const start = stops()[chosen].position;
    follow(press, (move) => moveTo(start + span * (move.clientX - press.clientX) / width, true), () => {
      planet.inGesture = false;
      refresh('');
    });
  };
  /** @param {number} index */
  const makeStop = (index) => make('button', {
    className: 'stop',
    title: 'Drag to move it',
    'aria-label': `Stop ${index + 1}. Arrow keys move it, and Delete removes it.`,
    onfocus() {
      chosen = index;
      refresh('');
    },
    onkeydown(/** @type {KeyboardEvent} */ event) {
      const [right] = arrowOf(event) || [];
      if (right) moveTo(stops()[index].position + span * right / 100);
      if (event.key === 'Delete') remove();
    },
  });

  /** @param {string[]} [colors] */
  const start = (colors) => ownStops(planet.recipe).then((own) => binding.set(
    own.map((stop, i) => (colors ? { ...stop, color: colors[i] } : stop))), complain);
  const ramps = Object.entries(RAMPS).map(([name, colors]) => {
    const ramp = button('', () => start(colors), { className: 'ramp', title: name, 'aria-label': `${name} gradient` });
    ramp.style.background = `linear-gradient(to right, ${colors})`;
    return ramp;
  });
  const own = button('Own', () => start(), { title: 'Start from the colours that the planet has' });

  const parameter = /** @type {Parameter} */ (planet.schema.find(({ path }) => path === `${list.path}.color`));
  const color = field(parameter, {
    ...binding,
    path: () => `${binding.path()}[${chosen}].color`,
    get: () => stops()[chosen].color,
    original: () => stops()[chosen].color,
    set: (value, more) => change({ color: value }, more),
  }, 'Stop');
  const details = make('div', { className: 'stop-fields' }, color.element,
    button('\u00d7', remove, { className: 'plain', title: 'Remove this stop', 'aria-label': 'Remove this stop' }));

  const head = framed(list, binding, label, {
    inputs: [...ramps, own],
    show() {
      const all = stops();
      chosen = clamp(chosen, 0, Math.max(all.length - 1, 0));
      bar.hidden = details.hidden = !all.length;
      while (bar.children.length > all.length) bar.children[all.length].remove();
      while (bar.children.length < all.length) bar.append(makeStop(bar.children.length));
      if (!all.length) return;
      if (!planet.inGesture) {
        const [low, high] = [Math.min, Math.max].map((end) => end(...all.map(({ position }) => position)));
        const margin = Math.max(0.15 * (high - low), all.length > 1 ? 0.03 : 1);
        darkest = Math.max(low - margin, 0);
        span = Math.min(high + margin, 1) - darkest;
      }
      const colors = Array.from({ length: 51 }, (_, i) => colorAt(all, darkest + span * i / 50));
      bar.style.background = `linear-gradient(to right, ${colors})`;
      bar.querySelectorAll('button').forEach((stop, i) => {
        stop.classList.toggle('chosen', i === chosen);
        const left = `${100 * clamp((all[i].position - darkest) / span, 0, 1)}%`;
        Object.assign(stop.style, { left, background: all[i].color });
      });
    },
  });
  // A click on the label must not replace the gradient.
  /** @type {HTMLElement} */ (head.element.querySelector('label')).removeAttribute('for');
  head.element.append(bar, details);

  /** @param {string} error */
  function refresh(error) {
    return [head.refresh(error), stops().length > 0 && color.refresh(error)].includes(true);
  }

  return { element: head.element, refresh };
}
