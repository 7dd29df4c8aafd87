/** The export dialog. */

import { call } from './api.js';
import { catalog, formatNamed } from './catalog.js';
import { commandLine } from './command.js';
import { byId, download, make } from './dom.js';
import { fetchExport } from './export_stream.js';

/**
 * Puts the server's formats, engines and maps in the form.
 * @param {HTMLFormElement} form
 */
function listChoices(form) {
  const fields = /** @type {any} */ (form.elements);
  fields.format.append(...catalog.formats.filter(({ extensions }) => extensions).map(({ format, label }) => (
    make('option', { value: format }, label))));
  fields.engine.append(...catalog.engines.map(({ engine, label }) => (
    make('option', { value: engine === 'GENERIC' ? '' : engine }, label))));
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
 * @returns {Record<string, any>} An Output message.
 */
function outputOf(form) {
  const data = new FormData(form);
  const chosen = Object.fromEntries([...data].filter(([, value]) => value));
  // The layout decides the files' names, so it is never left to the server.
  const { loaders } = catalog.engines[/** @type {any} */ (form.elements).engine.selectedIndex];
  const inOne = formatNamed(String(chosen.format)).gpu_texture
    && loaders.some(({ format, cubemaps }) => format === chosen.format && cubemaps);
  if (chosen.layout === 'USUAL') chosen.layout = inOne ? 'CUBE' : 'FACES';
  return { ...chosen, maps: data.getAll('maps') };
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 */
export function enableExport(planet, viewport) {
  /** @type {HTMLFormElement} */
  const form = byId('export-form');
  const step = () => Number((viewport.frame || {}).step || 0);
  let running = new AbortController();
  /** @type {string[]|undefined} */
  let planetMaps;

  /** @type {(text: string, isError?: boolean) => void} */
  const say = (text, isError = false) => {
    Object.assign(byId('export-status'), { textContent: text, className: isError ? 'error' : 'hint' });
  };
  const update = () => {
    offerChoices(form, planetMaps);
    byId('command').value = commandLine(planet, step(), outputOf(form));
  };
  /** @param {boolean} busy */
  const setBusy = (busy) => {
    byId('export-progress').value = 0;
    byId('export-progress').hidden = byId('export-cancel').hidden = !busy;
    byId('export-start').disabled = busy;
  };

  listChoices(form);
  form.oninput = update;
  form.onsubmit = async (event) => {
    event.preventDefault();
    running = new AbortController();
    say('');
    setBusy(true);
    try {
      await planet.session.allSent();
      const { files, warnings } = await fetchExport({ name: planet.session.name, output: outputOf(form) },
        running.signal, (fraction) => { byId('export-progress').value = fraction; });
      files.forEach((contents, name) => download(name, contents));
      const notes = warnings.map((warning) => ` Note: ${warning}.`).join('');
      say(`Downloaded ${[...files.keys()].join(', ')}.${notes}`);
    } catch (error) {
      const cancelled = running.signal.aborted;
      say(cancelled ? 'Cancelled.' : /** @type {Error} */ (error).message.replace(/^output\./, 'The '), !cancelled);
    }
    setBusy(false);
  };
  byId('export-cancel').onclick = () => running.abort();
  byId('copy-command').onclick = () => navigator.clipboard.writeText(byId('command').value)
    .then(() => say('Copied.'), (error) => say(error.message, true));
  byId('download-recipe').onclick = () => download('planet.json',
    new Blob([JSON.stringify({ ...planet.recipe, steps: step() }, null, 2)]));
  byId('open-export').onclick = async () => {
    planetMaps = undefined;
    update();
    byId('export').showModal();
    // Without a server, the recipe and the command line can still be taken.
    planetMaps = (await call('GetCatalog', { recipe: planet.recipe }).catch(() => ({}))).planet_maps;
    update();
  };
}
