/** The jets' speed as a curve along the middle of the view, which can be dragged. */

import { jetKnots, jetSpeed, withJetPulled } from './jet_profile.js';
import { chosenTool } from './navigation.js';
import { RADIANS, distance } from './projection.js';
import { REACH, fillDot, strokeLine } from './touch.js';

/** @typedef {import('./projection.js').Projection} Projection */

const LATITUDES = Array.from({ length: 719 }, (_, i) => i / 4 - 89.75);

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./view.js').View} view
 * @returns {import('./touch.js').Feature}
 */
export function jetFeature(planet, view) {
  let pixelsPerSpeed = 1;

  /** East on the stage. */
  const eastward = () => {
    const tilt = view.flat ? 0 : planet.recipe.body.tilt * RADIANS;
    return [Math.cos(tilt), Math.sin(tilt)];
  };

  /** @type {(projection: Projection, latitude: number, speed?: number) => number[]|null} */
  const curveAt = (projection, latitude, speed = jetSpeed(planet.recipe.gas_giant, latitude)) => {
    const still = projection.pointOf({ latitude, longitude: projection.center.longitude });
    return still && still.map((at, axis) => at + eastward()[axis] * speed * pixelsPerSpeed);
  };

  return {
    gripAt(point, projection) {
      if (chosenTool() !== 'jets') return null;
      const giant = planet.recipe.gas_giant;
      /** @type {(latitude: number) => number} */
      const miss = (latitude) => distance(point, curveAt(projection, latitude) || [Infinity, 0]);
      const nearest = LATITUDES.reduce((best, latitude) => (miss(latitude) < miss(best) ? latitude : best));
      if (miss(nearest) > 2 * REACH) return null;
      const [knot] = jetKnots(giant).sort((a, b) => Math.abs(a - nearest) - Math.abs(b - nearest));
      const [right, down] = eastward();
      return {
        cursor: 'ew-resize',
        hot: `jet ${knot}`,
        drag: ([x, y]) => (
          withJetPulled(giant, knot, ((x - point[0]) * right + (y - point[1]) * down) / pixelsPerSpeed)),
      };
    },
    paint(pen, projection, hot) {
      if (chosenTool() !== 'jets') return;
      const giant = planet.recipe.gas_giant;
      // The scale holds still under a drag.
      if (!planet.inGesture) {
        const fastest = Math.max(150, ...LATITUDES.map((latitude) => Math.abs(jetSpeed(giant, latitude))));
        pixelsPerSpeed = 0.5 * Math.min(projection.radius, view.size[0] / 2) / fastest;
      }
      pen.setLineDash([3, 5]);
      strokeLine(pen, LATITUDES.map((latitude) => curveAt(projection, latitude, 0)));
      pen.setLineDash([]);
      strokeLine(pen, LATITUDES.map((latitude) => curveAt(projection, latitude)), true);
      const knots = jetKnots(giant);
      if (knots.length < 100) for (const knot of knots) fillDot(pen, curveAt(projection, knot), 2);

      const held = knots.find((knot) => hot === `jet ${knot}`);
      const point = held === undefined ? null : curveAt(projection, held);
      if (held === undefined || !point) return;
      fillDot(pen, point, 5);
      const speed = Math.round(jetSpeed(giant, held));
      const label = `${Math.abs(speed)} m/s ${speed < 0 ? 'west' : 'east'}`;
      Object.assign(pen, { font: '600 12px system-ui, sans-serif', lineWidth: 4, strokeStyle: '#000' });
      pen.strokeText(label, point[0] + 14, point[1] - 8);
      pen.fillText(label, point[0] + 14, point[1] - 8);
    },
  };
}
