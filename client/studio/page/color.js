/** Colours as "#rrggbb", as linear light, and in Ottosson's Oklab. */

import { clamp } from './recipe.js';

const RGB_TO_CONES = [[0.4122214708, 0.5363325363, 0.0514459929], [0.2119034982, 0.6806995451, 0.1073969566],
  [0.0883024619, 0.2817188376, 0.6299787005]];
const CONES_TO_OKLAB = [[0.2104542553, 0.7936177850, -0.0040720468], [1.9779984951, -2.4285922050, 0.4505937099],
  [0.0259040371, 0.7827717662, -0.8086757660]];
const OKLAB_TO_CONES = [[1, 0.3963377774, 0.2158037573], [1, -0.1055613458, -0.0638541728],
  [1, -0.0894841775, -1.2914855480]];
const CONES_TO_RGB = [[4.0767416621, -3.3077115913, 0.2309699292], [-1.2684380046, 2.6097574011, -0.3413193965],
  [-0.0041960863, -0.7034186147, 1.7076147010]];

/** @type {(rows: number[][], vector: number[]) => number[]} */
const times = (rows, [x, y, z]) => rows.map(([a, b, c]) => a * x + b * y + c * z);

/** @type {(hex: string) => number[]} */
const bytesOf = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** @type {(bytes: number[]) => string} */
export const hexOf = (bytes) => `#${bytes.map((byte) => Math.round(byte).toString(16).padStart(2, '0')).join('')}`;

/** @param {string} hex */
function linearOf(hex) {
  return bytesOf(hex).map((byte) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4));
}

/** @param {string} hex */
export function oklabOf(hex) {
  return times(CONES_TO_OKLAB, times(RGB_TO_CONES, linearOf(hex)).map(Math.cbrt));
}

/** @param {number[]} oklab */
export function oklabToHex(oklab) {
  return hexOf(times(CONES_TO_RGB, times(OKLAB_TO_CONES, oklab).map((root) => root ** 3)).map((light) => (
    255 * clamp(light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055, 0, 1))));
}

/**
 * The hue in degrees, and the saturation and lightness in percent.
 * @param {string} hex
 */
export function hslOf(hex) {
  const rgb = bytesOf(hex).map((byte) => byte / 255);
  const [high, low] = [Math.max(...rgb), Math.min(...rgb)];
  if (high === low) return [0, 0, 100 * high];
  const top = rgb.indexOf(high);
  const hue = 120 * top + 60 * (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / (high - low);
  return [(hue + 360) % 360, 100 * (high - low) / (1 - Math.abs(high + low - 1)), 50 * (high + low)];
}

/**
 * An opaque colour as CSS writes it, whose "#" may be left out.
 * @param {string} text
 * @returns {string|null} "#rrggbb".
 */
export function parseColor(text) {
  const css = text.replace(/^(?=([0-9a-f]{3}){1,2}$)/i, '#');
  const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));
  // A canvas ignores what is no colour, and writes only an opaque one in hexadecimal.
  pen.fillStyle = 'transparent';
  pen.fillStyle = css;
  return /^#/.test(pen.fillStyle) && !/current/i.test(css) ? pen.fillStyle : null;
}
