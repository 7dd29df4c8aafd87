/** What the server can generate and export. */

import { insist } from './api.js';
import { changed, defaultOf, valueAt } from './recipe.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */
/** @typedef {import('./recipe.js').Recipe} Recipe */

/**
 * @typedef {object} Format
 * @property {string} format
 * @property {string} label
 * @property {string[]} [extensions]
 * @property {number[]} bit_depths
 * @property {boolean} [alpha]
 * @property {boolean} [gpu_texture]
 * @property {boolean} [model]
 */

/** @typedef {{format: string, compressions?: string[], cubemaps?: boolean}} Loader */

/** A Catalog message, and the schema of a recipe. Empty until `loadCatalog` has finished. */
export const catalog = {
  /** @type {{name: string}[]} */
  generators: [],
  /** @type {Format[]} */
  formats: [],
  /** @type {{map: string, label: string, summary: string}[]} */
  maps: [],
  /** @type {{engine: string, label: string, loaders: Loader[]}[]} */
  engines: [],
  /** @type {Parameter[]} */
  parameters: [],
};

export async function loadCatalog() {
  Object.assign(catalog, ...await Promise.all([insist('GetCatalog'), insist('DescribeRecipe')]));
}

/**
 * What a parameter and the groups around it say of one option, outermost first.
 * @param {Parameter} parameter
 * @param {'locks'|'only_if'} option
 * @returns {any[]}
 */
export function inherited({ path }, option) {
  return catalog.parameters.filter((outer) => outer.param[option] && `${path}.`.startsWith(`${outer.path}.`))
    .map(({ param }) => param[option]);
}

/** @type {(parameter: Parameter, recipe: Recipe) => boolean} Whether it has any effect on this planet. */
export function applies(parameter, recipe) {
  const [top] = parameter.path.split(/[.[]/);
  return (top in recipe || !isGenerator(top)) && inherited(parameter, 'only_if').every((condition) => {
    const [, not, path, choice] = /^(!?)([^=]*)=?(.*)$/.exec(condition) || [];
    const value = valueAt(recipe, path);
    return Boolean(not) !== (choice ? value === choice : Boolean(value) && value.length !== 0);
  });
}

/**
 * A resolved recipe with the groups that a server leaves out until they are used.
 * @param {Recipe} recipe
 */
export function withSparseGroups(recipe) {
  const missing = catalog.parameters.filter(({ path, param }) => param.sparse && !valueAt(recipe, path));
  return changed(recipe, Object.fromEntries(catalog.parameters.filter(({ path, param }) => (
    'default_value' in param && !path.includes('[]') && missing.some((group) => path.startsWith(`${group.path}.`))
  )).map((parameter) => [parameter.path, defaultOf(parameter)])));
}

/** @param {string} field A recipe's. */
export function isGenerator(field) {
  return catalog.generators.some(({ name }) => name === field);
}

/** @param {Recipe} recipe */
export function generatorOf(recipe) {
  return Object.keys(recipe).find(isGenerator);
}

/** @param {string} name Such as "PNG". */
export function formatNamed(name) {
  return /** @type {Format} */ (catalog.formats.find(({ format }) => format === name));
}
