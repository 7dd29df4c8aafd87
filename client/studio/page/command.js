/** The command line that draws what an export would. */

import { formatNamed } from './catalog.js';

/** @param {string} word */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`;
}

/** @type {(name: any) => string} */
const spelt = (name) => (typeof name === 'number' ? String(Number(name.toPrecision(8)))
  : String(name).toLowerCase().replace('grid_', '').replace(/_/g, '-'));

/**
 * The flags for an Output message.
 * @param {Record<string, any>} output
 */
function flagsOf({ maps = [], camera = {}, region, loop, ...rest }) {
  const { transparent, ...angles } = camera;
  return [
    ...Object.entries({ ...rest, ...angles }).flatMap(([flag, value]) => [`--${spelt(flag)}`, spelt(value)]),
    ...(region ? [`--region=${[region.south, region.west, region.north, region.east].map(spelt)}`] : []),
    ...(transparent ? ['--transparent'] : []),
    ...(loop ? ['--loop'] : []),
    ...(maps.length ? ['--map', maps.map(spelt).join()] : []),
  ];
}

/**
 * Pictures are too large for a command line, so a recipe that has any is read from its file.
 * @param {import('./planet.js').Planet} planet
 * @param {number} step
 * @param {string} stem Of the files' names.
 * @param {import('./export.js').Order} order
 */
export function commandLine(planet, step, stem, { kind, output, extension, frames_per_second: rate }) {
  const { preset, seed } = planet.recipe;
  const edits = Object.entries(planet.edits).flatMap(([path, value]) => (
    ['--set', `${path}=${typeof value === 'string' ? value : JSON.stringify(value === undefined ? null : value)}`]));
  const fromFile = !preset || edits.some((edit) => edit.includes('"data":'));
  const { format, ...options } = output;
  const name = `${stem}${(output.maps || []).length > 1 ? '_{map}' : ''}${output.layout === 'FACES' ? '_{face}' : ''}`;
  return [
    'gasworks', kind === 'package' ? 'package' : 'render',
    ...(fromFile ? [`${stem}.json`] : ['--preset', preset, '--seed', seed, ...edits]),
    ...(step ? ['--steps', String(step)] : []),
    ...flagsOf(options),
    ...(rate ? ['--fps', String(rate)] : []),
    ...(kind === 'package' ? ['--name', planet.title, '-o', stem]
      : ['-o', `${name}.${extension || (formatNamed(format).extensions || [])[0]}`]),
  ].map(quoted).join(' ');
}
