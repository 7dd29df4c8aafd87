/** Saved planets, and the sessions that are alive on the server. */

import { call, insist } from './api.js';
import { button, byId, make, titled } from './dom.js';
import { tell } from './notices.js';
import { checkInput, fill, readName } from './typed.js';

/** @param {any} planet A GalleryItem or a Session. */
function detailsOf({ preset = 'custom', seed = 0, step = 0 }) {
  return `${titled(preset.split('@')[0])} \u00b7 seed ${seed}${Number(step) ? ` \u00b7 step ${step}` : ''}`;
}

/**
 * Asks for a title until `save` accepts one, or the artist gives up.
 * @param {string} heading
 * @param {string} suggestion
 * @param {(title: string) => Promise<unknown>} save
 */
function askTitle(heading, suggestion, save) {
  byId('save-heading').textContent = heading;
  byId('save-error').textContent = '';
  fill(byId('save-title'), suggestion);
  byId('save-form').onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    byId('save-submit').disabled = true;
    await save(byId('save-title').value).then(() => byId('save-dialog').close(), (error) => {
      byId('save-error').textContent = error.message;
    });
    byId('save-submit').disabled = false;
  };
  byId('save-dialog').showModal();
  byId('save-title').select();
}

/** @param {import('./planet.js').Planet} planet */
export function enableGallery(planet) {
  /** @type {HTMLDialogElement} */
  const dialog = byId('gallery');
  /** @param {Error} error */
  const fail = (error) => { byId('gallery-error').textContent = error.message; };

  /** @type {(action: string, name: string, saved?: import('./planet.js').Saved) => Promise<void>} */
  const open = (action, name, saved = {}) => {
    dialog.close();
    return planet.open(async () => {
      const state = await call(action, { name });
      if (name.startsWith('gallery/')) planet.own.set(state.name, state.step);
      return state;
    }, { saved });
  };

  /** @type {(action: string, name: string, what: string) => HTMLElement} It asks once more. */
  const deleter = (action, name, what) => {
    const element = button('Delete', () => {
      if (element.classList.toggle('bad')) element.textContent = 'Really?';
      else call(action, { name }).then(list).catch(fail);
    }, {
      'aria-label': `Delete ${what}`,
      disabled: name === planet.session.name,
      onblur: () => Object.assign(element, { className: '', textContent: 'Delete' }),
    });
    return element;
  };

  /** @param {any} item */
  const fork = (item) => askTitle('Fork as', `${item.title} copy`, async (title) => {
    const state = await call('ForkSession', { name: item.name });
    const copy = await call('CreateGalleryItem', { session: state.name, title }).catch(async (error) => {
      await call('DeleteSession', { name: state.name });
      throw error;
    });
    await open('GetSession', state.name, { title, item: copy.name });
  });

  /** @param {any} item */
  const card = (item) => make('div', { className: 'saved' },
    make('button', {
      className: 'card',
      onclick: () => open('ForkSession', item.name, { title: item.title, item: item.name }),
    }, make('img', { alt: '', src: `data:image/jpeg;base64,${item.thumbnail}` }),
    make('strong', {}, item.title), make('small', {}, detailsOf(item))),
    make('div', { className: 'row' }, button('Fork', () => fork(item), { 'aria-label': `Fork ${item.title}` }),
      deleter('DeleteGalleryItem', item.name, item.title)));

  /** @param {any} session */
  const row = (session) => make('li', { className: 'row' },
    make('span', {}, detailsOf(session), session.name === planet.session.name ? ' (open now)' : ''),
    make('small', {}, new Date(session.create_time).toLocaleString()),
    button('Open', () => open('GetSession', session.name)),
    button('Fork', () => open('ForkSession', session.name)),
    deleter('DeleteSession', session.name, 'the session'));

  async function list() {
    const { items = [] } = await insist('ListGalleryItems');
    const { sessions = [] } = await insist('ListSessions');
    byId('gallery-error').textContent = '';
    byId('gallery-empty').hidden = items.length > 0;
    byId('gallery-cards').replaceChildren(...items.reverse().map(card));
    byId('session-rows').replaceChildren(...sessions.reverse().map(row));
  }

  byId('open-gallery').onclick = () => {
    dialog.showModal();
    list().catch(fail);
  };
  checkInput(byId('save-title'), 'Name', readName);
  byId('save').onclick = () => askTitle('Save to the gallery', planet.title, async (title) => {
    await planet.session.allSent();
    const { name } = await call('CreateGalleryItem', { session: planet.session.name, title });
    planet.remember({ title, item: name });
    planet.announce('save');
    planet.announce();
    tell(`Saved \u201c${title}\u201d.`);
  });
}
