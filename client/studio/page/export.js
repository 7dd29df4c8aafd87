/** The export dialog. */

import { catalog, formatNamed } from './catalog.js';
import { commandLine } from './command.js';
import { byId, download, make } from './dom.js';
import { fetchExport } from './export_stream.js';
import { wrapped } from './projection.js';
import { mapsOf } from './textures.js';
import { checkInput, fill, numberReader, readName } from './typed.js';

/**
 * @typedef {object} Order What export_action.h takes, but for the session and its title.
 * @property {string} kind
 * @property {Record<string, any>} output
 * @property {string} [extension]
 * @property {number} [frames_per_second]
 */

const USUAL_WIDTHS = { maps: 4096, view: 2048, animation: 640, package: 2048 };
const FASTEST_SPIN = 45; // Degrees a step.
const STAGES = { SIMULATING: 'Simulating', DRAWING: 'Drawing' };

/**
 * Puts the server's formats, engines and maps in the form.
 * @param {HTMLFormElement} form
 * @param {{extension: string, available: boolean}[]} animations
 */
function listChoices(form, animations) {
  const fields = /** @type {any} */ (form.elements);
  fields.format.append(...catalog.formats.filter(({ extensions }) => extensions).map(({ format, label }) => (
    make('option', { value: format }, label))));
  fields.engine.append(...catalog.engines.map(({ engine, label }) => (
    make('option', { value: engine === 'GENERIC' ? '' : engine }, label))));
  fields.extension.append(...animations.map(({ extension, available }) => make('option',
    { value: extension, disabled: !available }, `${extension.toUpperCase()}${available ? '' : ' (needs ffmpeg)'}`)));
  byId('export-maps').append(...catalog.maps.map(({ map, label, summary }, i) => (
    make('label', { className: 'chip', title: summary },
      make('input', { type: 'checkbox', name: 'maps', value: map, checked: i === 0 }), make('span', {}, label)))));
}

/**
 * Disables the options that are not allowed, and leaves one that is chosen.
 * @param {HTMLSelectElement} select
 * @param {(value: string) => boolean} allowed
 */
function restrict(select, allowed) {
  const options = Array.from(select.options);
  for (const option of options) option.disabled = !allowed(option.value);
  if (options[select.selectedIndex].disabled) select.selectedIndex = options.findIndex(({ disabled }) => !disabled);
}

/**
 * Turns off the choices that the others make meaningless, or that the engine cannot load.
 * @param {HTMLFormElement} form
 * @param {string[]} [planetMaps] All maps stay on if the planet's are not known.
 */
function offerChoices(form, planetMaps) {
  const fields = /** @type {any} */ (form.elements);
  const kind = fields.kind.value;
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll('[data-kinds]'))) {
    part.hidden = !String(part.dataset.kinds).includes(kind);
  }
  restrict(fields.engine, (engine) => kind !== 'package' || Boolean(engine));
  if (kind === 'view') restrict(fields.format, (name) => !formatNamed(name).model && !formatNamed(name).gpu_texture);
  fields.transparent.disabled = kind !== 'view' || !formatNamed(fields.format.value).alpha;
  if (kind !== 'maps') return;
  const { loaders } = catalog.engines[fields.engine.selectedIndex];
  restrict(fields.format, (name) => loaders.some(({ format }) => format === name));
  const format = formatNamed(fields.format.value);
  fields.projection.disabled = Boolean(format.model);
  restrict(fields.projection, (name) => name !== 'CUBEMAP' || loaders.some(({ cubemaps }) => cubemaps));
  fields.layout.disabled = format.model || fields.projection.value !== 'CUBEMAP';
  fields.compression.disabled = !format.gpu_texture;
  restrict(fields.bit_depth, (bits) => !bits || format.bit_depths.includes(Number(bits)));
  fields.bit_depth.disabled = format.bit_depths.length < 2;
  for (const box of fields.maps) box.disabled = format.model || (planetMaps && !planetMaps.includes(box.value));
}

/**
 * @param {HTMLFormElement} form
 * @param {import('./view.js').View} view
 * @returns {Order}
 */
function orderOf(form, view) {
  const data = new FormData(form);
  /** @type {(...names: string[]) => Record<string, any>} */
  const chosen = (...names) => Object.fromEntries([...data].filter(([name, value]) => value && names.includes(name)));
  const kind = String(data.get('kind'));
  const width = Number(data.get('width'));
  if (kind === 'package') return { kind, output: chosen('width', 'engine') };
  if (kind === 'maps') {
    const output = chosen('width', 'format', 'engine', 'projection', 'layout', 'bit_depth', 'compression');
    // The layout decides the files' names, so it is never left to the server.
    const { loaders } = catalog.engines[/** @type {any} */ (form.elements).engine.selectedIndex];
    const inOne = formatNamed(output.format).gpu_texture
      && loaders.some(({ format, cubemaps }) => format === output.format && cubemaps);
    if (output.layout === 'USUAL') output.layout = inOne ? 'CUBE' : 'FACES';
    return { kind, output: { ...output, maps: data.getAll('maps') } };
  }
  /** @type {Record<string, any>} */
  const seen = view.output(width / view.box[2]);
  if (kind === 'view') {
    if (seen.camera && data.has('transparent')) seen.camera.transparent = true;
    return { kind, output: { ...seen, ...chosen('format') } };
  }
  const [frames, steps] = ['frames', 'steps_per_frame'].map((name) => Number(data.get(name)));
  if (seen.camera && data.has('turn')) seen.camera.spin = Math.min(360 / (frames * steps), FASTEST_SPIN);
  return {
    kind,
    output: { ...seen, frames, steps_per_frame: steps, loop: data.has('loop') },
    extension: String(data.get('extension')),
    frames_per_second: Number(data.get('frames_per_second')),
  };
}

/** @param {string} title Letters and digits of any script, which every system takes in a file's name. */
function stemOf(title) {
  return (title.toLowerCase().match(/[\p{L}\p{N}\p{M}]+/gu) || ['planet']).join('-');
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 * @param {{extension: string, available: boolean}[]} animations
 */
export function enableExport(planet, viewport, animations) {
  /** @type {HTMLFormElement} */
  const form = byId('export-form');
  const fields = /** @type {any} */ (form.elements);
  const step = () => Number((viewport.frame || {}).step || 0);
  const widths = /** @type {Record<string, number>} */ ({ ...USUAL_WIDTHS });
  let running = new AbortController();
  /** @type {string[]|undefined} */
  let planetMaps;

  const order = () => {
    const made = orderOf(form, viewport.view);
    const { camera } = made.output;
    // A camera's longitude is that of step 0, and the animation starts with the present view.
    if (camera) camera.longitude = wrapped(camera.longitude + camera.spin * step());
    return made;
  };
  /** @type {(text: string, isError?: boolean) => void} */
  const say = (text, isError = false) => {
    Object.assign(byId('export-status'), { textContent: text, className: isError ? 'error' : 'hint' });
  };
  const update = () => {
    offerChoices(form, planetMaps);
    byId('export-note').hidden = !viewport.view.wrapsMap || !['view', 'animation'].includes(fields.kind.value);
    byId('command').value = commandLine(planet, step(), stemOf(planet.title), order());
  };
  /** @param {boolean} busy */
  const setBusy = (busy) => {
    byId('export-progress').value = 0;
    byId('export-progress').hidden = byId('export-cancel').hidden = !busy;
    byId('export-start').disabled = busy;
  };

  listChoices(form, animations);
  checkInput(fields.title, 'Name', readName, (title) => {
    planet.remember({ ...planet.saved, title });
    planet.announce();
    update();
  });
  checkInput(fields.width, 'Width', numberReader({ min: 2, max: 65000 }, true), (width) => {
    widths[fields.kind.value] = width;
    update();
  });
  checkInput(fields.frames, 'Frames', numberReader({ min: 2, max: 100000 }, true), update);
  checkInput(fields.steps_per_frame, 'Steps a frame', numberReader({ min: 1, max: 1000 }, true), update);
  checkInput(fields.frames_per_second, 'Frames a second', numberReader({ min: 0.5, max: 60 }, false), update);
  form.onchange = ({ target }) => {
    if (/** @type {HTMLInputElement} */ (target).name === 'kind') {
      fill(fields.width, widths[fields.kind.value]);
      fields.engine.options[0].disabled = false;
      fields.engine.selectedIndex = 0;
    }
    update();
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    running = new AbortController();
    say('');
    setBusy(true);
    try {
      await planet.session.allSent();
      const { title } = planet;
      const { extension, contents, warnings } = await fetchExport({ ...order(), name: planet.session.name, title },
        running.signal, ({ stage = '', fraction = 0 }) => {
          byId('export-progress').value = fraction;
          say(`${/** @type {Record<string, string>} */ (STAGES)[stage] || 'Working'}\u2026`);
        });
      const name = `${stemOf(title)}.${extension}`;
      download(name, contents);
      say(`Downloaded ${name}.${warnings.map((warning) => ` Note: ${warning}.`).join('')}`);
    } catch (error) {
      const cancelled = running.signal.aborted;
      say(cancelled ? 'Cancelled.' : /** @type {Error} */ (error).message.replace(/^output\./, 'The '), !cancelled);
    }
    setBusy(false);
  };
  byId('export-cancel').onclick = () => running.abort();
  byId('copy-command').onclick = () => navigator.clipboard.writeText(byId('command').value)
    .then(() => say('Copied.'), (error) => say(error.message, true));
  byId('download-recipe').onclick = () => download(`${stemOf(planet.title)}.json`,
    new Blob([JSON.stringify({ ...planet.recipe, steps: step() }, null, 2)]));
  byId('open-export').onclick = async () => {
    planetMaps = undefined;
    fill(fields.title, planet.title);
    update();
    byId('export').showModal();
    // Without a server, the recipe and the command line can still be taken.
    planetMaps = await mapsOf(planet.recipe).catch(() => undefined);
    update();
  };
}
