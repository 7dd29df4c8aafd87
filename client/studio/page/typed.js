/**
 * Text that an artist types. Every field treats a bad value alike: the last good one comes back,
 * nothing is sent, and a line beside the field says what was wrong.
 */

import { parseColor } from './color.js';
import { byId } from './dom.js';

/**
 * @typedef {(text: string) => any} Reader Gives the value, or throws the rest of a sentence that
 *     starts with the field's name.
 */

/** @type {(text: string, wanted: string) => Error} */
const refusal = (text, wanted) => new Error(`cannot be ${text || 'empty'}; it must be ${wanted}`);

/**
 * @param {{min?: number, max?: number, unit?: string}} limits
 * @param {boolean} whole
 * @returns {Reader}
 */
export function numberReader({ min = 0, max = Infinity, unit = '' }, whole) {
  return (text) => {
    // A comma before three digits may be for thousands, so that is not guessed at.
    const plain = text.replace('\u2212', '-').replace(/^(-?\d*),(\d{1,2}|\d{4,})$/, '$1.$2');
    if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain)) throw refusal(text, 'a number');
    const number = Number(plain);
    if (whole && !Number.isInteger(number)) throw refusal(text, 'a whole number');
    if (number >= min && number <= max) return number;
    throw new Error(`is ${text}; it must be between ${min} and ${max} ${unit}`.trim());
  };
}

/** @type {Reader} It stays text, as it would not fit a double. */
export function readSeed(text) {
  if (/^\d+$/.test(text) && BigInt(text) === BigInt.asUintN(64, BigInt(text))) return String(BigInt(text));
  throw refusal(text, 'a whole number below 2 to the 64th');
}

/** @type {Reader} */
export function readColor(text) {
  const color = parseColor(text);
  if (color) return color;
  throw refusal(text, 'an opaque colour like #c8a070, tan or rgb(200, 160, 112)');
}

/** @type {Reader} */
export function readName(text) {
  if (text) return text;
  throw refusal(text, 'a word or more');
}

/**
 * Sets what an input shows, but leaves alone what the artist is typing.
 * @param {HTMLInputElement} input
 * @param {any} value
 */
export function fill(input, value) {
  input.dataset.good = value;
  if (!input.dataset.typing) input.value = value;
}

/**
 * Enter or leaving the input takes its text, and Escape gives the text up.
 * @param {HTMLInputElement} input
 * @param {Reader} read
 * @param {(value: any) => void} accept
 * @param {(problem: string) => void} refuse
 */
export function takeTyping(input, read, accept, refuse) {
  const giveUp = () => {
    delete input.dataset.typing;
    input.value = input.dataset.good || '';
  };
  const commit = () => {
    if (!input.dataset.typing) return true;
    const text = input.value.trim();
    giveUp();
    let value;
    try {
      value = read(text);
    } catch (problem) {
      refuse(/** @type {Error} */ (problem).message);
      return false;
    }
    fill(input, value);
    accept(value);
    return true;
  };
  input.addEventListener('input', () => { input.dataset.typing = 'yes'; });
  input.addEventListener('blur', commit);
  input.addEventListener('keydown', (event) => {
    // Neither a bad value nor giving one up may also submit or close a dialog.
    if ((event.key === 'Enter' && !commit()) || (event.key === 'Escape' && input.dataset.typing)) {
      event.preventDefault();
      giveUp();
    }
  });
}

/**
 * For an input outside the panel, whose problems go in the element that describes it.
 * @param {HTMLInputElement} input
 * @param {string} label
 * @param {Reader} read
 * @param {(value: any) => void} [accept]
 */
export function checkInput(input, label, read, accept = () => {}) {
  /** @param {string} problem */
  const show = (problem) => {
    byId(String(input.getAttribute('aria-describedby'))).textContent = problem && `${label} ${problem}`;
    input.setAttribute('aria-invalid', String(Boolean(problem)));
  };
  fill(input, input.value);
  takeTyping(input, read, accept, show);
  input.addEventListener('keydown', () => show(''), { capture: true });
  window.addEventListener('pointerdown', () => show(''));
  // The click that left the input must not go on with the value that has come back.
  if (!input.form) return;
  input.form.addEventListener('submit', (event) => {
    if (input.getAttribute('aria-invalid') !== 'true') return;
    event.preventDefault();
    event.stopImmediatePropagation();
    input.focus();
  }, { capture: true });
}
