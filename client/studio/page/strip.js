/** Bands or a gradient as a strip of colour: click to choose one, and drag a band's edges. */

import { follow, make } from './dom.js';
import { clamp } from './recipe.js';

/** @typedef {{low: string, high: string, from: number, to: number}} Axis Keys, and the strip's ends. */

/** @type {Axis} */
export const LATITUDES = { low: 'south', high: 'north', from: -90, to: 90 };

/**
 * @param {any[]} entries
 * @returns {Axis|null} Null for a gradient.
 */
function axisOf(entries) {
  if (entries.every((entry) => typeof entry === 'string')) return null;
  if ('north' in entries[0]) return LATITUDES;
  return { low: 'inner', high: 'outer', from: 1, to: Math.max(3, ...entries.map(({ outer }) => outer)) };
}

/**
 * Moves one edge, and with it the edges of any neighbours that touch it.
 * @param {any[]} bands
 * @param {Axis} axis
 * @param {number} edge
 * @param {number} wanted
 */
export function withEdgeAt(bands, { low, high, from, to }, edge, wanted) {
  const thinnest = (to - from) / 1000;
  const value = Number(clamp(wanted,
    Math.max(from, ...bands.filter((band) => band[high] === edge).map((band) => band[low] + thinnest)),
    Math.min(to, ...bands.filter((band) => band[low] === edge).map((band) => band[high] - thinnest))).toFixed(3));
  return bands.map((band) => ({
    ...band, [low]: band[low] === edge ? value : band[low], [high]: band[high] === edge ? value : band[high],
  }));
}

/**
 * Everything that it does can also be done with the fields below it, so it is hidden from screen
 * readers.
 * @param {import('./fields.js').Binding} binding
 * @param {(index: number) => void} select
 */
export function strip({ get, set }, select) {
  const element = make('div', { className: 'strip', 'aria-hidden': 'true' });

  /** @type {(axis: Axis, edge: number, side: string) => HTMLElement} */
  const grip = (axis, edge, side) => make('div', {
    className: `grip ${side}`,
    onpointerdown(/** @type {PointerEvent} */ press) {
      press.stopPropagation();
      press.preventDefault();
      const bands = get();
      const perPixel = (axis.to - axis.from) / element.clientWidth;
      follow(press, (move) => {
        set(withEdgeAt(bands, axis, edge, edge + (move.clientX - press.clientX) * perPixel), true);
      }, () => { if (get() !== bands) set(get()); });
    },
  });

  /** @type {(entries: any[], selected: number) => void} */
  const show = (entries, selected) => {
    element.hidden = !entries.length;
    if (!entries.length) return;
    const axis = axisOf(entries);
    const stops = entries.length > 1 ? entries : [entries[0], entries[0]];
    element.style.background = axis ? '' : `linear-gradient(to right, ${stops})`;
    element.replaceChildren(...entries.map((entry, index) => {
      const [left, right] = axis
        ? [entry[axis.low], entry[axis.high]].map((edge) => (edge - axis.from) / (axis.to - axis.from))
        : [index - 0.5, index + 0.5].map((edge) => clamp(edge / Math.max(entries.length - 1, 1), 0, 1));
      const chosen = index === selected;
      const part = make('div', { className: chosen ? 'part chosen' : 'part', onpointerdown: () => select(index) });
      Object.assign(part.style, { left: `${100 * left}%`, width: `${100 * (right - left)}%` });
      part.style.background = entry.color || '';
      if (axis && chosen) part.append(grip(axis, entry[axis.low], 'low'), grip(axis, entry[axis.high], 'high'));
      return part;
    }));
  };
  return { element, show };
}
