/** Files that are dropped on the page, or chosen: recipes to open, and pictures to take colours from. */

import { insist } from './api.js';
import { byId } from './dom.js';
import { pictureOf } from './fields.js';
import { complain, tell } from './notices.js';

/**
 * @param {import('./planet.js').Planet} planet
 * @param {File} file
 */
async function take(planet, file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isJpeg = first === 0xff && second === 0xd8;
  const recipe = !isJpeg && await insist('ReadRecipe', file).catch((error) => {
    if (error.message.includes('holds no recipe')) return null;
    throw new Error(error.message.replace(/^file/, () => file.name));
  });
  if (recipe) return planet.grow(recipe);
  const picture = await pictureOf(file);
  if ('solid' in planet.recipe) return planet.edit({ 'solid.biome_table': picture });
  await planet.transform({ colors_from: picture });
  return tell(`Took the colours of ${file.name}.`);
}

/** @param {import('./planet.js').Planet} planet */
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
