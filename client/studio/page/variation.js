/** Varying a recipe at random. The schema says what may change, and which locks hold it. */

import { oklabOf, oklabToHex } from './color.js';
import { applies, inherited, isGenerator } from './catalog.js';
import { RADIANS } from './projection.js';
import { changed, clamp, valueAt } from './recipe.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */
/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {(name: string) => number} Random From -1 to 1, and always the same for a name. */

// Below this, every variation keeps the planet's own random layout.
const NEW_SEED_AMOUNT = 0.35;

/**
 * @param {number} seed
 * @returns {Random}
 */
function randomFrom(seed) {
  return (name) => {
    let hash = seed;
    for (const letter of `${name}..`) {
      hash = Math.imul(hash ^ letter.charCodeAt(0), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash / 2 ** 31;
  };
}

/**
 * @param {Parameter} parameter
 * @returns {string[]}
 */
function locksOf(parameter) {
  if (parameter.type === 'color') return parameter.param.locks || ['palette'];
  return inherited(parameter, 'locks').pop() || [];
}

/**
 * The locks that hold anything of this planet.
 * @param {Parameter[]} schema
 * @param {Recipe} recipe
 */
export function locksFor(schema, recipe) {
  const own = schema.filter((parameter) => !parameter.path.startsWith('seeds.') && applies(parameter, recipe));
  // A solid world's seed is its land, whatever else it has.
  return new Set([...own.flatMap(locksOf), ...('solid' in recipe ? ['land'] : [])]);
}

/**
 * Turns dark and light colours by different angles, so that a palette changes and stays a family.
 * @type {(hex: string, random: Random, amount: number, name: string) => string}
 */
function variedColor(hex, random, amount, name) {
  const [lightness, a, b] = oklabOf(hex);
  const light = lightness - 0.7;
  const turn = RADIANS * amount * (180 * random('hue') + 200 * light * random('twist') + 14 * random(name));
  const chroma = 2 ** (amount * (0.45 + 0.9 * random('chroma')));
  const tint = 0.03 * amount * lightness;
  return oklabToHex([
    lightness + amount * (0.08 * random('light') - 0.04 + 0.5 * light * Math.abs(random('range'))),
    chroma * (a * Math.cos(turn) - b * Math.sin(turn)) + tint * random('red'),
    chroma * (a * Math.sin(turn) + b * Math.cos(turn)) + tint * random('yellow')]);
}

/** @type {(value: number, parameter: Parameter, shift: number) => number} What is at its least stays off. */
function variedNumber(value, { type, param: { min = 0, max = 1 } }, shift) {
  const share = Math.min((value - min) / (max - min), 0.97);
  const odds = share / (1 - share) * Math.exp(1.2 * shift);
  const varied = clamp(min < 0 ? value + shift * Math.max(0.7 * Math.abs(value), value && 0.02 * (max - min))
    : min + (max - min) * odds / (1 + odds), min, max);
  return type === 'integer' ? Math.round(varied) : clamp(Number(varied.toPrecision(3)), min, max);
}

/**
 * Edges move by one rising curve, so that bands which touch still do, and none turns inside out.
 * @type {(random: Random, amount: number) => Record<string, (edge: number) => number>}
 */
function edgeCurves(random, amount) {
  /** @type {(edge: number) => number} */
  const latitude = (edge) => Number([2, 3, 6, 11].reduce((sum, waves) => (
    sum + 0.22 * amount * random(`waves ${waves}`) * Math.sin(waves * (edge + 90) * RADIANS) / (waves * RADIANS)
  ), edge).toFixed(4));
  const stretch = Math.exp(0.5 * amount * random('ring size'));
  /** @type {(edge: number) => number} */
  const radius = (edge) => Number((1 + 7 * (edge - 1) * stretch / (7 + (edge - 1) * (stretch - 1))).toFixed(5));
  return { south: latitude, north: latitude, inner: radius, outer: radius, orbit: radius };
}

/**
 * @param {Parameter[]} schema
 * @param {Recipe} recipe
 * @param {{seed: number, amount: number, locked: string[]}} wish The amount is from 0, near, to 1, wild.
 * @returns {Recipe}
 */
export function varied(schema, recipe, { seed, amount, locked }) {
  const random = randomFrom(seed);
  const curves = edgeCurves(random, amount);
  const held = [...locksFor(schema, recipe)].filter((lock) => locked.includes(lock));
  /** @type {(name: string) => string} */
  const newSeed = (name) => String(1 + Math.floor(5e5 * (1 + random(name))));

  /** @type {(value: any, parameter: Parameter, entry: number) => any} */
  const vary = (value, parameter, entry) => {
    const { path, type, param } = parameter;
    if (value === undefined) return value;
    if (type === 'color') return variedColor(value, random, amount, `${path} ${entry}`);
    if (!('max' in param)) return amount >= NEW_SEED_AMOUNT ? newSeed(path) : value;
    const curve = curves[path.replace(/.*\./, '')];
    if (curve) return curve(value);
    // Neighbouring bands share their winds, so they change together.
    return variedNumber(value, parameter, amount * random(path.includes('bands[]') ? path : `${path} ${entry}`));
  };

  let result = recipe;
  for (const parameter of schema) {
    const { path, type, param } = parameter;
    const locks = locksOf(parameter);
    const free = locks.length ? !locks.some((lock) => held.includes(lock))
      : param.essential && isGenerator(path.split('.')[0]);
    if (!free || param.fixed || !['color', 'number', 'integer'].includes(type) || !applies(parameter, recipe)) continue;
    const [outer, inner] = path.split('[]');
    const value = valueAt(result, outer);
    if (value === undefined) continue;
    result = changed(result, {
      [outer]: inner === undefined ? vary(value, parameter, 0) : value.map((/** @type {any} */ entry, i = 0) => (
        changed(entry, { [inner.slice(1)]: vary(valueAt(entry, inner), parameter, i) }))),
    });
  }
  // The colours of land come from a table, and not from values.
  if ('solid' in recipe && !held.includes('palette')) {
    const { hue, saturation } = recipe.grading;
    result = changed(result, {
      'grading.hue': Math.round((hue + 180 * amount ** 2 * random('hue') + 540) % 360 - 180),
      'grading.saturation': Number(clamp(saturation * 2 ** (0.6 * amount * random('chroma')), 0, 3).toFixed(2)),
    });
  }
  const gainsRings = !held.includes('rings') && !(recipe.rings.bands || []).length
    && (1 + random('rings')) / 2 < amount - 0.55;
  return gainsRings ? changed(result, { 'seeds.rings': newSeed('ring seed') }) : result;
}
