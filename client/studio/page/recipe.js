/** Recipes as plain JSON, and the schema that describes them. */

/** @typedef {Record<string, any>} Recipe */
/** @typedef {Record<string, any>} Changes New values, by path. A list is one value. */

/**
 * @typedef {object} Parameter
 * @property {string} path Such as "gas_giant.storms[].radius".
 * @property {string} type
 * @property {string[]} [choices]
 * @property {{help?: string, unit?: string, min?: number, max?: number, default_value?: string,
 *     max_items?: number, fixed?: boolean, essential?: boolean, label?: string, only_if?: string,
 *     locks?: string[], sparse?: boolean}} param
 */

/**
 * @param {any} value
 * @param {string} path
 * @returns {any}
 */
export function valueAt(value, path) {
  return path.split('.').filter(Boolean).reduce((inner, key) => inner && inner[key], value);
}

/**
 * A copy, which shares all that did not change.
 * @param {any} value
 * @param {Changes} changes
 * @returns {any}
 */
export function changed(value, changes) {
  /** @type {(outer: any, keys: string[], inner: any) => any} */
  const put = (outer = {}, [key, ...rest], inner) => (
    key ? { ...outer, [key]: put(outer[key], rest, inner) } : inner);
  return Object.entries(changes).reduce((all, [path, inner]) => put(all, path.split('.'), inner), value);
}

/**
 * A recipe that came without its pictures' data, with the pictures of one that has them.
 * @param {any} light
 * @param {any} full
 * @returns {any}
 */
export function withPictures(light, full) {
  if (typeof light !== 'object' || typeof full !== 'object') return light;
  if ('data' in full) return full;
  if (Array.isArray(light)) return light.map((entry, i) => withPictures(entry, full[i]));
  return Object.fromEntries(Object.keys(light).map((key) => [key, withPictures(light[key], full[key])]));
}

/**
 * As Protobuf sees it, for which an empty list is a missing one.
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
export function same(a, b) {
  if (typeof a !== 'object' && typeof b !== 'object') return a === b;
  return Object.keys({ ...a, ...b }).every((key) => same((a || {})[key], (b || {})[key]));
}

/**
 * What turns one resolved recipe into another.
 * @param {any} from
 * @param {any} to
 * @param {string} [path]
 * @returns {Changes}
 */
export function differences(from, to, path = '') {
  if (same(from, to) || ['steps', 'cleared'].includes(path)) return {};
  const either = to === undefined ? from : to;
  if (Array.isArray(either)) return { [path]: to || [] };
  if (typeof either !== 'object' || 'data' in either) return { [path]: to };
  return Object.assign({}, ...Object.keys({ ...from, ...to }).map((key) => (
    differences((from || {})[key], (to || {})[key], path ? `${path}.${key}` : key))));
}

/**
 * A recipe with changes, which a server will not refill where they empty a list.
 * @param {Recipe} recipe
 * @param {Changes} changes
 */
export function request(recipe, changes) {
  const emptied = Object.keys(changes).filter((path) => same(changes[path], []) && Array.isArray(changes[path]));
  return changed(recipe, { ...changes, cleared: [...(recipe.cleared || []), ...emptied] });
}

/**
 * @param {Parameter} parameter
 * @returns {any}
 */
export function defaultOf({ type, param }) {
  const text = param.default_value;
  if (text === undefined) return undefined;
  if (type === 'boolean') return text === 'true';
  // Protobuf writes a 64-bit integer, the only kind with no limit, as a string.
  return type === 'number' || (type === 'integer' && 'max' in param) ? Number(text) : text;
}

/**
 * A list's entry with every default filled in.
 * @param {Parameter[]} schema
 * @param {string} list Its path, without brackets.
 */
export function newEntry(schema, list) {
  const inside = schema.filter(({ path, type }) => path.startsWith(`${list}[].`) && type !== 'group');
  return changed({}, Object.fromEntries(inside.map((parameter) => (
    [parameter.path.slice(list.length + 3), defaultOf(parameter)]))));
}

/**
 * @param {Parameter[]} schema
 * @param {string} list Its path, without brackets.
 * @param {object} numbers Some values of one of its entries.
 */
export function withinLimits(schema, list, numbers) {
  return Object.fromEntries(Object.entries(numbers).map(([key, value]) => {
    const { param } = /** @type {Parameter} */ (schema.find(({ path }) => path === `${list}[].${key}`));
    return [key, clamp(value, param.min || 0, param.max || 0)];
  }));
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
