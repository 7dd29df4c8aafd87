/** The control for one value, made from what the schema says of it. */

import { button, make, titled } from './dom.js';
import { same } from './recipe.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */

/**
 * @typedef {object} Binding Ties a control to a value.
 * @property {() => string} path As an error would name it.
 * @property {() => any} get
 * @property {() => any} original What Reset gives.
 * @property {(value: any, more?: boolean) => void} set `more` is true until a drag ends.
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
 * Leaves alone what the artist is typing.
 * @param {HTMLInputElement} input
 * @param {any} value
 */
function fill(input, value) {
  if (!input.dataset.typing) input.value = value;
}

/**
 * @param {Record<string, any>} properties
 * @param {(text: string) => void} commit
 */
function textInput(properties, commit) {
  const input = make('input', { type: 'text', spellcheck: false, autocomplete: 'off', ...properties });
  input.oninput = () => { input.dataset.typing = 'yes'; };
  input.onblur = () => { delete input.dataset.typing; };
  input.onchange = () => {
    delete input.dataset.typing;
    commit(input.value.trim());
  };
  return input;
}

/** @type {MakeEditor} */
function numberEditor({ type, param: { min = 0, max } }, { set }, label) {
  const box = textInput({ className: 'number', inputMode: 'decimal' }, (text) => {
    const number = Number(text.replace(/^(-?\d*),(\d{1,2}|\d{4,})$/, '$1.$2'));
    const valid = text !== '' && Number.isFinite(number);
    box.setCustomValidity(valid ? '' : 'Type a number.');
    // A seed has no limit, and stays text, as it would not fit a double.
    if (box.reportValidity()) set(max === undefined ? text : number);
  });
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
  return {
    inputs: [slider, box],
    show(value) {
      box.setCustomValidity('');
      fill(box, typeof value === 'number' ? Number(value.toPrecision(6)) : value);
      slider.setAttribute('aria-valuetext', box.value);
      if (read() !== value) slider.valueAsNumber = Math.max((value - min) / (max - min), 0) ** (1 / power) || 0;
    },
  };
}

/** @type {MakeEditor} */
function colorEditor(_, { set }, label) {
  const picker = make('input', { type: 'color', 'aria-label': `${label} picker` });
  picker.oninput = () => set(picker.value, true);
  picker.onchange = () => set(picker.value);
  const box = textInput({ className: 'hex' }, (text) => set(
    text.toLowerCase().replace(/^#?([0-9a-f])([0-9a-f])([0-9a-f])$/, '$1$1$2$2$3$3')
      .replace(/^(?=[0-9a-f]{6}$)/, '#')));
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
  const reset = button('Reset', () => {
    binding.set(binding.original());
    main.focus();
  }, { className: 'reset', 'aria-label': `Reset ${label}` });
  const problem = make('p', { className: 'error', id: `${id}-error`, role: 'alert' });
  const help = `${param.help || ''}${param.fixed ? ' Changing it restarts the simulation.' : ''}`;
  const element = make('div', { className: 'field', 'data-path': path },
    make('div', { className: 'caption' },
      make('label', { htmlFor: id, title: help }, label), make('span', { className: 'unit' }, param.unit || ''), reset),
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
