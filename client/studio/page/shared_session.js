/** One session on the server, and the edits that have yet to reach it. */

import { call, insist, link } from './api.js';
import { withSparseGroups } from './catalog.js';
import { sleep } from './dom.js';
import { changed, differences, same, valueAt, withPictures } from './recipe.js';

/**
 * @typedef {object} Edit
 * @property {any} value
 * @property {any} replaces What this artist saw there. If the server has anything else, somebody
 *     has changed it, and the edit waits for this artist's word.
 * @property {any} [sent] A value that the server may have taken without our hearing of it.
 */

/**
 * @typedef {object} Listener
 * @property {() => void} changed
 * @property {(paths: string[]) => void} changedElsewhere
 * @property {(reason: string) => void} cannotSettle
 * @property {(message: string, paths: string[]) => void} refused
 */

export class SharedSession {
  /**
   * @param {any} state A Session message.
   * @param {Listener} listener
   */
  constructor(state, listener) {
    this.state = state;
    this.listener = listener;
    /** @type {string} */
    this.name = state.name;
    /** @type {Map<string, Edit>} Stored, so that it outlasts a reload. */
    this.unsent = new Map(JSON.parse(sessionStorage.getItem(`unsent 1 ${this.name}`) || '[]'));
    this.sending = false;
    /** Set by a refusal that does not say which edit is at fault. */
    this.oneByOne = false;
    this.playing = state.state === 'PLAYING';
    /** Whether its weather holds traces of edits made while it played. */
    this.unsettled = false;
    /** Whether anybody else has been seen to edit it. */
    this.shared = false;
    /** Cleared if simulating it again would take more than the server allows. */
    this.canSettle = true;
    /** Whether the server has yet to simulate the weather again for an edit. */
    this.regrowing = false;
    /** @type {Promise<unknown>} Edits wait for it. */
    this.gate = Promise.resolve();
    this.adopt(state);
  }

  /** With the unsent edits. */
  get recipe() {
    return changed(this.state.recipe,
      Object.fromEntries([...this.unsent].map(([path, edit]) => [path, edit.value])));
  }

  get conflicts() {
    return [...this.unsent].filter(([path, edit]) => !same(this.stored(path), edit.replaces))
      .map(([path]) => path);
  }

  /** Whether an edit makes the planet what it would be had it always had the new values. */
  get settles() {
    return this.canSettle && !this.playing;
  }

  /** @param {any} frame */
  observe({ playing = false, unsettled = false, revision }) {
    this.playing = playing;
    if (Number(revision) < Number(this.state.revision)) return;
    this.unsettled = unsettled && !(this.settles && this.unsent.size);
    this.regrowing = false;
  }

  /** @param {string} path */
  stored(path) {
    return valueAt(this.state.recipe, path);
  }

  /**
   * @param {import('./recipe.js').Changes} changes
   * @param {import('./recipe.js').Changes} replaced
   */
  edit(changes, replaced) {
    for (const [path, value] of Object.entries(changes)) {
      this.unsent.set(path, { replaces: replaced[path], ...this.unsent.get(path), value });
    }
    this.publish();
  }

  /** @param {boolean} keepMine */
  settleConflicts(keepMine) {
    for (const path of this.conflicts) {
      const { value } = /** @type {Edit} */ (this.unsent.get(path));
      if (keepMine) this.unsent.set(path, { value, replaces: this.stored(path) });
      else this.unsent.delete(path);
    }
    this.publish();
  }

  /** So that what is saved or exported is what the controls show. */
  async allSent() {
    while (this.sending && !link.trouble) await sleep(20);
    if (this.unsent.size) throw new Error('Some edits have not reached the server yet.');
  }

  async refresh() {
    const state = await insist('GetSession', { name: this.name });
    if (Number(state.revision) < Number(this.state.revision)) return;
    const news = Object.keys(differences(this.state.recipe, withSparseGroups(state.recipe)));
    const theirs = news.filter((path) => !this.unsent.has(path));
    if (theirs.length) {
      this.shared = true;
      this.listener.changedElsewhere(theirs);
    }
    this.adopt(state);
    this.publish();
  }

  /** @param {any} state */
  adopt(state) {
    if (Number(state.revision) >= Number(this.state.revision)) {
      this.state = { ...state, recipe: withSparseGroups(state.recipe) };
    }
    for (const [path, edit] of this.unsent) {
      if ('sent' in edit && same(this.stored(path), edit.sent)) edit.replaces = edit.sent;
      if (same(this.stored(path), edit.value)) this.unsent.delete(path);
    }
  }

  publish() {
    try {
      sessionStorage.setItem(`unsent 1 ${this.name}`, JSON.stringify([...this.unsent]));
    } catch (tooLarge) {
      sessionStorage.removeItem(`unsent 1 ${this.name}`);
    }
    if (!this.sending) this.sendAll();
    this.listener.changed();
  }

  async sendAll() {
    this.sending = true;
    for (;;) {
      await this.gate;
      const { conflicts } = this;
      const paths = [...this.unsent.keys()].filter((path) => !conflicts.includes(path))
        .slice(0, this.oneByOne ? 1 : undefined);
      if (!paths.length) break;
      await this.send(paths).catch((error) => this.recover(error, paths));
      this.publish();
    }
    this.sending = this.oneByOne = false;
  }

  /** @param {string[]} paths */
  async send(paths) {
    const edits = paths.map((path) => /** @type {Edit} */ (this.unsent.get(path)));
    for (const edit of edits) edit.sent = edit.value;
    const changes = Object.fromEntries(paths.map((path, i) => [path, edits[i].value]));
    const recipe = changed({}, changes);
    // The reply leaves the pictures out. If the etag matches, they are these.
    const expected = changed(this.state.recipe, changes);
    // JSON has a mask in camel case.
    const mask = paths.map((path) => `recipe.${path}`.replace(/_(.)/g, (_, c) => c.toUpperCase()));
    const settle = this.settles;
    const state = await call('UpdateSession', {
      session: { name: this.name, etag: this.state.etag, recipe }, update_mask: mask.join(), settle,
    });
    this.regrowing = settle && !state.on_gpu;
    state.recipe = withPictures(state.recipe, expected);
    paths.forEach((path, i) => {
      const latest = this.unsent.get(path);
      if (latest === edits[i]) this.unsent.delete(path);
      else if (latest) latest.replaces = valueAt(state.recipe, path);
    });
    this.adopt(state);
  }

  /**
   * @param {import('./api.js').CallError} error
   * @param {string[]} paths
   */
  async recover(error, paths) {
    if (error.code === 'ABORTED') {
      await this.refresh().catch(() => sleep(500));
    } else if (this.settles && /--max-(cost|steps)/.test(error.message)) {
      this.canSettle = false;
      this.listener.cannotSettle(error.message);
    } else if (error.code === 'INVALID_ARGUMENT') {
      const { message } = error;
      const named = paths.filter((path) => message.startsWith(path));
      if (!named.length && paths.length > 1) {
        this.oneByOne = true;
        return;
      }
      // A value that has changed since it was sent gets its own try.
      const refused = (named.length ? named : paths).filter((path) => {
        const edit = this.unsent.get(path);
        return edit && same(edit.sent, edit.value);
      });
      for (const path of refused) this.unsent.delete(path);
      if (refused.length) this.listener.refused(message, refused);
    } else {
      // The edit is good, so it is kept until the server can take it.
      if (!error.unheard) this.listener.refused(error.message, []);
      await sleep(error.unheard ? 500 : 5000);
    }
  }
}
