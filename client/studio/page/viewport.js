/**
 * Decides what to ask the server for next, one thing at a time, so that a slow link skips frames.
 * An edit gets a quick frame, or a draft if the weather must be simulated again. A moving view is
 * drawn in the browser. Once all is still, a sharp frame comes, and then the textures for the next
 * move.
 */

import { call } from './api.js';
import { byId, sleep } from './dom.js';
import { complain, tell } from './notices.js';
import { decoded, draftOf, fetchPictures, formatFor } from './pictures.js';
import { clamp } from './recipe.js';
import { Screen } from './screen.js';
import { LARGE, SMALL, fetchMaps, missingDetail } from './textures.js';
import { View } from './view.js';

const QUICK_MILLISECONDS = 120;
const FEWEST_PIXELS = 512 * 384;
const MOST_PIXELS = 2000 * 2000;
const REST_MILLISECONDS = 180;
// Longer, as a simulation that an edit interrupts is wasted.
const DRAFT_REST_MILLISECONDS = 350;

/** @typedef {import('./api.js').Options} Options */

/**
 * @typedef {object} Job
 * @property {(options: Options) => Promise<void>} run
 * @property {string} [key] If set, the job is dropped as soon as one with another key is wanted.
 */

/** Sends "frame" when the session's step, revision or storms may have changed. */
export class Viewport extends EventTarget {
  /**
   * @param {import('./planet.js').Planet} planet
   * @param {boolean} software Whether the server draws on a CPU.
   */
  constructor(planet, software) {
    super();
    this.planet = planet;
    this.density = software ? 1 : window.devicePixelRatio;
    this.view = new View();
    this.screen = new Screen();
    /** @type {any} The session's last frame, without its picture. */
    this.frame = null;
    /** Whether the session has changed in a way that its revision does not tell. */
    this.outdated = true;
    this.movedAt = 0;
    this.editedAt = 0;
    this.drawing = false;
    this.quickPixels = FEWEST_PIXELS;
    /** Counts edits, to tell one draft from another. */
    this.edits = 0;

    const stage = byId('stage');
    new ResizeObserver(() => {
      this.view.resize([stage.clientWidth, stage.clientHeight]);
      this.moved();
    }).observe(stage);
    for (const type of ['edit', 'coming', 'refusal']) {
      planet.addEventListener(type, () => {
        this.edits += 1;
        this.editedAt = performance.now();
      });
    }
    for (const type of ['coming', 'open']) planet.addEventListener(type, () => { this.screen.textures = null; });
    planet.addEventListener('open', () => {
      this.frame = null;
      this.refresh();
    });
    this.run();
  }

  /** Call after playing, pausing or stepping. */
  refresh() {
    this.outdated = true;
  }

  /** Call after changing the view. */
  moved() {
    this.movedAt = performance.now();
    if (this.drawing) return;
    this.drawing = true;
    requestAnimationFrame((start) => {
      this.drawing = false;
      if (!this.screen.canDraw(this.view)) return;
      this.screen.draw(this.view, this.planet.recipe, 'local');
      this.movedAt = performance.now();
      requestAnimationFrame((end) => this.screen.keepPace(end - start));
    });
  }

  async run() {
    // A call cancels the last in its lane on the server too.
    const lane = crypto.randomUUID();
    for (;;) {
      const job = this.nextJob();
      if (!job) {
        await sleep(10);
        continue;
      }
      const abort = new AbortController();
      const watch = setInterval(() => job.key && job.key !== (this.nextJob() || {}).key && abort.abort(), 10);
      const { session } = this.planet;
      // A session that has just been left may have been deleted.
      await job.run({ lane, signal: abort.signal }).catch((error) => (
        session === this.planet.session ? this.recover(error) : undefined));
      clearInterval(watch);
    }
  }

  /** Equal for the same session at the same revision and step. */
  get version() {
    const { revision = 0, step = 0 } = this.frame || {};
    return `${this.planet.session.name} ${revision} ${step}`;
  }

  /** @returns {Job|null} */
  nextJob() {
    const { planet, view, screen: { shown, textures } } = this;
    if (document.hidden || (planet.growing && !planet.coming) || !(planet.session || planet.coming)) return null;
    const now = performance.now();
    const moving = now - this.movedAt < REST_MILLISECONDS;
    const local = view.wrapsMap || (moving && this.screen.canDraw(view));
    if (planet.coming || planet.session.regrowing) return this.jobWhileSimulating(local, moving);

    const { unsent, conflicts, state } = planet.session;
    if (this.outdated || !this.frame) return this.preview('quick', !local);
    if (unsent.size > conflicts.length || Number(state.revision) > Number(this.frame.revision)) {
      return this.preview('news', !local);
    }
    const { playing, revision } = this.frame;
    const held = textures && textures.map === view.map ? textures.planet : '';
    const stale = this.screen.local.works && held !== this.version;
    const resting = !moving && now - this.editedAt > REST_MILLISECONDS;
    if (local && stale) return this.wholeMaps(SMALL, this.version);
    if (local && (!resting || playing)) return this.preview('news', false);
    // Where the browser has drawn this very view, a sharp frame needs no quick one before it.
    if (!local && (shown.view !== view.key || shown.planet !== this.version)) return this.preview('quick', true);
    if (playing) {
      const edited = stale && !held.startsWith(`${planet.session.name} ${revision} `);
      return edited && resting ? this.wholeMaps(SMALL, this.version) : this.preview('news', true);
    }
    if (!resting) return this.preview('news', true);
    if (stale) return this.wholeMaps(SMALL, this.version);
    if (!local && shown.quality !== 'sharp') return this.preview('sharp', true);
    return this.sharperTextures() || this.preview('news', !local);
  }

  /**
   * @param {boolean} local
   * @param {boolean} moving
   * @returns {Job|null}
   */
  jobWhileSimulating(local, moving) {
    const { planet, view, screen: { shown, textures } } = this;
    const draft = `draft ${this.edits}`;
    if (local && !planet.coming && !(textures && textures.planet === draft && textures.map === view.map)) {
      return this.wholeMaps(SMALL, draft);
    }
    if (!local && (shown.planet !== draft || shown.view !== view.key)) return { run: (options) => this.draft(options) };
    if (planet.coming || moving || performance.now() - this.editedAt < DRAFT_REST_MILLISECONDS) return null;
    const { unsent, conflicts } = planet.session;
    return unsent.size > conflicts.length ? null : this.preview('sharp', !local);
  }

  /** @returns {Job|null} */
  sharperTextures() {
    const { planet, view, screen } = this;
    const { textures } = screen;
    if (!textures || !screen.canDraw(view)) return null;
    if (textures.width < LARGE) return { ...this.wholeMaps(LARGE, this.version), key: 'large' };
    const missing = missingDetail(textures, view, planet.recipe);
    if (missing) {
      const { extent, scale, center } = missing;
      const run = async (/** @type {Options} */ options) => {
        const { maps } = await fetchMaps({ name: planet.session.name }, planet.recipe, view.map, extent, options);
        if (textures !== screen.textures) return;
        screen.adopt({ ...textures, detail: { region: extent.region, scale, center, maps } }, view, planet.recipe);
      };
      return { run, key: 'detail' };
    }
    if (screen.shown.quality === 'sharp') return null;
    return { run: async () => screen.draw(view, planet.recipe, 'sharp') };
  }

  /**
   * @param {number} width
   * @param {string} version
   * @returns {Job}
   */
  wholeMaps(width, version) {
    const { planet, view, screen } = this;
    const { session, recipe } = planet;
    const { map } = view;
    const run = async (/** @type {Options} */ options) => {
      const source = session.regrowing ? { recipe: draftOf(recipe) } : { name: session.name };
      const { maps: whole, lighting } = await fetchMaps(source, recipe, map, { width }, options);
      if (session !== planet.session || planet.coming) return;
      screen.relight(lighting);
      screen.adopt({ planet: version, map, width, whole, lighting }, view, planet.recipe);
      if (session.playing) this.refresh();
    };
    // Without them a move has nothing to show, so then they are never dropped.
    const urgent = view.wrapsMap || session.regrowing || performance.now() - this.movedAt < REST_MILLISECONDS;
    return { run, key: urgent ? undefined : 'small' };
  }

  /**
   * An Output message.
   * @param {View} view
   * @param {boolean} sharp
   */
  outputOf(view, sharp) {
    const [width, height] = view.box.slice(2);
    const format = formatFor(view.map);
    const most = sharp ? MOST_PIXELS : this.quickPixels;
    const scale = Math.sqrt((format === 'JPEG' ? most : Math.min(most, MOST_PIXELS / 4)) / (width * height));
    return { ...view.output(Math.min(scale, this.density)), format, jpeg_quality: sharp ? 96 : 85, antialias: sharp };
  }

  /** @param {View} view Of a frame that has come. */
  stillWants(view) {
    return view.key === this.view.key || !(this.view.wrapsMap || this.screen.canDraw(this.view));
  }

  /** @param {Options} options */
  async draft(options) {
    const { planet, edits } = this;
    const view = this.view.copy();
    const source = { recipe: draftOf(planet.coming || planet.recipe) };
    const output = this.outputOf(view, false);
    const { maps, recipe, lighting } = await fetchPictures(source, output, options).catch((error) => {
      // The session's own refusal says what is wrong with the recipe.
      if (error.code === 'CANCELLED' || error.unheard) throw error;
      return { maps: {}, recipe: {}, lighting: null };
    });
    const [picture] = Object.values(maps);
    if (picture) this.screen.relight(lighting);
    if (!picture) Object.assign(this.screen.shown, { view: view.key, planet: `draft ${edits}` });
    else if (this.stillWants(view)) this.screen.showFrame(picture.image, view, recipe, `draft ${edits}`, 'draft');
  }

  /**
   * @param {string} kind "quick", "sharp", or "news": a quick frame that waits for a change.
   * @param {boolean} seen Whether its picture is wanted, and not only what it says of the session.
   * @returns {Job}
   */
  preview(kind, seen) {
    const key = { sharp: `sharp ${this.edits} ${seen && this.view.key}`, news: `news ${seen && this.view.key}` }[kind];
    return { key, run: (options) => this.fetchFrame(kind, seen, options) };
  }

  /** @type {(kind: string, seen: boolean, options: Options) => Promise<void>} */
  async fetchFrame(kind, seen, options) {
    const { session } = this.planet;
    const view = this.view.copy();
    const output = seen ? this.outputOf(view, kind === 'sharp')
      : { projection: 'EQUIRECT', width: 2, height: 2, format: 'JPEG', antialias: false };
    const since = kind === 'news' ? { seen_step: this.frame.step, seen_revision: this.frame.revision } : {};
    this.outdated = false;
    const start = performance.now();
    const reply = await call('PreviewSession', { name: session.name, output, ...since }, options).catch((error) => {
      if (kind === 'quick') this.refresh();
      throw error;
    });
    if (!reply.frame) return;
    const { data, ...frame } = reply.frame;
    if (kind === 'quick' && seen) {
      const speed = clamp(QUICK_MILLISECONDS / (performance.now() - start), 0.5, 1.5);
      this.quickPixels = clamp(output.width * output.height * speed, FEWEST_PIXELS, MOST_PIXELS);
    }
    const image = seen && await decoded({ ...frame, data });
    if (!session.sending && Number(frame.revision) > Number(session.state.revision)) await session.refresh();
    if (session !== this.planet.session || this.planet.coming) return;
    this.frame = frame;
    session.observe(frame);
    this.screen.relight(frame.lighting);
    if (image && this.stillWants(view)) {
      this.screen.showFrame(image, view, this.planet.recipe, this.version, kind === 'sharp' ? 'sharp' : 'quick');
    }
    this.dispatchEvent(new Event('frame'));
  }

  /** @param {import('./api.js').CallError} error */
  async recover(error) {
    if (error.code === 'CANCELLED') return;
    if (error.code === 'NOT_FOUND' && !this.planet.growing) {
      tell('The session is gone from the server, so it is being grown again from its recipe.');
      await this.planet.open(() => this.planet.create({ ...this.planet.recipe, steps: '0' }), { undoable: false });
    } else if (!error.unheard && error.code !== 'NOT_FOUND') {
      complain(error);
    }
    await sleep(500);
    this.refresh();
  }
}
