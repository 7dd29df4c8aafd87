/** All the controls for a planet, in groups, with the few that matter most first. */

import { generatorOf, isGenerator } from './catalog.js';
import { byId, make, titled } from './dom.js';
import { field } from './fields.js';
import { listControl } from './lists.js';
import { tell } from './notices.js';
import { valueAt } from './recipe.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */

// The bar at the top looks after these.
const ELSEWHERE = ['version', 'preset', 'seed', 'steps', 'cleared', 'reroll', 'colors_from'];

export class Panel {
  /** @param {import('./planet.js').Planet} planet */
  constructor(planet) {
    this.planet = planet;
    /** @type {Map<string, import('./fields.js').Control & {select?: (index: number) => void}>} */
    this.controls = new Map();
    this.generator = '';
    planet.addEventListener('change', () => this.refresh());
    planet.addEventListener('refusal', () => this.refresh() || tell(planet.error, true));
    byId('search').addEventListener('input', () => this.filter());
  }

  /** Whether a control is showing the planet's error. */
  refresh() {
    const generator = generatorOf(this.planet.recipe);
    if (generator && generator !== this.generator) this.build(generator);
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
    /** @type {(parameter: Parameter) => number} */
    const rank = ({ path, param }) => (param.essential ? 0 : 2 - Number(path.startsWith(generator)));

    this.generator = generator;
    this.controls.clear();
    /** @type {Map<string, HTMLDetailsElement>} */
    const groups = new Map();
    for (const parameter of parameters.sort((a, b) => rank(a) - rank(b))) {
      const path = parameter.path.replace('[]', '');
      const words = path.replace(`${generator}.`, '').split('.');
      const first = Boolean(parameter.param.essential);
      const group = first ? 'essentials' : (words.length > 1 && words.shift()) || generator;
      const title = titled(group);
      const details = groups.get(title) || make('details', { open: first }, make('summary', {}, title));
      const label = titled([...words.slice(0, -1), parameter.param.label || words[words.length - 1]].join(' '));
      const control = this.controlFor(parameter, path, label, isPicture(parameter));
      groups.set(title, details);
      details.append(control.element);
      this.controls.set(path, control);
    }
    byId('controls').replaceChildren(...groups.values());
    this.filter();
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
    };
    return isList && !isPicture
      ? listControl(planet.schema, parameter, binding, label) : field(parameter, binding, label);
  }

  filter() {
    /** @type {string[]} */
    const words = byId('search').value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const [path, { element }] of this.controls) {
      const texts = Array.from(element.querySelectorAll('label, .help'), ({ textContent }) => textContent);
      const text = `${path} ${titled(path)} ${texts}`.toLowerCase();
      element.hidden = !words.every((word) => text.includes(word));
    }
    /** @type {HTMLDetailsElement[]} */
    const groups = [...byId('controls').children];
    groups.forEach((group, index) => {
      group.hidden = !group.querySelector(':scope > .field:not([hidden])');
      group.open = words.length > 0 || index === 0;
    });
    byId('no-match').hidden = !groups.every((group) => group.hidden);
  }
}
