/** The maps that the browser needs to draw a planet itself. */

import { call } from './api.js';
import { fetchPictures, formatFor } from './pictures.js';
import { RADIANS, wrapped } from './projection.js';
import { changed, clamp } from './recipe.js';

/** @typedef {import('./pictures.js').Lighting} Lighting */
/** @typedef {import('./projection.js').Place} Place */
/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {import('./view.js').Region} Region */
/** @typedef {import('./view.js').View} View */
/** @typedef {Record<string, import('./pictures.js').Picture>} Maps */

/**
 * @typedef {object} Textures
 * @property {string} planet Equal for pictures of the same planet.
 * @property {string} map As in View.
 * @property {number} width
 * @property {Maps} whole
 * @property {Lighting} lighting
 * @property {{region: Region, scale: number, center: Place, maps: Maps}} [detail] Sharper ones of a
 *     part, for a view with that many pixels to a degree and that middle.
 */

export const SMALL = 1024;
export const LARGE = 2048;

/** @type {Map<string, string[]>} */
const knownMaps = new Map();

/**
 * The maps that a planet has.
 * @param {Recipe} recipe
 * @returns {Promise<string[]>}
 */
export async function mapsOf(recipe) {
  // They depend only on which parts the planet has and which of its values are 0.
  const light = 'gas_giant' in recipe ? changed(recipe, { 'gas_giant.clouds.source': undefined }) : recipe;
  const key = JSON.stringify(light, (name, value) => {
    if (Array.isArray(value)) return value.length > 0;
    return typeof value === 'object' || /^[A-Z_]+$/.test(value) ? value : Boolean(value);
  });
  const maps = knownMaps.get(key) || (await call('GetCatalog', { recipe: light })).planet_maps;
  knownMaps.set(key, maps);
  return maps;
}

/**
 * @param {import('./pictures.js').Source} source
 * @param {Recipe} recipe
 * @param {string} map As in View.
 * @param {{width: number, height?: number, region?: Region}} extent
 * @param {import('./api.js').Options} [options]
 * @returns {Promise<{maps: Maps, lighting: Lighting}>}
 */
export async function fetchMaps(source, recipe, map, extent, options) {
  const present = await mapsOf(recipe);
  const ground = present.includes('SPECULAR') ? ['NORMAL', 'SPECULAR'] : [];
  const lit = ['COLOR', ...ground, 'CLOUDS', ...(extent.region ? [] : ['EMISSION', 'RINGS'])];
  const wanted = (map ? [map] : lit).filter((name) => present.includes(name));
  /** @type {{maps: Maps, lighting: Lighting}} */
  const all = { maps: {}, lighting: {} };
  /** @type {(names: string[], encoding: object) => Promise<void>} */
  const add = async (names, encoding) => {
    const output = { ...extent, ...encoding, antialias: false, maps: names };
    const { maps, lighting } = await fetchPictures(source, output, options);
    Object.assign(all, { maps: { ...all.maps, ...maps }, lighting });
  };
  for (const format of new Set(wanted.map(formatFor))) {
    await add(wanted.filter((name) => formatFor(name) === format), { format, jpeg_quality: 92 });
  }
  // Not as JPEG, whose ripples would cast shadows.
  if (!map && !extent.region && all.lighting && all.lighting.shadow_height) {
    await add(['HEIGHT'], { format: 'PNG', bit_depth: 8 });
  }
  return all;
}

/**
 * A part of the planet around what the view shows, at about the view's own scale. Null if the
 * textures are sharp enough.
 * @param {Textures} textures
 * @param {View} view
 * @param {Recipe} recipe
 */
export function missingDetail({ width, detail }, view, recipe) {
  const BLUR = 1.6; // The magnification at which it shows.
  const MARGIN = 1.5;
  const MOST_PIXELS = 1600 * 1200;
  const { radius, center } = view.projection(recipe);
  const scale = radius * RADIANS;
  if (scale < BLUR * width / 360) return null;
  const [across, down] = view.size.map((side) => side / 2 / scale);
  if (detail && Math.abs(Math.log2(scale / detail.scale)) < 0.4) {
    const east = wrapped(center.longitude - detail.center.longitude);
    if (Math.hypot(east / across, (center.latitude - detail.center.latitude) / down) < MARGIN - 1) return null;
  }
  const [south, north] = [-1, 1].map((side) => clamp(center.latitude + side * MARGIN * down, -90, 90));
  const parallel = view.flat ? 1 : Math.cos(Math.max(-south, north) * RADIANS);
  const reach = Math.min(MARGIN * across / Math.max(parallel, 1e-3), 179.9);
  const sides = [2 * MARGIN * across * scale, (north - south) * scale];
  const shrink = Math.min(Math.sqrt(MOST_PIXELS / (sides[0] * sides[1])), 1);
  return {
    scale,
    center,
    extent: {
      region: { south, north, west: wrapped(center.longitude - reach), east: wrapped(center.longitude + reach) },
      width: Math.ceil(sides[0] * shrink),
      height: Math.ceil(sides[1] * shrink),
    },
  };
}
