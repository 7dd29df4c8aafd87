/** Puts the studio together, and opens the session that was last worked on. */

import { insist } from './api.js';
import { bandFeature } from './bands.js';
import { catalog, loadCatalog } from './catalog.js';
import { enableCompare } from './compare.js';
import { byId } from './dom.js';
import { enableExplore } from './explore.js';
import { enableExport } from './export.js';
import { enableFiles } from './files.js';
import { enableGallery } from './gallery.js';
import { Inspector } from './inspector.js';
import { jetFeature } from './jets.js';
import { loadLighting } from './local_renderer.js';
import { enableNavigation } from './navigation.js';
import { complain } from './notices.js';
import { Panel } from './panel.js';
import { Planet } from './planet.js';
import { enablePresets } from './presets.js';
import { stormFeature } from './storms.js';
import { enableToolbars, watchLink } from './toolbars.js';
import { enableTouch } from './touch.js';
import { Viewport } from './viewport.js';
import { enableWind } from './wind.js';

/**
 * The one in the address, or the last that this browser had open, or the newest, or a new one.
 * @param {Planet} planet
 */
async function firstSession(planet) {
  const id = new URLSearchParams(location.search).get('session');
  const asked = id && await insist('GetSession', { name: id }).catch(complain);
  if (asked) return asked;
  /** @type {{name: string}[]} */
  const sessions = (await insist('ListSessions')).sessions || [];
  const last = sessions.find(({ name }) => name === localStorage.getItem('session')) || sessions.pop();
  return last ? insist('GetSession', { name: last.name }) : planet.create({ preset: 'jupiter', seed: '1' });
}

async function start() {
  watchLink();
  const [info, { formats }] = await Promise.all(
    [insist('GetServerInfo'), insist('ListAnimationFormats'), loadCatalog(), loadLighting()]);
  byId('server').textContent = `${info.renderer}${info.durable ? '' : '. This server keeps nothing when it stops.'}`;
  const planet = new Planet(catalog.parameters);
  const viewport = new Viewport(planet, Boolean(info.software));
  const panel = new Panel(planet);
  enableToolbars(planet, viewport);
  const inspector = new Inspector(planet, (list, index) => panel.reveal(list, index));
  // Before navigation, which gets the presses that these leave.
  enableTouch(planet, viewport, inspector,
    [jetFeature(planet, viewport.view), stormFeature(planet, viewport, inspector), bandFeature(planet, inspector)]);
  enableNavigation(planet, viewport);
  enableCompare(planet, viewport);
  enableExplore(planet, viewport.view);
  enableWind(planet, viewport);
  enablePresets(planet);
  enableGallery(planet);
  enableExport(planet, viewport, formats);
  enableFiles(planet);
  for (const dialog of document.querySelectorAll('dialog')) {
    dialog.querySelectorAll('.close').forEach((close) => close.addEventListener('click', () => dialog.close()));
  }
  planet.addEventListener('open', () => {
    localStorage.setItem('session', planet.session.name);
    for (const part of document.querySelectorAll('[data-needs-planet]')) part.removeAttribute('inert');
  });
  await planet.open(() => firstSession(planet), { saved: {} });
}

start().catch(complain);
