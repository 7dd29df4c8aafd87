/** Calls to the bridge. Requests and replies are the messages of service.proto, as JSON. */

import { sleep } from './dom.js';

/** Sends "change" when `trouble`, which is empty while the server answers, has changed. */
export const link = Object.assign(new EventTarget(), { trouble: '' });

export class CallError extends Error {
  /** @param {{code: string, message: string}} status */
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }

  /** Whether the call did not get through, as against being refused. */
  get unheard() {
    return ['UNAVAILABLE', 'UNAUTHENTICATED', 'PERMISSION_DENIED'].includes(this.code);
  }
}

/** Kept out of the address bar, and so out of bookmarks and shared screens. */
function takeSecret() {
  if (location.hash) sessionStorage.setItem('secret', location.hash.slice(1));
  history.replaceState(null, '', location.pathname + location.search);
}
takeSecret();
window.addEventListener('hashchange', takeSecret);

/** @param {string} trouble */
function report(trouble) {
  if (trouble === link.trouble) return;
  link.trouble = trouble;
  link.dispatchEvent(new Event('change'));
}

/**
 * @typedef {{lane?: string, signal?: AbortSignal, keepalive?: boolean}} Options A call cancels the
 *     last in its lane.
 */

/**
 * @param {string} action
 * @param {object} request
 * @param {Options} options
 */
export function post(action, request, { lane = '', signal, keepalive }) {
  return fetch(`api/${action}`, {
    method: 'POST',
    headers: { 'X-Studio-Secret': sessionStorage.getItem('secret') || '', 'X-Studio-Lane': lane },
    body: request instanceof Blob ? request : JSON.stringify(request),
    signal,
    keepalive,
  });
}

/**
 * Tries once.
 * @param {string} action
 * @param {object} [request]
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function call(action, request = {}, options = {}) {
  const reply = await post(action, request, options).then((answer) => answer.json()).catch(() => ({
    error: options.signal && options.signal.aborted
      ? { code: 'CANCELLED', message: 'cancelled' }
      : { code: 'UNAVAILABLE', message: '`gasworks studio` is not running' },
  }));
  const error = reply.error && new CallError(reply.error);
  if (!error || error.code !== 'CANCELLED') report(error && error.unheard ? error.message : '');
  if (error) throw error;
  return reply;
}

/**
 * Tries until the server answers. Only for requests that are safe to repeat.
 * @param {string} action
 * @param {object} [request]
 * @returns {Promise<any>}
 */
export async function insist(action, request) {
  for (;;) {
    try {
      return await call(action, request);
    } catch (error) {
      if (!(/** @type {CallError} */ (error)).unheard) throw error;
    }
    await sleep(500);
  }
}
