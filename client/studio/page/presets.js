/** Choosing a preset by its picture. */

import { insist } from './api.js';
import { byId, make, titled } from './dom.js';

/**
 * A released preset never changes, so its picture is kept for good.
 * @param {string} preset With its revision.
 */
async function thumbnailOf(preset) {
  const key = `thumbnail 1 ${preset}`;
  const data = localStorage.getItem(key) || (await insist('Render', {
    recipe: { preset, seed: '1', quality: 'DRAFT' },
    output: {
      projection: 'GLOBE', format: 'JPEG', width: 288, antialias: false, camera: { latitude: 18, longitude: -30 },
    },
  })).files[0].data;
  localStorage.setItem(key, data);
  return `data:image/jpeg;base64,${data}`;
}

/** @param {import('./planet.js').Planet} planet */
export function enablePresets(planet) {
  /** @type {HTMLDialogElement} */
  const dialog = byId('presets');
  byId('choose-preset').onclick = async () => {
    dialog.showModal();
    /** @type {{name: string, revision: number, summary: string}[]} */
    const all = (await insist('ListPresets')).presets;
    // A card opens the bare name, which means the newest revision.
    const presets = all.filter(
      (one) => !all.some(({ name, revision }) => name === one.name && revision > one.revision));
    const pictures = presets.map(() => make('img', { alt: '' }));
    byId('preset-cards').replaceChildren(...presets.map(({ name, summary }, i) => make('button', {
      className: 'card',
      'data-preset': name,
      title: summary,
      onclick() {
        dialog.close();
        planet.grow({ preset: name, seed: '1', quality: planet.recipe.quality }, {});
      },
    }, pictures[i], make('strong', {}, titled(name)), make('small', {}, summary))));
    // One at a time, and only while they are being looked at.
    for (let i = 0; i < presets.length && dialog.open; i += 1) {
      pictures[i].src = await thumbnailOf(`${presets[i].name}@${presets[i].revision}`).catch(() => '');
    }
  };
}
