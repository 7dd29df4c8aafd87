/** The export dialog. */

import { commandLine } from './command.js';
import { byId, download } from './dom.js';
import { fetchExport } from './export_stream.js';

/**
 * Turns off the choices that the others make meaningless.
 * @param {HTMLFormElement} form
 * @param {import('./recipe.js').Recipe} recipe
 */
function offerChoices(form, recipe) {
  const fields = /** @type {any} */ (form.elements);
  const model = fields.format.value === 'GLB';
  fields.projection.disabled = fields.engine.disabled = model;
  fields.layout.disabled = model || fields.projection.value !== 'CUBEMAP';
  fields.compression.disabled = !['KTX2', 'DDS'].includes(fields.format.value);
  fields.bit_depth.disabled = fields.format.value !== 'PNG';
  const solid = 'solid' in recipe;
  const rings = 'bands' in recipe.rings;
  /** @type {Record<string, boolean>} */
  const has = {
    FLOW: 'gas_giant' in recipe,
    EMISSION: solid && (recipe.solid.cities > 0 || recipe.solid.sea_glow > 0),
    SPECULAR: solid,
    ROUGHNESS: solid,
    BIOME: solid,
    CLOUDS: recipe.cloud_layer.opacity > 0,
    RINGS: rings,
    RING_PLANE: rings,
  };
  for (const box of fields.maps) box.disabled = model || has[box.value] === false;
}

/**
 * @param {HTMLFormElement} form
 * @returns {Record<string, any>} An Output message.
 */
function outputOf(form) {
  const data = new FormData(form);
  const chosen = Object.fromEntries([...data].filter(([, value]) => value));
  // The layout decides the files' names, so it is never left to the server.
  const inOne = ['KTX2', 'DDS'].includes(String(chosen.format));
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

  /** @type {(text: string, isError?: boolean) => void} */
  const say = (text, isError = false) => {
    Object.assign(byId('export-status'), { textContent: text, className: isError ? 'error' : 'hint' });
  };
  const update = () => {
    offerChoices(form, planet.recipe);
    byId('command').value = commandLine(planet, step(), outputOf(form));
  };
  /** @param {boolean} busy */
  const setBusy = (busy) => {
    byId('export-progress').value = 0;
    byId('export-progress').hidden = byId('export-cancel').hidden = !busy;
    byId('export-start').disabled = busy;
  };

  form.oninput = update;
  form.onsubmit = async (event) => {
    event.preventDefault();
    running = new AbortController();
    say('');
    setBusy(true);
    try {
      await planet.session.allSent();
      const files = await fetchExport({ name: planet.session.name, output: outputOf(form) },
        running.signal, (fraction) => { byId('export-progress').value = fraction; });
      files.forEach((contents, name) => download(name, contents));
      say(`Downloaded ${[...files.keys()].join(', ')}.`);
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
  byId('open-export').onclick = () => {
    update();
    byId('export').showModal();
  };
}
