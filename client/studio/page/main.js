/** Puts the studio together, and opens the session that was last worked on. */

import { insist } from './api.js';
import { loadCatalog } from './catalog.js';
import { byId } from './dom.js';
import { enableExport } from './export.js';
import { enableFiles } from './files.js';
import { enableGallery } from './gallery.js';
import { enableNavigation } from './navigation.js';
import { complain } from './notices.js';
import { Panel } from './panel.js';
import { Planet } from './planet.js';
import { enablePresets } from './presets.js';
import { STORMS, enableStorms } from './storms.js';
import { enableToolbars, watchLink } from './toolbars.js';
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
  const [info, { parameters }] = await Promise.all([insist('GetServerInfo'), insist('DescribeRecipe'), loadCatalog()]);
  byId('server').textContent = `${info.renderer}${info.durable ? '' : '. This server keeps nothing when it stops.'}`;
  const planet = new Planet(parameters);
  const viewport = new Viewport(planet, Boolean(info.software));
  const panel = new Panel(planet);
  enableToolbars(planet, viewport);
  enableNavigation(viewport);
  enableStorms(planet, viewport, (index) => panel.reveal(STORMS, index));
  enableWind(planet, viewport);
  enablePresets(planet);
  enableGallery(planet);
  enableExport(planet, viewport);
  enableFiles(planet);
  for (const dialog of document.querySelectorAll('dialog')) {
    dialog.querySelectorAll('.close').forEach((close) => close.addEventListener('click', () => dialog.close()));
  }
  planet.addEventListener('open', () => {
    localStorage.setItem('session', planet.session.name);
    for (const part of document.querySelectorAll('[data-needs-planet]')) part.removeAttribute('inert');
  });
  await planet.open(() => firstSession(planet));
}

start().catch(complain);
