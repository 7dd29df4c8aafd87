/** What is on the stage: the server's last frame, or above it the browser's own drawing. */

import { byId } from './dom.js';
import { LocalRenderer } from './local_renderer.js';
import { tell } from './notices.js';
import { clamp } from './recipe.js';

/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {import('./view.js').View} View */

/**
 * Fills a canvas with a picture of a view's box, on black.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLImageElement|HTMLCanvasElement} image
 * @param {View} view
 */
export function paint(canvas, image, view) {
  const scale = image.width / view.box[2];
  const [width, height] = view.size.map((side) => Math.round(side * scale));
  Object.assign(canvas, { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.fillRect(0, 0, width, height);
  pen.drawImage(image, Math.round((width - image.width) / 2), Math.round((height - image.height) / 2));
}

/** Sends "view" whenever it shows something else, and "textures" when it has new ones. */
export class Screen extends EventTarget {
  constructor() {
    super();
    /** @type {HTMLCanvasElement} */
    this.canvas = byId('picture');
    this.local = new LocalRenderer(byId('local'));
    /** @type {import('./textures.js').Textures|null} */
    this.textures = null;
    /** @type {import('./pictures.js').Lighting} The server's latest, which comes sooner than textures do. */
    this.lighting = {};
    /** @type {import('./projection.js').Projection|null} Of what is shown. */
    this.projection = null;
    /** What is shown. The quality is "local", "draft", "quick" or "sharp". */
    this.shown = { view: '', planet: '', quality: '' };
    /** Pixels of the browser's drawing to one of the stage, which is less on a slow device. */
    this.scale = devicePixelRatio;
  }

  /** @param {import('./pictures.js').Lighting|null} [lighting] Of a picture that has come. */
  relight(lighting) {
    if (lighting) {
      this.lighting = lighting;
    } else if (this.local.works) {
      this.local.failed = true;
      tell('The server is too old to send its lighting, so every move waits for it. Upgrade gasworksd.', true);
    }
  }

  /** @param {View} view */
  canDraw(view) {
    return this.local.works && this.textures !== null && this.textures.map === view.map;
  }

  /** @type {(view: View, recipe: Recipe, planet: string, quality: string, isLocal: boolean) => void} */
  announce(view, recipe, planet, quality, isLocal) {
    this.shown = { view: view.key, planet, quality };
    this.projection = view.projection(recipe);
    this.canvas.dataset.quality = quality;
    this.local.canvas.classList.toggle('shown', isLocal);
    this.dispatchEvent(new Event('view'));
  }

  /** @type {(image: HTMLImageElement, view: View, recipe: Recipe, planet: string, quality: string) => void} */
  showFrame(image, view, recipe, planet, quality) {
    paint(this.canvas, image, view);
    this.announce(view, recipe, planet, quality, false);
  }

  /** @type {(view: View, recipe: Recipe, quality: string) => void} Needs `canDraw`. */
  draw(view, recipe, quality) {
    const textures = /** @type {import('./textures.js').Textures} */ (this.textures);
    const { lighting } = this;
    this.local.draw(view, recipe, { ...textures, lighting }, quality === 'sharp' ? devicePixelRatio : this.scale);
    this.announce(view, recipe, textures.planet, quality, true);
  }

  /** @param {number} milliseconds From one frame of a move to the next. */
  keepPace(milliseconds) {
    const [FAST, SLOW, COARSEST] = [22, 45, 0.4];
    const change = (milliseconds > SLOW && 0.85) || (milliseconds < FAST && 1.03) || 1;
    this.scale = clamp(this.scale * change, COARSEST, devicePixelRatio);
  }

  /** @type {(textures: import('./textures.js').Textures, view: View, recipe: Recipe) => void} */
  adopt(textures, view, recipe) {
    this.textures = textures;
    this.dispatchEvent(new Event('textures'));
    if (!this.canDraw(view)) return;
    if (view.wrapsMap || this.shown.quality === 'local') this.draw(view, recipe, 'local');
    else this.restore(view, recipe); // Unseen, so that a drag need not wait for the upload and the shader.
  }

  /** @type {(view: View, recipe: Recipe) => void} Puts the planet back in the browser's drawing. */
  restore(view, recipe) {
    const { textures, lighting, local } = this;
    if (textures && this.canDraw(view)) local.draw(view, recipe, { ...textures, lighting }, this.scale);
  }
}
