/** The planet being worked on: its session, what its preset would give, and its history. */

import { call, insist } from './api.js';
import { generatorOf, isGenerator, withSparseGroups } from './catalog.js';
import { titled } from './dom.js';
import { tell } from './notices.js';
import { differences, request, same, valueAt } from './recipe.js';
import { SharedSession } from './shared_session.js';

/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {import('./recipe.js').Changes} Changes */
/** @typedef {{name: string, recipe: Recipe}} Place A session, and how to make it again. */
/** @typedef {{title?: string, item?: string}} Saved A planet's name, and its last gallery item. */
/**
 * @typedef {{before?: Changes, after?: Changes, from?: Place, to?: Place}} UndoStep An edit, a move to
 *     another session, or an edit with a copy of the session as it was, which undo moves to.
 */

/**
 * Sends "change" whenever anything shows differently, "edit" before an edit goes to the server, and
 * "open" when there is another session, "coming" while that is being simulated, and "save".
 */
export class Planet extends EventTarget {
  /** @param {import('./recipe.js').Parameter[]} schema */
  constructor(schema) {
    super();
    this.schema = schema;
    /** @type {SharedSession} */
    this.session = /** @type {any} */ (null);
    /** @type {Recipe} */
    this.recipe = {};
    /** @type {Recipe} What the preset and the seeds give. */
    this.base = {};
    /** @type {UndoStep[]} */
    this.done = [];
    /** @type {UndoStep[]} */
    this.undone = [];
    /** While true, edits of the same values are one undo step. */
    this.inGesture = false;
    /** The last refusal, which starts with the path at fault. */
    this.error = '';
    /** What is being done while another session is on its way. */
    this.growing = '';
    /** @type {Recipe|null} That session's recipe, once it is known. */
    this.coming = null;
    /** @type {Saved} */
    this.saved = {};
    /** Whether the session is another planet than the last, and not the same work carried on. */
    this.isNewWork = true;
    /** @type {Set<string>} Copies that are kept only for undo. */
    this.copies = new Set();
    window.addEventListener('pagehide', () => this.copies.forEach((name) => (
      call('DeleteSession', { name }, { keepalive: true }).catch(() => {}))));
    /** @type {Map<string, string>} Sessions that this page made, with their first steps. */
    this.own = new Map();
    this.baseKey = '';
  }

  /** @param {string} [type] */
  announce(type = 'change') {
    if (this.session) this.recipe = this.session.recipe;
    this.dispatchEvent(new Event(type));
    if (this.session) this.updateBase();
  }

  async updateBase() {
    const { preset, seed, seeds } = this.recipe;
    const recipe = { preset, seed, seeds, ...(preset ? {} : { [generatorOf(this.recipe) || '']: {} }) };
    const key = JSON.stringify(recipe);
    if (key === this.baseKey) return;
    this.baseKey = key;
    const base = await insist('ResolveRecipe', { recipe }).catch(() => this.recipe);
    if (key !== this.baseKey) return;
    this.base = withSparseGroups(base);
    this.announce();
  }

  /** What the artist has changed, seeds included. */
  get edits() {
    const { preset, seed, seeds, ...rest } = this.base;
    const unseeded = Object.fromEntries(Object.keys(seeds || {}).map((layer) => [layer, '0']));
    return differences({ ...rest, preset, seed, seeds: unseeded }, this.recipe);
  }

  get title() {
    const { preset = 'planet', seed } = this.recipe;
    return this.saved.title || `${titled(preset.split('@')[0])} ${seed}`;
  }

  /** @param {Saved} saved */
  remember(saved) {
    this.saved = saved;
    if (saved.title) localStorage.setItem(`saved 1 ${this.session.name}`, JSON.stringify(saved));
  }

  /** @param {string} error Starts with the path at fault. */
  refuse(error) {
    this.error = error;
    this.announce('refusal');
  }

  /**
   * @param {any} state A Session message.
   * @param {Saved} [saved] Unless given, the session carries on the present work.
   */
  show(state, saved) {
    const left = this.session;
    const session = new SharedSession(state, {
      changed: () => this.announce(),
      changedElsewhere: (paths) => {
        // Undo must not move to a copy, and leave the other artist behind.
        for (const step of this.done) if (step.after) step.from = step.to = undefined;
        tell(`Another artist changed ${paths.slice(0, 3).join(', ')}.`);
      },
      cannotSettle: (reason) => tell(`Edits now show only as the weather moves on, until Restart: ${reason}.`, true),
      refused: (message, paths) => {
        const last = this.done[this.done.length - 1];
        if (last && paths.some((path) => path in (last.after || {}))) this.done.pop();
        this.refuse(message);
      },
    });
    this.session = session;
    this.error = '';
    this.coming = null;
    this.copies.delete(state.name);
    this.isNewWork = Boolean(saved);
    this.remember(JSON.parse(localStorage.getItem(`saved 1 ${state.name}`) || 'null') || saved || this.saved);
    history.replaceState(null, '', `?session=${encodeURIComponent(state.name.split('/')[1])}`);
    this.announce('open');
    session.publish();
    if (left && left.name !== session.name) this.leave(left).catch(() => {});
  }

  /**
   * Browsing must not fill the server. Undo can make an untouched session again.
   * @param {SharedSession} session
   */
  async leave({ name, unsent }) {
    if (!this.own.has(name)) return;
    const { revision, step } = await call('PauseSession', { name });
    if (revision === '1' && step === this.own.get(name) && !unsent.size) await call('DeleteSession', { name });
  }

  /**
   * Moves to the session that `get` gives, in a way that can be undone.
   * @param {() => Promise<any>} get
   * @param {{undoable?: boolean, saved?: Saved, doing?: string}} [how] For `saved`, see `show`.
   */
  async open(get, how = {}) {
    const { undoable = true, saved, doing = 'Simulating the planet' } = how;
    if (this.growing) {
      tell('A planet is still being simulated; try again in a moment.');
      return;
    }
    this.growing = doing;
    this.announce();
    try {
      const state = await get();
      if (undoable && this.session) this.record({ from: this.place, to: state });
      this.show(state, saved);
    } catch (error) {
      this.coming = null;
      this.refuse(/** @type {Error} */ (error).message);
    } finally {
      this.growing = '';
      this.announce();
    }
  }

  /** @returns {Place} */
  get place() {
    return { name: this.session.name, recipe: this.recipe };
  }

  /** @param {Recipe} recipe Call within `open`. */
  async create(recipe) {
    this.coming = recipe;
    this.announce('coming');
    const state = await insist('CreateSession', { session: { recipe }, request_id: crypto.randomUUID() });
    this.own.set(state.name, state.step);
    return state;
  }

  /**
   * @param {Recipe} recipe
   * @param {Saved} [saved]
   */
  grow(recipe, saved) {
    return this.open(() => this.create(recipe), { saved });
  }

  /**
   * The same preset and edits from another seed, which may draw another kind of planet.
   * @param {string} seed
   */
  reseed(seed) {
    const { preset } = this.recipe;
    const { edits } = this;
    return this.open(async () => {
      const kind = generatorOf(preset ? await insist('ResolveRecipe', { recipe: { preset, seed } }) : this.recipe);
      const kept = Object.entries(edits).filter(([path]) => (
        path.startsWith(`${kind}.`) || !isGenerator(path.split('.')[0])));
      return this.create(request({ preset, [kind || '']: {} }, { ...Object.fromEntries(kept), seed }));
    }, { saved: {} });
  }

  /**
   * @param {Changes} changes
   * @param {boolean} [more] Whether this is part of a drag that goes on.
   */
  edit(changes, more = false) {
    const paths = Object.keys(changes);
    if (!paths.length) return;
    if (this.schema.some(({ path, param }) => param.fixed && paths.includes(path.replace('[]', '')))) {
      if (!more) this.grow(request({ ...this.recipe, steps: '0' }, changes));
      return;
    }
    const before = Object.fromEntries(paths.map((path) => [path, valueAt(this.recipe, path)]));
    const { after = {} } = this.done[this.done.length - 1] || {};
    if (this.inGesture && paths.every((path) => path in after)) {
      Object.assign(after, changes);
    } else if (same(before, changes)) {
      this.error = '';
      this.announce();
      return;
    } else {
      this.record(this.keepingWeather({ before, after: { ...changes } }));
    }
    this.inGesture = more;
    this.apply(changes, before);
  }

  /**
   * No recipe gives weather that was edited while it played, so undo needs a copy of it.
   * @param {UndoStep} step
   */
  keepingWeather(step) {
    const { session, place } = this;
    if (!session.unsettled || !session.settles || session.shared) return step;
    session.unsettled = false;
    session.gate = call('ForkSession', { name: session.name }).then(({ name }) => {
      this.copies.add(name);
      step.from = { ...place, name };
      step.to = { ...place, recipe: request(place.recipe, step.after || {}) };
    }, () => {});
    return step;
  }

  /**
   * Has the server work out an edit, such as a new seed for a layer or colours from a picture.
   * @param {Recipe} order
   */
  async transform(order) {
    const { recipe } = this;
    this.edit(differences(recipe, await insist('ResolveRecipe', { recipe: { ...recipe, ...order } })));
  }

  /**
   * @param {Changes} changes
   * @param {Changes} replaced
   */
  apply(changes, replaced) {
    this.error = '';
    this.announce('edit');
    this.session.edit(changes, replaced);
  }

  /** @param {UndoStep} step */
  record(step) {
    this.done = [...this.done.slice(-199), step];
    this.undone = [];
  }

  /** @param {boolean} back */
  travel(back) {
    const step = !this.growing && (back ? this.done : this.undone).pop();
    if (!step) return;
    (back ? this.undone : this.done).push(step);
    this.inGesture = false;
    const { before = {}, after = {}, from, to } = step;
    const place = back ? from : to;
    if (place) {
      const again = () => this.create(place.recipe);
      this.open(() => insist('GetSession', { name: place.name }).catch(again),
        { undoable: false, saved: step.after ? undefined : {} });
    } else {
      this.apply(back ? before : after, back ? after : before);
    }
  }
}
