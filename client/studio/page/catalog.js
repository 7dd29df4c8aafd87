/** What the server can generate and export. */

import { insist } from './api.js';

/**
 * @typedef {object} Format
 * @property {string} format
 * @property {string} label
 * @property {string[]} [extensions]
 * @property {number[]} bit_depths
 * @property {boolean} [gpu_texture]
 * @property {boolean} [model]
 */

/** @typedef {{format: string, compressions?: string[], cubemaps?: boolean}} Loader */

/** A Catalog message. Empty until `loadCatalog` has finished. */
export const catalog = {
  /** @type {{name: string}[]} */
  generators: [],
  /** @type {Format[]} */
  formats: [],
  /** @type {{map: string, label: string, summary: string}[]} */
  maps: [],
  /** @type {{engine: string, label: string, loaders: Loader[]}[]} */
  engines: [],
};

export async function loadCatalog() {
  Object.assign(catalog, await insist('GetCatalog'));
}

/** @param {string} field A recipe's. */
export function isGenerator(field) {
  return catalog.generators.some(({ name }) => name === field);
}

/** @param {import('./recipe.js').Recipe} recipe */
export function generatorOf(recipe) {
  return Object.keys(recipe).find(isGenerator);
}

/** @param {string} name Such as "PNG". */
export function formatNamed(name) {
  return /** @type {Format} */ (catalog.formats.find(({ format }) => format === name));
}
