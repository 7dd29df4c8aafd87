/** The control for a list: choose an entry, add and remove, and edit the one that is chosen. */

import { button, make, titled } from './dom.js';
import { field, framed } from './fields.js';
import { changed, clamp, defaultOf, newEntry, valueAt } from './recipe.js';
import { strip } from './strip.js';

/** @typedef {import('./recipe.js').Parameter} Parameter */

/** @param {any} entry */
export function summaryOf(entry) {
  if (typeof entry !== 'object') return entry;
  /** @type {(degrees: number) => string} */
  const latitude = (degrees) => `${Math.abs(degrees).toFixed(1)}\u00b0${degrees < 0 ? 'S' : 'N'}`;
  const { kind = '', ...rest } = entry.storm || entry;
  if ('latitude' in rest) return `${titled(kind)} at ${latitude(rest.latitude)}`.trim();
  if ('north' in rest) return `${latitude(rest.south)} to ${latitude(rest.north)}`;
  return Object.entries(rest).slice(0, 2).map(([key, value]) => `${key} ${Number(value).toFixed(2)}`).join(', ');
}

/**
 * @param {Parameter[]} schema
 * @param {Parameter} list
 * @param {import('./fields.js').Binding} binding
 * @param {string} label
 * @returns {import('./fields.js').Control & {select: (index: number) => void}}
 */
export function listControl(schema, list, binding, label) {
  /** @type {() => any[]} */
  const entries = () => binding.get() || [];
  const ofColors = list.type === 'color';
  let chosen = 0;

  /** @param {Parameter} parameter */
  const entryField = (parameter) => {
    const key = parameter.path.slice(list.path.length + 1);
    return field(parameter, {
      ...binding,
      path: () => `${binding.path()}[${chosen}]${key && '.'}${key}`,
      get: () => valueAt(entries()[chosen], key),
      original() {
        const preset = (binding.original() || [])[chosen];
        return preset ? valueAt(preset, key) : defaultOf(parameter) || this.get();
      },
      set: (value, more) => binding.set(
        entries().map((entry, i) => (i === chosen ? changed(entry, { [key]: value }) : entry)), more),
    }, parameter.param.label || titled(key.split('.').pop() || 'color'));
  };
  const members = schema.filter(({ path, type }) => path.startsWith(list.path) && type !== 'group');
  // The colour comes first, and is all that shows until the artist asks for more.
  const fields = members.sort((a, b) => Number(b.type === 'color') - Number(a.type === 'color')).map(entryField);
  const shown = members[0].type === 'color' ? 1 : fields.length;
  const more = make('details', { hidden: shown === fields.length }, make('summary', {}, 'More'),
    ...fields.slice(shown).map(({ element }) => element));
  const entry = make('div', { className: 'entry' }, ...fields.slice(0, shown).map(({ element }) => element), more);

  const picker = make('select', { onchange: () => select(picker.selectedIndex) });
  const add = button('Add', () => {
    const all = entries();
    const fresh = ofColors ? '#808080' : newEntry(schema, binding.path());
    chosen = ofColors ? Math.min(chosen + 1, all.length) : all.length;
    binding.set([...all.slice(0, chosen), (ofColors && all[chosen - 1]) || fresh, ...all.slice(chosen)]);
  }, { 'aria-label': `Add to ${label}` });
  const remove = button('Remove', () => binding.set(entries().filter((_, i) => i !== chosen)),
    { 'aria-label': `Remove from ${label}` });
  const colors = ofColors || list.path.endsWith('bands[]') ? strip(binding, select) : null;

  const head = framed(list, binding, label, {
    inputs: [remove, add, picker],
    show() {
      const all = entries();
      chosen = clamp(chosen, 0, Math.max(all.length - 1, 0));
      const names = all.map((one, i) => `${i + 1}. ${summaryOf(one)}`);
      if (names.join() !== Array.from(picker.options, ({ text }) => text).join()) {
        picker.replaceChildren(...names.map((name) => make('option', {}, name)));
      }
      picker.selectedIndex = chosen;
      entry.hidden = picker.disabled = remove.disabled = !all.length;
      add.disabled = all.length >= (list.param.max_items || Infinity);
      if (colors) colors.show(all, chosen);
    },
  });
  head.element.classList.add('list');
  if (colors) head.element.children[0].after(colors.element);
  head.element.append(entry);

  /** @param {string} error */
  function refresh(error) {
    const showing = [head.refresh(error), ...(entries().length ? fields : []).map((one) => one.refresh(error))];
    if (showing.slice(1 + shown).includes(true)) more.open = true;
    return showing.includes(true);
  }

  /** @param {number} index */
  function select(index) {
    chosen = index;
    refresh('');
  }

  return { element: head.element, refresh, select };
}
