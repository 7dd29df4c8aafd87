/** The card over the stage that recolours the band or storm that was touched. */

import { hslOf, parseColor } from './color.js';
import { byId, make } from './dom.js';
import { summaryOf } from './lists.js';
import { valueAt } from './recipe.js';

/** @type {(hsl: number[]) => string} */
const css = ([hue, saturation, lightness]) => `hsl(${hue}, ${saturation}%, ${lightness}%)`;

/** Sends "change" when something else is chosen. */
export class Inspector extends EventTarget {
  /**
   * @param {import('./planet.js').Planet} planet
   * @param {(list: string, index: number) => void} reveal Shows an entry's other controls.
   */
  constructor(planet, reveal) {
    super();
    this.planet = planet;
    this.reveal = reveal;
    this.list = '';
    this.index = -1;
    /** @type {HTMLInputElement[]} */
    this.sliders = ['Hue', 'Saturation', 'Lightness'].map((name, axis) => make('input', {
      type: 'range',
      max: axis ? 100 : 360,
      step: 0.5,
      title: name,
      'aria-label': name,
      oninput: () => this.recolor(true),
      onchange: () => this.recolor(false),
    }));
    byId('inspector-sliders').append(...this.sliders);
    byId('inspector-close').onclick = () => this.close();
    byId('inspector-remove').onclick = () => this.remove(this.list, this.index);
    window.addEventListener('keydown', (event) => event.key === 'Escape' && this.close());
    planet.addEventListener('open', () => this.close());
    planet.addEventListener('change', () => this.refresh());
  }

  /** @param {string} list */
  entriesOf(list) {
    return /** @type {any[]} */ ((list && valueAt(this.planet.recipe, list)) || []);
  }

  /** @param {string} list */
  indexIn(list) {
    return list === this.list ? this.index : -1;
  }

  /** @type {(list: string, index: number) => void} */
  open(list, index) {
    Object.assign(this, { list, index });
    this.refresh();
    this.reveal(list, index);
    this.dispatchEvent(new Event('change'));
  }

  close() {
    this.open('', -1);
  }

  /** @type {(list: string, index: number) => void} */
  remove(list, index) {
    this.close();
    this.planet.edit({ [list]: this.entriesOf(list).filter((_, i) => i !== index) });
  }

  get hsl() {
    return this.sliders.map(({ valueAsNumber }) => valueAsNumber);
  }

  /** @param {boolean} more */
  recolor(more) {
    const color = parseColor(css(this.hsl));
    const entries = this.entriesOf(this.list).map((entry, i) => (i === this.index ? { ...entry, color } : entry));
    this.planet.edit({ [this.list]: entries }, more);
  }

  refresh() {
    const entry = this.entriesOf(this.list)[this.index];
    byId('inspector').hidden = !entry;
    if (!entry) return;
    byId('inspector-title').textContent = summaryOf(entry);
    byId('inspector-swatch').style.background = entry.color;
    // Grey has no hue, so sliders that already give the colour stay where they are.
    if (parseColor(css(this.hsl)) !== entry.color) {
      hslOf(entry.color).forEach((value, axis) => { this.sliders[axis].valueAsNumber = value; });
    }
    const [hue, saturation, lightness] = this.hsl;
    [[0, 60, 120, 180, 240, 300, 360].map((turn) => [turn, Math.max(saturation, 45), 55]),
      [0, 100].map((end) => [hue, end, lightness]),
      [0, 50, 100].map((end) => [hue, saturation, end])].forEach((stops, axis) => {
      this.sliders[axis].style.background = `linear-gradient(to right, ${stops.map(css)})`;
    });
  }
}
