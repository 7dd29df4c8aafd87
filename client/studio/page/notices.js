/** Short messages that go away by themselves. */

import { byId, make } from './dom.js';

/**
 * @param {string} text
 * @param {boolean} [isError]
 */
export function tell(text, isError = false) {
  const list = byId('notices');
  if (list.lastChild && list.lastChild.textContent === text) return;
  const notice = make('p', { className: isError ? 'notice bad' : 'notice' }, text);
  list.append(notice);
  setTimeout(() => notice.remove(), isError ? 9000 : 4000);
}

/** @param {Error} error */
export function complain(error) {
  tell(error.message, true);
}
