/** Between places on the planet and points on the stage. It mirrors server/view/globe.cc. */

/** @typedef {{latitude: number, longitude: number}} Place In degrees. */
/** @typedef {number[]} Point In pixels from the stage's top left. */

/**
 * @typedef {object} Projection
 * @property {(place: Place) => Point|null} pointOf Null on the far side.
 * @property {(point: Point) => Place|null} placeOf Null off the planet.
 * @property {number} radius Pixels to a radian.
 * @property {Place} center
 * @property {number[][]} [axes] Of a globe: right, up and toward the eye, in the planet's frame.
 */

export const RADIANS = Math.PI / 180;

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: number[], x: number, b: number[], y: number) => number[]} */
const blend = (a, x, b, y) => a.map((value, i) => value * x + b[i] * y);

/** @param {Place} place */
function directionOf({ latitude, longitude }) {
  const across = Math.cos(latitude * RADIANS);
  return [across * Math.cos(longitude * RADIANS), Math.sin(latitude * RADIANS),
    -across * Math.sin(longitude * RADIANS)];
}

/** @param {number} longitude */
export function wrapped(longitude) {
  return longitude - 360 * Math.round(longitude / 360);
}

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * East, north and up at a place.
 * @param {Place} place
 */
function frameAt({ latitude, longitude }) {
  return [{ latitude: 0, longitude: longitude + 90 }, { latitude: latitude + 90, longitude }, { latitude, longitude }]
    .map(directionOf);
}

/** @param {Place & {sun_azimuth: number, sun_elevation: number}} camera */
export function sunDirection(camera) {
  const [east, north, up] = frameAt(camera);
  const [x, y, z] = directionOf({ latitude: camera.sun_elevation, longitude: camera.sun_azimuth - 90 });
  return blend(blend(east, x, north, y), 1, up, z);
}

/**
 * @param {Place & {zoom: number}} camera
 * @param {number[]} size
 * @returns {Projection}
 */
export function flatMap({ latitude, longitude, zoom }, [width, height]) {
  const scale = zoom * Math.min(width / 360, height / 180);
  return {
    radius: scale / RADIANS,
    center: { latitude, longitude },
    pointOf: (place) => [width / 2 + scale * (wrapped(place.longitude) - longitude),
      height / 2 - scale * (place.latitude - latitude)],
    placeOf([x, y]) {
      const place = { latitude: latitude - (y - height / 2) / scale, longitude: longitude + (x - width / 2) / scale };
      return Math.abs(place.latitude) > 90 || Math.abs(place.longitude) > 180 ? null : place;
    },
  };
}

/**
 * Half the width and height that the planet and its rings take up, in planet radii.
 * @param {import('./recipe.js').Recipe} recipe
 * @param {number} latitude
 */
function extentOf({ body, atmosphere, rings }, latitude) {
  const MARGIN = 1.04;
  const major = Math.max(0, ...(rings.bands || []).map((/** @type {any} */ band) => band.outer));
  const minor = major * Math.sin(latitude * RADIANS);
  const [cos, sin] = [Math.cos(body.tilt * RADIANS), Math.sin(body.tilt * RADIANS)];
  return [Math.hypot(major * cos, minor * sin), Math.hypot(major * sin, minor * cos)]
    .map((reach) => MARGIN * Math.max(reach, 1 + atmosphere.height));
}

/**
 * @param {Place & {zoom: number}} camera
 * @param {import('./recipe.js').Recipe} recipe
 * @param {number[]} size
 * @returns {Projection}
 */
export function globe(camera, recipe, [width, height]) {
  const { tilt, oblateness } = recipe.body;
  const [across, down] = extentOf(recipe, camera.latitude);
  const radius = camera.zoom * Math.min(width / across, height / down) / 2;
  const [east, north, out] = frameAt(camera);
  const [cos, sin] = [Math.cos(tilt * RADIANS), Math.sin(tilt * RADIANS)];
  const [right, up] = [blend(east, cos, north, sin), blend(north, cos, east, -sin)];
  /** @type {(p: number[], factor: number) => number[]} */
  const stretched = ([x, y, z], factor) => [x, y * factor, z];
  const toEye = stretched(out, 1 / (1 - oblateness));
  const ray = toEye.map((value) => value / Math.hypot(...toEye));
  return {
    radius,
    center: { latitude: camera.latitude, longitude: camera.longitude },
    axes: [right, up, out],
    pointOf(place) {
      const p = stretched(directionOf(place), 1 - oblateness);
      return dot(directionOf(place), ray) < 0
        ? null : [width / 2 + dot(p, right) * radius, height / 2 - dot(p, up) * radius];
    },
    placeOf([x, y]) {
      const through = stretched(blend(right, (x - width / 2) / radius, up, (height / 2 - y) / radius),
        1 / (1 - oblateness));
      const closest = blend(through, 1, ray, -dot(through, ray));
      if (dot(closest, closest) > 1) return null;
      const p = blend(closest, 1, ray, Math.sqrt(1 - dot(closest, closest)));
      return { latitude: Math.asin(p[1]) / RADIANS, longitude: Math.atan2(-p[2], p[0]) / RADIANS };
    },
  };
}
