/** The planet being worked on: its session, what its preset would give, and its history. */

import { call, insist } from './api.js';
import { generatorOf, isGenerator } from './catalog.js';
import { tell } from './notices.js';
import { differences, request, valueAt } from './recipe.js';
import { SharedSession } from './shared_session.js';

/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {import('./recipe.js').Changes} Changes */
/** @typedef {{name: string, recipe: Recipe}} Place A session, and how to make it again. */
/** @typedef {{before: Changes, after: Changes} | {from: Place, to: Place}} UndoStep */

/**
 * Sends "change" whenever anything shows differently, "edit" before an edit goes to the server, and
 * "open" when there is another session.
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
    this.growing = false;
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
    this.base = base;
    this.announce();
  }

  /** What the artist has changed, seeds included. */
  get edits() {
    const { preset, seed, seeds, ...rest } = this.base;
    const unseeded = Object.fromEntries(Object.keys(seeds || {}).map((layer) => [layer, '0']));
    return differences({ ...rest, preset, seed, seeds: unseeded }, this.recipe);
  }

  /** @param {any} state A Session message. */
  show(state) {
    const left = this.session;
    const session = new SharedSession(state, {
      changed: () => this.announce(),
      changedElsewhere: (paths) => tell(`Another artist changed ${paths.slice(0, 3).join(', ')}.`),
      refused: (message, paths) => {
        const last = this.done[this.done.length - 1];
        if (last && 'after' in last && paths.some((path) => path in last.after)) this.done.pop();
        this.error = message;
        this.announce('refusal');
      },
    });
    this.session = session;
    this.error = '';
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
   * @param {boolean} [undoable]
   */
  async open(get, undoable = true) {
    if (this.growing) {
      tell('A planet is still being simulated; try again in a moment.');
      return;
    }
    this.growing = true;
    this.announce();
    try {
      const state = await get();
      if (undoable && this.session) {
        this.record({ from: { name: this.session.name, recipe: this.recipe }, to: state });
      }
      this.show(state);
    } catch (error) {
      this.error = /** @type {Error} */ (error).message;
      this.announce('refusal');
    } finally {
      this.growing = false;
      this.announce();
    }
  }

  /** @param {Recipe} recipe */
  async create(recipe) {
    const state = await insist('CreateSession', { session: { recipe }, request_id: crypto.randomUUID() });
    this.own.set(state.name, state.step);
    return state;
  }

  /** @param {Recipe} recipe */
  grow(recipe) {
    return this.open(() => this.create(recipe));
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
    });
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
    const last = this.done[this.done.length - 1];
    if (this.inGesture && last && 'after' in last && paths.every((path) => path in last.after)) {
      Object.assign(last.after, changes);
    } else {
      this.record({ before, after: { ...changes } });
    }
    this.inGesture = more;
    this.apply(changes, before);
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
    if ('after' in step) {
      this.apply(back ? step.before : step.after, back ? step.after : step.before);
    } else {
      const { name, recipe } = back ? step.from : step.to;
      this.open(() => insist('GetSession', { name }).catch(() => this.create(recipe)), false);
    }
  }
}
