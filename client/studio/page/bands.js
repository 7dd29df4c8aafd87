/** Choosing a band on the planet, and dragging its edges. */

import { bandAt } from './jet_profile.js';
import { distance } from './projection.js';
import { valueAt } from './recipe.js';
import { LATITUDES, withEdgeAt } from './strip.js';
import { REACH, strokeLine } from './touch.js';

export const BANDS = 'gas_giant.bands';

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./inspector.js').Inspector} inspector
 * @returns {import('./touch.js').Feature}
 */
export function bandFeature(planet, inspector) {
  /** @type {() => number[]} Of the chosen band. A pole is no edge. */
  const edges = () => {
    const band = (valueAt(planet.recipe, BANDS) || [])[inspector.indexIn(BANDS)];
    return band ? [band.south, band.north].filter((latitude) => Math.abs(latitude) < 90) : [];
  };

  return {
    gripAt(point, projection) {
      const under = projection.placeOf(point);
      if (!under) return null;
      const misses = edges().map((latitude) => (
        distance(point, projection.pointOf({ ...under, latitude }) || [Infinity, 0])));
      const nearest = misses.indexOf(Math.min(...misses));
      if (misses[nearest] <= REACH) {
        const bands = valueAt(planet.recipe, BANDS);
        const edge = edges()[nearest];
        return {
          cursor: 'ns-resize',
          hot: `edge ${nearest}`,
          drag(to) {
            const place = projection.placeOf(to);
            return place ? { [BANDS]: withEdgeAt(bands, LATITUDES, edge, edge + place.latitude - under.latitude) } : {};
          },
        };
      }
      const index = bandAt(planet.recipe.gas_giant, under.latitude);
      return index < 0 ? null : { click: () => inspector.open(BANDS, index) };
    },
    paint(pen, projection, hot) {
      edges().forEach((latitude, i) => strokeLine(pen, Array.from({ length: 361 }, (_, east) => (
        projection.pointOf({ latitude, longitude: (east - 180) * 0.99999 }))), hot === `edge ${i}`));
    },
  };
}
