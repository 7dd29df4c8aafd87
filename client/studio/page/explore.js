/** A grid of variations of the present planet, to choose the next from. */

import { byId, make, titled } from './dom.js';
import { complain } from './notices.js';
import { draftOf, fetchPictures } from './pictures.js';
import { locksFor, varied } from './variation.js';

const VARIATIONS = 8;
const THUMBNAIL_PIXELS = 280;

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./view.js').View} view
 */
export function enableExplore(planet, view) {
  /** @type {HTMLDialogElement} */
  const dialog = byId('explore');
  // Two at a time, so that the server draws one while the other travels.
  const lanes = [crypto.randomUUID(), crypto.randomUUID()];
  const pictures = Array.from({ length: VARIATIONS }, () => make('img', { alt: '' }));
  /** @type {import('./recipe.js').Recipe[]} */
  let recipes = [];
  let seed = 0;
  let drawing = new AbortController();

  const cards = pictures.map((picture, i) => make('button', {
    className: 'card',
    'aria-label': `Take variation ${i + 1}`,
    onclick() {
      dialog.close();
      planet.transform(recipes[i]).catch(complain);
    },
  }, picture));
  byId('variations').append(...cards);

  /** @type {() => string[]} */
  const locked = () => Array.from(byId('locks').querySelectorAll(':checked'), ({ value }) => value);

  function redraw() {
    drawing.abort();
    drawing = new AbortController();
    const { signal } = drawing;
    const wish = { amount: byId('wildness').valueAsNumber, locked: locked() };
    recipes = cards.map((_, i) => varied(planet.schema, planet.recipe, { ...wish, seed: seed + i }));
    for (const card of cards) card.disabled = true;
    byId('explore-error').textContent = '';
    const camera = { ...view.camera, zoom: 0.96 };
    const output = { projection: 'GLOBE', format: 'JPEG', width: THUMBNAIL_PIXELS, antialias: false, camera };
    lanes.forEach(async (lane, first) => {
      for (let i = first; i < VARIATIONS && !signal.aborted; i += lanes.length) {
        const source = { recipe: draftOf(recipes[i]) };
        await fetchPictures(source, output, { lane, signal }).then(({ maps }) => {
          if (signal.aborted) return;
          pictures[i].src = maps.COLOR.image.src;
          cards[i].disabled = false;
        }, (error) => {
          if (!signal.aborted) byId('explore-error').textContent = error.message;
        });
      }
    });
  }

  function shuffle() {
    seed = Math.floor(Math.random() * 2 ** 30);
    redraw();
  }

  byId('open-explore').onclick = () => {
    const before = locked();
    const order = ['palette', 'bands', 'storms', 'land', 'rings'];
    const locks = [...locksFor(planet.schema, planet.recipe)].sort((a, b) => order.indexOf(a) - order.indexOf(b));
    byId('locks').replaceChildren(...locks.map((value) => make('label', { className: 'chip' },
      make('input', { type: 'checkbox', value, checked: before.includes(value) }), make('span', {}, titled(value)))));
    for (const picture of pictures) picture.removeAttribute('src');
    dialog.showModal();
    shuffle();
  };
  byId('explore-more').onclick = shuffle;
  byId('wildness').onchange = byId('locks').onchange = redraw;
  dialog.addEventListener('close', () => drawing.abort());
}
