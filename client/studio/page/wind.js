/** Arrows over the planet that follow its flow map. */

import { call } from './api.js';
import { byId } from './dom.js';
import { RADIANS } from './projection.js';

const WIDTH = 720;
const HEIGHT = WIDTH / 2;
const SPACING = 26;
const SEGMENTS = 8;

/** @typedef {import('./projection.js').Place} Place */

/**
 * East and north, as shares of the fastest wind that the map can hold.
 * @param {string} flow Rows of RGB.
 * @param {Place} place
 */
function windAt(flow, { latitude, longitude }) {
  const x = Math.floor((longitude / 360 + 10.5) * WIDTH) % WIDTH;
  const y = Math.min(Math.max(Math.floor((0.5 - latitude / 180) * HEIGHT), 0), HEIGHT - 1);
  return [0, 1].map((channel) => flow.charCodeAt(3 * (y * WIDTH + x) + channel) / 127.5 - 1);
}

/**
 * The points of one arrow, in pixels. Its length grows with the root of the speed.
 * @param {string} flow
 * @param {import('./projection.js').Projection} projection
 * @param {Place} start
 * @param {number} stride In degrees, at full speed.
 * @param {number[]} size
 */
function streamline(flow, projection, start, stride, [width]) {
  const points = [];
  const place = { ...start };
  for (let point = projection.pointOf(place); point && points.length <= SEGMENTS;) {
    points.push(point);
    const [east, north] = windAt(flow, place);
    const step = stride / Math.sqrt(Math.hypot(east, north));
    place.longitude += step * east / Math.max(Math.cos(place.latitude * RADIANS), 0.2);
    place.latitude += step * north;
    const next = projection.pointOf(place);
    point = next && Math.abs(next[0] - point[0]) < width / 2 ? next : null;
  }
  return points;
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 */
export function enableWind(planet, viewport) {
  /** @type {HTMLCanvasElement} */
  const canvas = byId('wind');
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  const wanted = () => byId('show-wind').checked && 'gas_giant' in planet.recipe;
  let flow = '';
  let flowKey = '';
  let fetching = false;

  const draw = () => {
    const { size } = viewport.view;
    const [width, height] = size;
    const { projection } = viewport.screen;
    canvas.hidden = !wanted() || !flow;
    if (canvas.hidden || !projection) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pixelsADegree = projection.radius * RADIANS;
    pen.scale(devicePixelRatio, devicePixelRatio);
    for (let y = 0, row = 0; y < height; y += SPACING / 2, row += 1) {
      for (let x = (row * 0.618 % 1) * 2 * SPACING; x < width; x += 2 * SPACING) {
        const start = projection.placeOf([x, y]);
        const points = start ? streamline(flow, projection, start, 2.4 * SPACING / SEGMENTS / pixelsADegree, size) : [];
        if (points.length < 2) continue;
        const [[fromX, fromY], [toX, toY]] = points.slice(-2);
        const heading = Math.atan2(toY - fromY, toX - fromX);
        points.forEach(([px, py], i) => (i ? pen.lineTo(px, py) : pen.moveTo(px, py)));
        for (const turn of [-0.5, 0.5]) {
          pen.moveTo(toX, toY);
          pen.lineTo(toX - 4.5 * Math.cos(heading + turn), toY - 4.5 * Math.sin(heading + turn));
        }
      }
    }
    // Dark under light, so that it shows on any cloud.
    Object.assign(pen, { lineCap: 'round', strokeStyle: '#06121c90', lineWidth: 3 }).stroke();
    Object.assign(pen, { strokeStyle: '#bfe6ff', lineWidth: 1.1 }).stroke();
  };

  const update = async () => {
    draw();
    if (!wanted() || fetching || !viewport.frame || planet.session.regrowing) return;
    // The eddies change once in twelve steps.
    const key = [planet.session.name, viewport.frame.revision, Math.floor((viewport.frame.step || 0) / 12)].join();
    if (key === flowKey) return;
    fetching = true;
    const output = { projection: 'EQUIRECT', maps: ['FLOW'], format: 'RGB', width: WIDTH, antialias: false };
    const { frame } = await call('PreviewSession', { name: planet.session.name, output }).catch(() => ({}));
    fetching = false;
    if (!frame) return;
    [flow, flowKey] = [atob(frame.data), key];
    draw();
  };

  planet.addEventListener('open', () => { flow = ''; });
  viewport.screen.addEventListener('view', draw);
  viewport.addEventListener('frame', update);
  byId('show-wind').addEventListener('change', update);
}
