/**
 * Fetches and shows frames. It asks for the next only when it has the last, so a slow link skips
 * frames. They are small while anything moves, and full size once all is still.
 */

import { call } from './api.js';
import { byId, sleep } from './dom.js';
import { complain, tell } from './notices.js';
import { FLAT, globe } from './projection.js';
import { clamp } from './recipe.js';

const QUICK_MILLISECONDS = 120;
const FEWEST_PIXELS = 512 * 384;
const MOST_PIXELS = 2000 * 2000;
const REST_MILLISECONDS = 150;

/** Sends "frame" for each that it shows, and "rest" after a sharp one. */
export class Viewport extends EventTarget {
  /**
   * @param {import('./planet.js').Planet} planet
   * @param {boolean} software Whether the server draws on a CPU.
   */
  constructor(planet, software) {
    super();
    this.planet = planet;
    this.density = software ? 1 : window.devicePixelRatio;
    /** @type {HTMLCanvasElement} */
    this.canvas = byId('picture');
    this.camera = { latitude: 10, longitude: -30, zoom: 0.92, spin: 0, sun_azimuth: -25, sun_elevation: 10 };
    this.flat = false;
    /** @type {any} The last frame shown. */
    this.frame = null;
    /** Of that frame. */
    this.projection = FLAT;
    this.stale = true;
    this.sharp = false;
    this.movedAt = 0;
    this.quickPixels = FEWEST_PIXELS;
    this.lane = crypto.randomUUID();
    /** @type {{kind: string, abort: AbortController}|null} */
    this.asking = null;

    new ResizeObserver(() => this.redraw()).observe(byId('stage'));
    planet.addEventListener('open', () => this.redraw());
    planet.addEventListener('refusal', () => this.redraw());
    // A sharp frame would hold the edit up.
    planet.addEventListener('edit', () => {
      this.movedAt = performance.now();
      if (this.asking && this.asking.kind === 'sharp') this.asking.abort.abort();
    });
    this.run();
  }

  /** Call after changing the camera or the projection. */
  redraw() {
    this.stale = true;
    this.movedAt = performance.now();
    if (this.asking && this.asking.kind !== 'quick') this.asking.abort.abort();
  }

  async run() {
    for (;;) {
      const kind = this.nextKind();
      if (kind) await this.fetch(kind).catch((error) => this.recover(error));
      else await sleep(10);
    }
  }

  /** "news" is a quick frame that waits for the session to change. */
  nextKind() {
    if (!this.planet.session || document.hidden) return '';
    if (this.stale) return 'quick';
    const { unsent, conflicts, state } = this.planet.session;
    const behind = unsent.size > conflicts.length || Number(state.revision) > Number(this.frame.revision);
    if (this.sharp || this.frame.playing || behind) return 'news';
    return performance.now() - this.movedAt > REST_MILLISECONDS ? 'sharp' : '';
  }

  /** Of the picture on the page. */
  size() {
    const { clientWidth, clientHeight } = byId('stage');
    const width = this.flat ? Math.min(clientWidth, 2 * clientHeight) : clientWidth;
    return [width, this.flat ? width / 2 : clientHeight];
  }

  /** @param {string} kind */
  async fetch(kind) {
    const { session, recipe } = this.planet;
    const { flat } = this;
    const camera = { ...this.camera };
    const [width, height] = this.size();
    const sharp = kind === 'sharp';
    const scale = Math.min(Math.sqrt((sharp ? MOST_PIXELS : this.quickPixels) / (width * height)), this.density);
    const output = {
      ...(flat ? { projection: 'EQUIRECT' } : { camera }),
      width: Math.max(Math.round(width * scale), 2),
      height: Math.max(Math.round(height * scale), 2),
      format: 'JPEG',
      jpeg_quality: sharp ? 96 : 85,
      antialias: sharp,
    };
    const seen = kind === 'news' ? { seen_step: this.frame.step, seen_revision: this.frame.revision } : {};
    this.stale = false;
    this.asking = { kind, abort: new AbortController() };
    const start = performance.now();
    const { frame } = await call('PreviewSession', { name: session.name, output, ...seen },
      { lane: this.lane, signal: this.asking.abort.signal }).catch((error) => {
      // A session that has just been left may have been deleted.
      if (session === this.planet.session) throw error;
      return {};
    });
    if (!frame || session !== this.planet.session) return;
    if (kind === 'quick') {
      const speed = clamp(QUICK_MILLISECONDS / (performance.now() - start), 0.5, 1.5);
      this.quickPixels = clamp(output.width * output.height * speed, FEWEST_PIXELS, MOST_PIXELS);
    }
    if (kind === 'news') this.movedAt = performance.now();

    const picture = new Image();
    picture.src = `data:${frame.media_type};base64,${frame.data}`;
    await picture.decode();
    Object.assign(this.canvas, { width: frame.width, height: frame.height });
    /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext('2d')).drawImage(picture, 0, 0);
    Object.assign(byId('frame').style, { width: `${width}px`, height: `${height}px` });
    this.canvas.dataset.quality = sharp ? 'sharp' : 'quick';
    this.projection = flat ? FLAT : globe(camera, recipe.body, frame);
    this.frame = frame;
    this.sharp = sharp;
    if (!session.sending && Number(frame.revision) > Number(session.state.revision)) await session.refresh();
    this.dispatchEvent(new Event('frame'));
    if (sharp) this.dispatchEvent(new Event('rest'));
  }

  /** @param {import('./api.js').CallError} error */
  async recover(error) {
    if (error.code === 'CANCELLED') return;
    this.stale = true;
    if (error.code === 'NOT_FOUND' && !this.planet.growing) {
      tell('The session is gone from the server, so it is being grown again from its recipe.');
      await this.planet.open(() => this.planet.create({ ...this.planet.recipe, steps: '0' }), false);
    } else if (!error.unheard && error.code !== 'NOT_FOUND') {
      complain(error);
    }
    await sleep(500);
  }
}
