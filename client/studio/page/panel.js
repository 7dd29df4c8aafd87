/** All the controls for a planet, in groups, with the few that matter most first. */

import { applies, generatorOf, inherited, isGenerator } from './catalog.js';
import { byId, make, titled } from './dom.js';
import { field } from './fields.js';
import { gradientControl } from './gradient.js';
import { listControl } from './lists.js';
import { tell } from './notices.js';
import { valueAt } from './recipe.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */

// The bar at the top looks after these.
const ELSEWHERE = ['version', 'preset', 'seed', 'steps', 'cleared', 'reroll', 'colors_from'];
// These groups start open, at the top.
const FIRST = 'Essentials';
const COLOR = 'grading';

export class Panel {
  /** @param {import('./planet.js').Planet} planet */
  constructor(planet) {
    this.planet = planet;
    /** @type {Map<string, import('./fields.js').Control & {parameter: Parameter, select?: Function}>} */
    this.controls = new Map();
    this.generator = '';
    /** @type {string[]} The paths that have an effect on this planet. */
    this.applying = [];
    planet.addEventListener('change', () => this.refresh());
    planet.addEventListener('refusal', () => this.refresh() || tell(planet.error, true));
    byId('search').addEventListener('input', () => this.filter(true));
    for (const type of ['pointerover', 'focusin']) {
      byId('controls').addEventListener(type, (/** @type {Event} */ { target }) => {
        const element = /** @type {HTMLElement} */ (target).closest('.field');
        const help = element && element.querySelector(':scope > .help');
        if (help) byId('hint').textContent = help.textContent;
      });
    }
  }

  /** Whether a control is showing the planet's error. */
  refresh() {
    const generator = generatorOf(this.planet.recipe);
    if (generator && generator !== this.generator) this.build(generator);
    const applying = [...this.controls].filter(([, { parameter }]) => applies(parameter, this.planet.recipe))
      .map(([path]) => path);
    if (applying.join() !== this.applying.join()) {
      this.applying = applying;
      this.filter(false);
    }
    return [...this.controls.values()].map((control) => control.refresh(this.planet.error)).includes(true);
  }

  /**
   * @param {string} list
   * @param {number} index
   */
  reveal(list, index) {
    const control = this.controls.get(list);
    if (!control || !control.select) return;
    control.select(index);
    /** @type {HTMLDetailsElement} */ (control.element.parentElement).open = true;
    control.element.scrollIntoView({ block: 'nearest' });
  }

  /** @param {string} generator */
  build(generator) {
    const { schema } = this.planet;
    /** @type {(parameter: Parameter) => boolean} */
    const isPicture = ({ path }) => schema.some((other) => other.path === `${path}.data`);
    const pictures = schema.filter(isPicture);
    const parameters = schema.filter((parameter) => {
      const { path, type } = parameter;
      const [top] = path.split(/[.[]/);
      return !ELSEWHERE.includes(top) && (top === generator || !isGenerator(top))
        && !path.includes('[].') && !pictures.some((picture) => path.startsWith(`${picture.path}.`))
        && (type !== 'group' || path.endsWith('[]') || isPicture(parameter));
    });
    /** @type {(parameter: Parameter) => number} What a lock can hold is the planet's structure, and leads. */
    const rank = (parameter) => {
      const { path, param: { essential } } = parameter;
      const own = path.startsWith(generator);
      const structure = own && inherited(parameter, 'locks').length > 0;
      return [essential && structure, essential && own, essential, path.startsWith(COLOR), own, true]
        .findIndex(Boolean);
    };
    /** @type {(parameter: Parameter) => string[]} */
    const wordsOf = ({ path }) => path.replace('[]', '').replace(`${generator}.`, '').split('.');
    const leaves = parameters.map((parameter) => wordsOf(parameter).pop());

    this.generator = generator;
    this.applying = [];
    this.controls.clear();
    /** @type {Map<string, HTMLDetailsElement>} */
    const groups = new Map();
    for (const parameter of parameters.sort((a, b) => rank(a) - rank(b))) {
      const { essential, label: given } = parameter.param;
      const path = parameter.path.replace('[]', '');
      const words = wordsOf(parameter);
      const leaf = String(words.pop());
      const group = essential ? FIRST : words.shift() || generator;
      const title = titled((schema.find((one) => one.path === group) || { param: { label: '' } }).param.label || group);
      const details = groups.get(title) || make('details', { 'data-group': group }, make('summary', {}, title));
      // Out of its group, a name keeps that group's only if another has the same name.
      const alone = essential && (given || leaves.indexOf(leaf) === leaves.lastIndexOf(leaf) || words.length > 1);
      const label = titled([...(alone ? [] : words), given || leaf].join(' '));
      const control = this.controlFor(parameter, path, label, isPicture(parameter));
      groups.set(title, details);
      details.append(control.element);
      this.controls.set(path, { ...control, parameter });
    }
    byId('controls').replaceChildren(...groups.values());
    this.filter(true);
  }

  /**
   * @param {Parameter} parameter
   * @param {string} path
   * @param {string} label
   * @param {boolean} isPicture
   */
  controlFor(parameter, path, label, isPicture) {
    const { planet } = this;
    const isList = parameter.path.endsWith('[]');
    /** @type {import('./fields.js').Binding} */
    const binding = {
      path: () => path,
      get: () => valueAt(planet.recipe, path),
      original: () => (isList ? valueAt(planet.base, path) || [] : valueAt(planet.base, path)),
      set: (value, more) => planet.edit({ [path]: value }, more),
      refuse: (error) => planet.refuse(error),
    };
    if (path === `${COLOR}.gradient`) return gradientControl(planet, parameter, binding, label);
    return isList && !isPicture
      ? listControl(planet.schema, parameter, binding, label) : field(parameter, binding, label);
  }

  /** @param {boolean} refold Whether to open and close the groups too. */
  filter(refold) {
    /** @type {string[]} */
    const words = byId('search').value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const [path, { element }] of this.controls) {
      const texts = Array.from(element.querySelectorAll('label, .help'), ({ textContent }) => textContent);
      const text = `${path} ${titled(path)} ${texts}`.toLowerCase();
      element.hidden = !this.applying.includes(path) || !words.every((word) => text.includes(word));
    }
    /** @type {HTMLDetailsElement[]} */
    const groups = [...byId('controls').children];
    for (const group of groups) {
      group.hidden = !group.querySelector(':scope > .field:not([hidden])');
      if (refold) group.open = words.length > 0 || [FIRST, COLOR].includes(String(group.dataset.group));
    }
    byId('controls').classList.toggle('searching', words.length > 0);
    byId('no-match').hidden = !groups.every((group) => group.hidden);
  }
}
