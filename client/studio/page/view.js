/** How the planet is looked at: as a globe or a flat map, from where, and which of its maps. */

import { RADIANS, flatMap, globe, wrapped } from './projection.js';
import { clamp } from './recipe.js';

/** @typedef {import('./projection.js').Point} Point */
/** @typedef {import('./recipe.js').Recipe} Recipe */
/** @typedef {{south: number, west: number, north: number, east: number}} Region */

const HOME = { latitude: 10, longitude: -30, zoom: 0.92, spin: 0, sun_azimuth: -25, sun_elevation: 10 };
const WHOLE_MAP = { latitude: 0, longitude: 0, zoom: 1 };
const CLOSEST = 32;

export class View {
  constructor() {
    /** A Camera message. */
    this.camera = { ...HOME };
    /** The middle of the flat map. */
    this.pan = { ...WHOLE_MAP };
    this.flat = false;
    /** Empty for the planet as it looks. */
    this.map = '';
    /** Of the stage. */
    this.size = [2, 2];
  }

  /** Equal for views that give the same picture. */
  get key() {
    return JSON.stringify([this.flat ? this.pan : this.camera, this.map, this.size]);
  }

  /** The server draws a globe only as it looks. */
  get wrapsMap() {
    return Boolean(this.map) && !this.flat;
  }

  /** @returns {View} */
  copy() {
    return Object.assign(new View(), JSON.parse(JSON.stringify(this)));
  }

  /** @param {Recipe} recipe */
  projection(recipe) {
    return this.flat ? flatMap(this.pan, this.size) : globe(this.camera, recipe, this.size);
  }

  reset() {
    Object.assign(this, { camera: { ...HOME }, pan: { ...WHOLE_MAP } });
  }

  /** @param {number[]} size */
  resize(size) {
    this.size = size.map((side) => Math.max(side, 2));
    this.keepMapInView();
  }

  keepMapInView() {
    const scale = flatMap(this.pan, this.size).radius * RADIANS;
    const [east, north] = [180, 90].map((edge, i) => Math.max(edge - this.size[i] / 2 / scale, 0));
    this.pan.longitude = clamp(this.pan.longitude, -east, east);
    this.pan.latitude = clamp(this.pan.latitude, -north, north);
  }

  /** @type {(east: number, north: number) => void} In degrees. */
  moveBy(east, north) {
    const eye = this.flat ? this.pan : this.camera;
    eye.longitude = this.flat ? eye.longitude + east : wrapped(eye.longitude + east);
    eye.latitude = clamp(eye.latitude + north, -90, 90);
    this.keepMapInView();
  }

  /** @type {(recipe: Recipe, right: number, up: number) => void} The planet follows, by pixels. */
  drag(recipe, right, up) {
    const scale = this.projection(recipe).radius * RADIANS;
    const tilt = this.flat ? 0 : recipe.body.tilt * RADIANS;
    // Close to a pole, the ground below moves little for each degree of longitude.
    const reach = Math.min(this.size[1] / 2 / scale * RADIANS, 1);
    const parallel = this.flat ? 1 : Math.max(Math.cos(this.camera.latitude * RADIANS), reach);
    this.moveBy((up * Math.sin(tilt) - right * Math.cos(tilt)) / scale / parallel,
      -(up * Math.cos(tilt) + right * Math.sin(tilt)) / scale);
  }

  /** @type {(right: number, up: number) => void} In pixels. */
  moveSun(right, up) {
    const { camera } = this;
    camera.sun_azimuth = wrapped(camera.sun_azimuth + right / 3);
    camera.sun_elevation = clamp(camera.sun_elevation + up / 3, -90, 90);
  }

  /** @type {(recipe: Recipe, factor: number, point: Point) => void} What is at the point stays there. */
  zoom(recipe, factor, point) {
    const eye = this.flat ? this.pan : this.camera;
    const held = this.projection(recipe).placeOf(point);
    eye.zoom = clamp(eye.zoom * factor, this.flat ? 1 : 0.3, CLOSEST);
    this.keepMapInView();
    // Each try takes off most of the error, but for a point that has left the globe.
    for (let tries = 0; held && tries < 8; tries += 1) {
      const now = this.projection(recipe).placeOf(point);
      if (!now || Math.abs(wrapped(held.longitude - now.longitude)) > 45) return;
      this.moveBy(wrapped(held.longitude - now.longitude), held.latitude - now.latitude);
    }
  }

  /**
   * What the stage shows of the flat map.
   * @returns {Region}
   */
  get region() {
    const { latitude, longitude } = this.pan;
    const [across, down] = this.size.map((side) => side / 2 / (flatMap(this.pan, this.size).radius * RADIANS));
    return {
      south: Math.max(latitude - down, -90),
      west: Math.max(longitude - across, -180),
      north: Math.min(latitude + down, 90),
      east: Math.min(longitude + across, 180),
    };
  }

  /** The picture's left, top, width and height on the stage. It is always in the middle. */
  get box() {
    const scale = flatMap(this.pan, this.size).radius * RADIANS;
    const sides = this.size.map((side, i) => (this.flat ? Math.min(side, [360, 180][i] * scale) : side));
    return [...sides.map((side, i) => (this.size[i] - side) / 2), ...sides];
  }

  /**
   * The part of an Output message that draws the box.
   * @param {number} scale Pixels of the picture to one of the stage.
   */
  output(scale) {
    const [width, height] = this.box.slice(2).map((side) => Math.max(Math.round(side * scale), 2));
    if (!this.flat) return { projection: 'GLOBE', camera: { ...this.camera }, width, height };
    const part = this.pan.zoom > 1 ? { region: this.region } : {};
    return { projection: 'EQUIRECT', maps: [this.map || 'COLOR'], ...part, width, height };
  }
}
