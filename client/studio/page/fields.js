/** The control for one value, made from what the schema says of it. */

import { button, make, titled } from './dom.js';
import { same } from './recipe.js';
import { fill, numberReader, readColor, readSeed, takeTyping } from './typed.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */

/**
 * @typedef {object} Binding Ties a control to a value.
 * @property {() => string} path As an error would name it.
 * @property {() => any} get
 * @property {() => any} original What Reset gives.
 * @property {(value: any, more?: boolean) => void} set `more` is true until a drag ends.
 * @property {(error: string) => void} refuse Shows an error, which starts with a path.
 */

/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {(error: string) => boolean} refresh Says whether it is showing the error.
 */

/** @typedef {{inputs: HTMLElement[], show: (value: any) => void}} Editor */
/** @typedef {(parameter: Parameter, binding: Binding, label: string) => Editor} MakeEditor */

let fieldCount = 0;

/**
 * @param {Record<string, any>} properties
 * @param {import('./typed.js').Reader} read
 * @param {Binding} binding
 */
function textInput(properties, read, { set, refuse, path }) {
  const input = make('input', { type: 'text', spellcheck: false, autocomplete: 'off', ...properties });
  takeTyping(input, read, set, (problem) => refuse(`${path()} ${problem}`));
  return input;
}

/** @type {MakeEditor} */
function numberEditor({ type, param }, binding, label) {
  const { min = 0, max } = param;
  const { set } = binding;
  // Only a seed has no limit.
  const box = textInput({ className: 'number', inputMode: 'decimal' },
    max === undefined ? readSeed : numberReader(param, type === 'integer'), binding);
  if (max === undefined) return { inputs: [box], show: (value) => fill(box, value) };

  // A wide range gives more of the slider to its small values.
  const power = min >= 0 && max / (min || 5) >= 100 ? 3 : 1;
  const slider = make('input', { type: 'range', min: 0, max: 1, 'aria-label': label });
  slider.step = String(type === 'integer' && max - min <= 100 ? 1 / (max - min) : 0.005);
  const read = () => {
    const value = min + (max - min) * slider.valueAsNumber ** power;
    return type === 'integer' ? Math.round(value) : Number(value.toPrecision(3));
  };
  slider.oninput = () => {
    box.value = String(read());
    set(read(), true);
  };
  slider.onchange = () => set(read());
  slider.ondblclick = () => set(binding.original());
  return {
    inputs: [slider, box],
    show(value) {
      fill(box, typeof value === 'number' ? Number(value.toPrecision(6)) : value);
      slider.setAttribute('aria-valuetext', box.value);
      if (read() !== value) slider.valueAsNumber = Math.max((value - min) / (max - min), 0) ** (1 / power) || 0;
    },
  };
}

/** @type {MakeEditor} */
function colorEditor(_, binding, label) {
  const { set } = binding;
  const picker = make('input', { type: 'color', 'aria-label': `${label} picker` });
  picker.oninput = () => set(picker.value, true);
  picker.onchange = () => set(picker.value);
  const box = textInput({ className: 'hex' }, readColor, binding);
  return {
    inputs: [picker, box],
    show(value) {
      if (/^#[0-9a-f]{6}$/i.test(value) && picker.value !== value) picker.value = value;
      fill(box, value);
    },
  };
}

/** @type {MakeEditor} */
function choiceEditor({ choices = [] }, { set }) {
  const select = make('select', {}, ...choices.map((value) => make('option', { value }, titled(value))));
  select.onchange = () => set(select.value);
  return { inputs: [select], show: (value) => { select.value = value; } };
}

/** @type {MakeEditor} */
function switchEditor(_, { set }) {
  const box = make('input', { type: 'checkbox' });
  box.onchange = () => set(box.checked);
  return { inputs: [box], show: (value) => { box.checked = value; } };
}

/**
 * An Image message. It states its version, as it joins a resolved recipe.
 * @param {File} file
 * @returns {Promise<{name: string, data: string, version: number}>}
 */
export function pictureOf(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: String(reader.result).split(',')[1], version: 2 });
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** @type {MakeEditor} */
function pictureEditor({ param }, { set }) {
  const accept = 'image/png,image/jpeg,image/webp,image/tiff';
  const chooser = make('input', { type: 'file', accept, multiple: Boolean(param.max_items) });
  chooser.onchange = async () => {
    const pictures = await Promise.all(Array.from(chooser.files || [], pictureOf));
    chooser.value = '';
    set(param.max_items ? pictures : pictures[0]);
  };
  const open = button('', () => chooser.click());
  return {
    inputs: [open],
    show(value) {
      open.textContent = [value || []].flat().map(({ name }) => name || 'a picture').join(', ') || 'Choose\u2026';
    },
  };
}

/** @type {Record<string, MakeEditor>} */
const EDITORS = {
  number: numberEditor,
  integer: numberEditor,
  color: colorEditor,
  choice: choiceEditor,
  boolean: switchEditor,
  group: pictureEditor,
};

/**
 * Puts a label, help, Reset and a place for errors around some inputs.
 * @param {Parameter} parameter
 * @param {Binding} binding
 * @param {string} label
 * @param {Editor} editor The label goes with its last input.
 * @returns {Control}
 */
export function framed({ path, param }, binding, label, { inputs, show }) {
  fieldCount += 1;
  const id = `field-${fieldCount}`;
  const main = inputs[inputs.length - 1];
  main.id = id;
  main.setAttribute('aria-describedby', `${id}-help ${id}-error`);
  const reset = button('\u21ba', () => {
    binding.set(binding.original());
    main.focus();
  }, { className: 'reset plain', title: 'Reset', 'aria-label': `Reset ${label}` });
  const problem = make('p', { className: 'error', id: `${id}-error`, role: 'alert' });
  const range = 'max' in param && `From ${param.min} to ${param.max}${param.unit ? ` ${param.unit}` : ''}.`;
  const help = [param.help, range, param.fixed && 'Changing it restarts the simulation.'].filter(Boolean).join(' ');
  const element = make('div', { className: 'field', 'data-path': path },
    make('div', { className: 'caption' },
      make('label', { htmlFor: id }, label), reset),
    make('div', { className: 'inputs' }, ...inputs),
    make('p', { className: 'help', id: `${id}-help` }, help),
    problem);
  return {
    element,
    refresh(error) {
      show(binding.get());
      reset.hidden = same(binding.get(), binding.original());
      const mine = error.split(/[ :]/)[0] === binding.path();
      problem.textContent = mine ? label + error.slice(binding.path().length) : '';
      main.setAttribute('aria-invalid', String(mine));
      return mine;
    },
  };
}

/**
 * @param {Parameter} parameter
 * @param {Binding} binding
 * @param {string} label
 */
export function field(parameter, binding, label) {
  return framed(parameter, binding, label, EDITORS[parameter.type](parameter, binding, label));
}
