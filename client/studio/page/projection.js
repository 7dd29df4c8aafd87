/** Between places on the planet and points in a frame. It mirrors shaders/view/globe.frag. */

/** @typedef {{latitude: number, longitude: number}} Place In degrees. */
/** @typedef {[number, number]} Point From the frame's top left, as shares of its sides. */

/**
 * @typedef {object} Projection
 * @property {(place: Place) => Point|null} pointOf Null on the far side.
 * @property {(point: Point) => Place|null} placeOf Null off the planet.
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

/** @type {Projection} */
export const FLAT = {
  pointOf: ({ latitude, longitude }) => [0.5 + wrapped(longitude) / 360, 0.5 - latitude / 180],
  placeOf: ([x, y]) => (Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) > 0.5
    ? null : { latitude: 90 - 180 * y, longitude: 360 * x - 180 }),
};

/**
 * @param {Place} camera
 * @param {{tilt: number, oblateness: number}} body
 * @param {{width: number, height: number, planet_radius: number}} frame
 * @returns {Projection}
 */
export function globe(camera, { tilt, oblateness }, { width, height, planet_radius: radius }) {
  const east = directionOf({ latitude: 0, longitude: camera.longitude + 90 });
  const north = directionOf({ latitude: camera.latitude + 90, longitude: camera.longitude });
  const [cos, sin] = [Math.cos(tilt * RADIANS), Math.sin(tilt * RADIANS)];
  const [right, up] = [blend(east, cos, north, sin), blend(north, cos, east, -sin)];
  /** @type {(p: number[], factor: number) => number[]} */
  const stretched = ([x, y, z], factor) => [x, y * factor, z];
  const toEye = stretched(directionOf(camera), 1 / (1 - oblateness));
  const ray = toEye.map((value) => value / Math.hypot(...toEye));
  return {
    pointOf(place) {
      const p = stretched(directionOf(place), 1 - oblateness);
      return dot(directionOf(place), ray) < 0
        ? null : [0.5 + dot(p, right) * radius / width, 0.5 - dot(p, up) * radius / height];
    },
    placeOf([x, y]) {
      const through = stretched(blend(right, (x - 0.5) * width / radius, up, (0.5 - y) * height / radius),
        1 / (1 - oblateness));
      const closest = blend(through, 1, ray, -dot(through, ray));
      if (dot(closest, closest) > 1) return null;
      const p = blend(closest, 1, ray, Math.sqrt(1 - dot(closest, closest)));
      return { latitude: Math.asin(p[1]) / RADIANS, longitude: Math.atan2(-p[2], p[0]) / RADIANS };
    },
  };
}
