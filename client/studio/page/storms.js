/** Placing storms on the planet, moving them, and resizing them by their rims. */

import { arrowOf, byId, make } from './dom.js';
import { stormPlace } from './jet_profile.js';
import { chosenTool } from './navigation.js';
import { RADIANS, distance, wrapped } from './projection.js';
import { newEntry, valueAt, withinLimits } from './recipe.js';
import { REACH, fillDot, strokeLine } from './touch.js';

/** @typedef {import('./projection.js').Place} Place */
/** @typedef {import('./projection.js').Point} Point */
/** @typedef {import('./projection.js').Projection} Projection */
/** @typedef {import('./touch.js').Grip} Grip */

export const STORMS = 'gas_giant.storms';

/** @type {(place: Place) => number} Degrees of longitude to one of the surface. */
const widening = ({ latitude }) => 1 / Math.max(Math.cos(latitude * RADIANS), 0.05);

/** @type {(storm: any, center: Place, angle: number) => Place} */
function onRim({ radius, aspect }, center, angle) {
  return {
    latitude: center.latitude + radius * Math.sin(angle),
    longitude: center.longitude + radius * aspect * Math.cos(angle) * widening(center),
  };
}

/** @type {(storm: any, center: Place, place: Place) => number[]} East and north; its length is 1 on the rim. */
function inRadii({ radius, aspect }, center, place) {
  return [wrapped(place.longitude - center.longitude) / widening(center) / (radius * aspect),
    (place.latitude - center.latitude) / radius];
}

/**
 * @param {import('./planet.js').Planet} planet
 * @param {import('./viewport.js').Viewport} viewport
 * @param {import('./inspector.js').Inspector} inspector
 * @returns {import('./touch.js').Feature}
 */
export function stormFeature(planet, viewport, inspector) {
  /** @type {HTMLElement} */
  const handles = byId('handles');
  /** @type {() => any[]} */
  const storms = () => valueAt(planet.recipe, STORMS) || [];
  /** @type {{storm: any, place: Place}[]} Where the server last said that each storm had drifted to. */
  let reported = [];
  // An edit while playing puts a storm where it says; one that settles, where it was at step 0.
  const driftSteps = () => (planet.session.playing || !viewport.frame ? 0 : Number(viewport.frame.step || 0));

  /** @type {(index: number) => Place} By its values, as its index in a frame may be another's by now. */
  const placeOf = (index) => {
    const storm = storms()[index];
    const known = reported.find((one) => ['latitude', 'longitude', 'drift'].every((key) => (
      one.storm[key] === storm[key])));
    return known ? known.place : stormPlace(planet.recipe.gas_giant, storm, driftSteps());
  };

  /** @type {(storm: any, place: Place) => object} The values that bring it there. */
  const valuesFor = (storm, { latitude, longitude }) => {
    const start = { ...storm, latitude: Number(latitude.toFixed(2)), longitude: 0 };
    const drifted = stormPlace(planet.recipe.gas_giant, start, driftSteps()).longitude;
    return { latitude: start.latitude, longitude: Number(wrapped(longitude - drifted).toFixed(2)) };
  };

  /** @type {(index: number, values: object) => import('./recipe.js').Changes} */
  const withValues = (index, values) => ({
    [STORMS]: storms().map((storm, i) => (
      i === index ? { ...storm, ...withinLimits(planet.schema, STORMS, values) } : storm)),
  });

  /** @param {Place|null} place */
  const add = (place) => {
    if (!place) return;
    const storm = { ...newEntry(planet.schema, STORMS), radius: 4, color: '#b8704a', drift: 0 };
    planet.edit({ [STORMS]: [...storms(), { ...storm, ...valuesFor(storm, place) }] });
    inspector.open(STORMS, storms().length - 1);
    byId('tool-orbit').click();
  };

  /**
   * The ways to take hold of one storm, each with how badly the pointer misses it.
   * @type {(index: number, point: Point, projection: Projection) => (Grip & {miss: number})[]}
   */
  const gripsOf = (index, point, projection) => {
    const storm = storms()[index];
    const center = placeOf(index);
    const middle = projection.pointOf(center);
    const under = projection.placeOf(point);
    if (!middle || !under) return [];
    const chosen = inspector.indexIn(STORMS) === index;
    const [east, north] = inRadii(storm, center, under);
    const reach = Math.hypot(east, north);
    const rim = projection.pointOf(onRim(storm, center, Math.atan2(north, east)));
    const ends = [0, Math.PI].map((angle) => projection.pointOf(onRim(storm, center, angle)));
    /** @type {(cursor: string, miss: number, values?: (place: Place) => object) => Grip & {miss: number}} */
    const grip = (cursor, miss, values) => ({
      cursor,
      miss: miss - (chosen ? 1 : 0),
      hot: `storm ${index}`,
      click: () => inspector.open(STORMS, index),
      drag: values && ((to) => {
        const place = projection.placeOf(to);
        return place ? withValues(index, values(place)) : {};
      }),
    });
    /** @param {Place} place */
    const moved = (place) => valuesFor(storm, {
      latitude: center.latitude + place.latitude - under.latitude,
      longitude: center.longitude + place.longitude - under.longitude,
    });
    /** @type {(value: number) => number} */
    const rounded = (value) => Number(value.toPrecision(3));

    const grips = [];
    if (distance(point, middle) <= REACH + 2) grips.push(grip('move', distance(point, middle), moved));
    // The rim of a storm that is small on the screen would leave no room for its middle.
    if (rim && distance(rim, middle) > 1.5 * REACH && distance(point, rim) <= REACH) {
      const stretches = chosen && ends.some((end) => end && distance(point, end) <= REACH);
      grips.push(stretches
        ? grip('ew-resize', distance(point, rim), (place) => (
          { aspect: rounded(storm.aspect * Math.abs(inRadii(storm, center, place)[0] / east)) }))
        : grip('nwse-resize', distance(point, rim), (place) => (
          { radius: rounded(storm.radius * Math.hypot(...inRadii(storm, center, place)) / reach) })));
    }
    // Of storms that lie in one another, the smallest.
    if (reach < 1) grips.push(chosen ? grip('move', 100 + storm.radius, moved) : grip('pointer', 100 + storm.radius));
    return grips;
  };

  /** @param {number} index For the keyboard; the pointer goes through it. */
  const makeHandle = (index) => make('button', {
    className: 'handle',
    'aria-label': `Storm ${index + 1}. Arrow keys move it, plus and minus resize it, and Delete removes it.`,
    onclick: () => inspector.open(STORMS, index),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      const [east, north] = arrowOf(event) || [];
      const growth = { '+': 1.1, '=': 1.1, '-': 1 / 1.1 }[event.key];
      const storm = storms()[index];
      const { latitude, longitude } = placeOf(index);
      if (east !== undefined) {
        planet.edit(withValues(index, valuesFor(storm, { latitude: latitude + north, longitude: longitude + east })));
      }
      if (growth) planet.edit(withValues(index, { radius: Number((storm.radius * growth).toPrecision(3)) }));
      if (event.key === 'Delete') inspector.remove(STORMS, index);
    },
  });

  viewport.screen.canvas.addEventListener('keydown', (event) => {
    const { projection } = viewport.screen;
    if (event.key === 'Enter' && projection && chosenTool() === 'storm') add(projection.center);
  });
  planet.addEventListener('open', () => { reported = []; });
  planet.addEventListener('edit', () => { if (!planet.session.playing) reported = []; });
  viewport.addEventListener('frame', () => {
    const { frame } = viewport;
    if (frame.revision !== planet.session.state.revision) return;
    reported = (planet.session.stored(STORMS) || []).map((/** @type {any} */ storm, /** @type {number} */ i) => (
      { storm, place: { latitude: 0, longitude: 0, ...frame.storms[i] } }));
  });

  return {
    gripAt(point, projection) {
      if (chosenTool() === 'storm') return { cursor: 'crosshair', click: () => add(projection.placeOf(point)) };
      return storms().flatMap((_, i) => gripsOf(i, point, projection)).sort((a, b) => a.miss - b.miss)[0] || null;
    },
    paint(pen, projection, hot) {
      const RIM_POINTS = 48;
      const count = storms().length;
      while (handles.children.length > count) handles.children[count].remove();
      while (handles.children.length < count) handles.append(makeHandle(handles.children.length));
      handles.querySelectorAll('button').forEach((handle, index) => {
        const center = placeOf(index);
        const point = projection.pointOf(center);
        handle.hidden = !point || point.some((at, axis) => at < 0 || at > viewport.view.size[axis]);
        if (point) Object.assign(handle.style, { left: `${point[0]}px`, top: `${point[1]}px` });
        const chosen = inspector.indexIn(STORMS) === index;
        if (!chosen && hot !== `storm ${index}`) return;
        const rim = Array.from({ length: RIM_POINTS + 1 }, (_, i) => (
          projection.pointOf(onRim(storms()[index], center, 2 * Math.PI * i / RIM_POINTS))));
        strokeLine(pen, rim, hot === `storm ${index}`);
        if (chosen) for (const end of [rim[0], rim[RIM_POINTS / 2]]) fillDot(pen, end, 3.5);
      });
    },
  };
}
