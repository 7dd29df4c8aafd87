/** A giant's steady winds by latitude, and how to change them. It mirrors gas_giant/zones.cc. */

import { RADIANS, wrapped } from './projection.js';
import { clamp } from './recipe.js';

/** @typedef {Record<string, any>} Giant A GasGiant message. */
/** @typedef {{latitude: number, speed: number}} Sample */

/** @type {(low: number, high: number, value: number) => number} */
function smoothstep(low, high, value) {
  const share = clamp((value - low) / (high - low), 0, 1);
  return share * share * (3 - 2 * share);
}

/** @type {(samples: Sample[], latitude: number) => number} */
function measuredSpeed(samples, latitude) {
  let [below, above] = [{ latitude: -90, speed: 0 }, { latitude: 90.001, speed: 0 }];
  for (const sample of samples) {
    if (sample.latitude <= latitude && sample.latitude >= below.latitude) below = sample;
    if (sample.latitude > latitude && sample.latitude <= above.latitude) above = sample;
  }
  return below.speed + (above.speed - below.speed) * (latitude - below.latitude) / (above.latitude - below.latitude);
}

/** @type {(giant: Giant, latitude: number) => number} The index of the one that shows there, or -1. */
export function bandAt({ bands = [] }, latitude) {
  return bands.map((/** @type {any} */ { south, north }) => south <= latitude && latitude <= north).lastIndexOf(true);
}

/** @type {(giant: Giant, latitude: number) => number} In m/s, before the poles calm it. */
export function jetSpeed(giant, latitude) {
  const { jets, bands = [] } = giant;
  const band = bands[bandAt(giant, latitude)];
  const own = jets.speed * Math.sin(jets.frequency * Math.sin(latitude * RADIANS))
    + (band ? band.speed + band.shear * ((latitude - band.south) / (band.north - band.south) - 0.5) : 0);
  if (!(jets.profile || []).length) return own;
  const beyond = smoothstep(0, 2, Math.max(jets.profile_south - latitude, latitude - jets.profile_north));
  return own * beyond + measuredSpeed(jets.profile, latitude) * (1 - beyond);
}

/**
 * Where a storm has drifted to, if the planet has always had this recipe.
 * @param {Giant} giant
 * @param {any} storm
 * @param {number} steps
 */
export function stormPlace(giant, { latitude, longitude, drift }, steps) {
  const DEGREES_A_STEP = 3600 / 70e6 / RADIANS; // At 1 m/s on the equator.
  const ROUNDING = [-0.55, -0.2, 0, 0.2, 0.55]; // Samples of the server's blur.
  const pole = latitude > 0 ? giant.north_pole : giant.south_pole;
  const [calm, free] = pole.kind === 'POLYGON' ? [1.3 * pole.radius, 1.8 * pole.radius] : [0, 6];
  const speed = ROUNDING.reduce((sum, off) => sum + jetSpeed(giant, latitude + off), 0) / ROUNDING.length
    * smoothstep(calm, free, 90 - Math.abs(latitude));
  const east = drift * steps * speed * DEGREES_A_STEP / Math.max(Math.cos(latitude * RADIANS), 1e-6);
  return { latitude, longitude: wrapped(longitude + east) };
}

/**
 * The latitudes at which the recipe sets the wind.
 * @param {Giant} giant
 * @returns {number[]}
 */
export function jetKnots({ jets, bands = [] }) {
  if ((jets.profile || []).length) return jets.profile.map((/** @type {Sample} */ { latitude }) => latitude);
  if (bands.length) return [...new Set(bands.flatMap((/** @type {any} */ { south, north }) => [south, north]))];
  return Array.from({ length: 89 }, (_, i) => 2 * i - 88);
}

/**
 * Speeds the wind up at a latitude, and less so beside it. A planet with neither bands nor a wind
 * table gets a table.
 * @param {Giant} giant
 * @param {number} latitude
 * @param {number} gain In m/s.
 * @returns {import('./recipe.js').Changes}
 */
export function withJetPulled(giant, latitude, gain) {
  const BRUSH_DEGREES = 3;
  /** @type {(at: number) => number} */
  const gainAt = (at) => gain * Math.exp(-(((at - latitude) / BRUSH_DEGREES) ** 2));
  /** @type {(speed: number, more: number, limit: number) => number} */
  const plus = (speed, more, limit) => (
    Math.abs(more) < 0.5 ? speed : clamp(Math.round(speed + more), -limit, limit));
  const { jets: { profile = [] }, bands = [] } = giant;
  if (bands.length && !profile.length) {
    return {
      'gas_giant.bands': bands.map((/** @type {any} */ band) => ({
        ...band,
        speed: plus(band.speed, (gainAt(band.north) + gainAt(band.south)) / 2, 600),
        shear: plus(band.shear, gainAt(band.north) - gainAt(band.south), 600),
      })),
    };
  }
  /** @type {Sample[]} */
  const samples = profile.length
    ? profile : jetKnots(giant).map((at) => ({ latitude: at, speed: Math.round(jetSpeed(giant, at)) }));
  return {
    'gas_giant.jets.profile': samples.map((one) => ({ ...one, speed: plus(one.speed, gainAt(one.latitude), 1000) })),
  };
}
