/** Files that are dropped on the page, or chosen: recipes to open, and pictures to put to some use. */

import { call, insist } from './api.js';
import { byId, make } from './dom.js';
import { pictureOf } from './fields.js';
import { complain, tell } from './notices.js';

/** @typedef {import('./planet.js').Planet} Planet */
/** @typedef {{name: string, data: string}} Picture An Image message. */

/** @type {(file: {name: string}) => string} */
const stemOf = ({ name }) => name.replace(/\.[^.]*$/, '');

/** @type {(planet: Planet, map: Picture) => Promise<void>} */
function fit(planet, map) {
  return planet.open(async () => {
    const recipe = await call('FitRecipe', { map }).catch((error) => {
      if (!error.message.includes('where a map is 2:1')) throw error;
      tell(`${map.name} is not twice as wide as it is high, so it is stretched round the planet.`);
      return call('FitRecipe', { map: { ...map, layout: 'PANORAMA' } });
    });
    return planet.create(recipe);
  }, { saved: { title: stemOf(map) }, doing: `Fitting a planet to ${map.name}` });
}

/**
 * @type {{name: string, title: string, summary: string, suits: (recipe: object) => boolean,
 *     use: (planet: Planet, picture: Picture) => unknown}[]}
 */
const USES = [{
  name: 'fit',
  title: 'Make a planet like it',
  summary: 'For a giant\u2019s map, real or painted: its bands, colours and storms become a new recipe.',
  suits: () => true,
  use: fit,
}, {
  name: 'colors',
  title: 'Take its colours',
  summary: 'This planet keeps its shapes, and takes the palette.',
  suits: (recipe) => !('solid' in recipe),
  use: (planet, picture) => planet.transform({ colors_from: picture }),
}, {
  name: 'clouds',
  title: 'Swirl it as clouds',
  summary: 'This planet\u2019s winds stir the picture itself, which stays in the recipe.',
  suits: (recipe) => 'gas_giant' in recipe,
  use: (planet, picture) => planet.edit({ 'gas_giant.clouds.source': [picture] }),
}, {
  name: 'biomes',
  title: 'Colour the land from it',
  summary: 'As a biome table: dry to wet across, and sea to peaks upward.',
  suits: (recipe) => 'solid' in recipe,
  use: (planet, picture) => planet.edit({ 'solid.biome_table': picture }),
}];

/**
 * @param {Planet} planet
 * @param {File} file
 * @param {(() => unknown)|null} reopen Set if the picture holds a recipe.
 */
async function askUse(planet, file, reopen) {
  /** @type {HTMLDialogElement} */
  const dialog = byId('use');
  const picture = await pictureOf(file);
  const own = { name: 'open', title: 'Open its planet', summary: 'It holds the recipe that drew it.' };
  const uses = [...(reopen ? [{ ...own, use: reopen }] : []), ...USES.filter(({ suits }) => suits(planet.recipe))];
  byId('use-heading').textContent = `What is ${file.name} for?`;
  /** @type {HTMLImageElement} */
  const preview = byId('use-preview');
  // A browser cannot show every picture that the server reads.
  Object.assign(preview, { hidden: true, onload: () => { preview.hidden = false; } });
  preview.src = `data:${file.type};base64,${picture.data}`;
  byId('uses').replaceChildren(...uses.map(({ name, title, summary, use }) => make('button', {
    'data-use': name,
    onclick() {
      dialog.close();
      Promise.resolve(use(planet, picture)).catch(complain);
    },
  }, make('strong', {}, title), make('small', {}, summary))));
  if (!dialog.open) dialog.showModal();
}

/**
 * @param {Planet} planet
 * @param {File} file
 */
async function take(planet, file) {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  const isPng = start === '\x89PNG';
  if (['\xff\xd8', 'RIFF', 'II*\0', 'MM\0*'].some((magic) => start.startsWith(magic))) {
    return askUse(planet, file, null);
  }
  const recipe = await insist('ReadRecipe', file).catch((error) => {
    if (error.message.includes('holds no recipe')) return null;
    throw new Error(error.message.replace(/^file/, () => file.name));
  });
  const reopen = recipe && (() => planet.grow(recipe, { title: stemOf(file) }));
  return reopen && !isPng ? reopen() : askUse(planet, file, reopen);
}

/** @param {Planet} planet */
export function enableFiles(planet) {
  /** @type {HTMLInputElement} */
  const chooser = byId('file');
  /** @param {FileList|null} files */
  const takeFirst = (files) => files && files.length && take(planet, files[0]).catch(complain);
  byId('open-file').onclick = () => chooser.click();
  chooser.onchange = async () => {
    await takeFirst(chooser.files);
    chooser.value = '';
  };
  window.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add('dropping');
  };
  window.ondragleave = () => document.body.classList.remove('dropping');
  window.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove('dropping');
    takeFirst(event.dataTransfer && event.dataTransfer.files);
  };
}
