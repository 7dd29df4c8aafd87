/** Pictures of a session or of a recipe, decoded. */

import { call } from './api.js';
import { stormPlace } from './jet_profile.js';
import { changed } from './recipe.js';

/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {{name: string}|{recipe: Recipe}} Source */
/** @typedef {Record<string, number|number[]>} Lighting The message of that name. */
/** @typedef {{image: HTMLImageElement, scales: Record<string, number>}} Picture */

/** @param {{media_type: string, data: string}} file */
export async function decoded({ media_type: type, data }) {
  const image = new Image();
  image.src = `data:${type};base64,${data}`;
  await image.decode();
  return image;
}

/** @param {string} map Such as "CLOUDS". */
export function formatFor(map) {
  return ['CLOUDS', 'RINGS'].includes(map) ? 'PNG' : 'JPEG';
}

/**
 * @param {Source} source
 * @param {object} output An Output message.
 * @param {import('./api.js').Options} [options]
 * @returns {Promise<{maps: Record<string, Picture>, recipe: Recipe, lighting: Lighting}>} The pictures are
 *     by map, such as "COLOR".
 */
export async function fetchPictures(source, output, options) {
  const action = 'name' in source ? 'ExportSession' : 'Render';
  const { files, recipe, lighting } = await call(action, { ...source, output }, options);
  const entries = await Promise.all(files.map(async (/** @type {any} */ { header, data }) => (
    [header.map.toUpperCase(), { image: await decoded({ ...header, data }), scales: header.scales || {} }])));
  return { maps: Object.fromEntries(entries), recipe, lighting };
}

/**
 * The same planet on a coarse grid, which is simulated in a moment. Only the eddies differ.
 * @param {Recipe} recipe
 */
export function draftOf(recipe) {
  const OLDEST = 240;
  const giant = recipe.gas_giant;
  // One that is not resolved leaves its grid to its preset.
  if (!giant || !recipe.version) return { ...recipe, quality: 'DRAFT' };
  const steps = Number(recipe.steps || 0);
  return changed(recipe, {
    quality: 'DRAFT',
    'gas_giant.resolution': Math.min(giant.resolution, 192),
    'gas_giant.advected.resolution': Math.min(giant.advected.resolution, 320),
    // An old planet would take long at any size. A new one has its storms where they have drifted to.
    ...(steps <= OLDEST ? {} : {
      steps: '0',
      'gas_giant.storms': (giant.storms || []).map((/** @type {any} */ storm) => (
        { ...storm, ...stormPlace(giant, storm, steps) })),
    }),
  });
}
