/** The command line that draws what an export would. */

import { formatNamed } from './catalog.js';

/** @param {string} word */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`;
}

/**
 * Pictures are too large for a command line, so a recipe that has any is read from planet.json.
 * @param {import('./planet.js').Planet} planet
 * @param {number} step
 * @param {Record<string, any>} output An Output message.
 */
export function commandLine(planet, step, { format, maps = [], ...flags }) {
  const { preset, seed } = planet.recipe;
  const edits = Object.entries(planet.edits).flatMap(([path, value]) => (
    ['--set', `${path}=${typeof value === 'string' ? value : JSON.stringify(value === undefined ? null : value)}`]));
  const fromFile = !preset || edits.some((edit) => edit.includes('"data":'));
  /** @type {(name: any) => string} */
  const spelt = (name) => String(name).toLowerCase().replace('grid_', '').replace(/_/g, '-');
  const name = `planet${maps.length > 1 ? '_{map}' : ''}${flags.layout === 'FACES' ? '_{face}' : ''}`;
  return [
    'gasworks', 'render',
    ...(fromFile ? ['planet.json'] : ['--preset', preset, '--seed', seed, ...edits]),
    ...(step ? ['--steps', String(step)] : []),
    ...Object.entries(flags).flatMap(([flag, value]) => [`--${spelt(flag)}`, spelt(value)]),
    ...(maps.length ? ['--map', maps.map(spelt).join()] : []),
    '-o', `${name}.${(formatNamed(format).extensions || [])[0]}`,
  ].map(quoted).join(' ');
}
