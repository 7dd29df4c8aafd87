/** Making elements. Text only ever becomes text nodes, never markup. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} [properties] Names with a dash, and `role`, are attributes.
 * @param {...(Node|string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes('-') || name === 'role') element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  element.append(...children);
  return element;
}

/**
 * @param {string} id
 * @returns {any}
 */
export function byId(id) {
  return document.getElementById(id);
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Record<string, any>} [properties]
 */
export function button(text, onclick, properties = {}) {
  return make('button', { type: 'button', onclick, ...properties }, text);
}

/**
 * "high_color" and "CURL_NOISE" as people write them.
 * @param {string} name
 */
export function titled(name) {
  const words = name.toLowerCase().replace(/[_.-]/g, ' ').replace(/color/g, 'colour');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/**
 * Follows a pointer from its press until it is released.
 * @param {PointerEvent} press
 * @param {(move: PointerEvent) => void} onMove
 * @param {() => void} [onEnd]
 */
export function follow(press, onMove, onEnd = () => {}) {
  const done = new AbortController();
  const end = () => {
    done.abort();
    onEnd();
  };
  window.addEventListener('pointermove', (move) => {
    if (move.pointerId === press.pointerId) onMove(move);
  }, { signal: done.signal });
  window.addEventListener('pointerup', end, { signal: done.signal });
  window.addEventListener('pointercancel', end, { signal: done.signal });
}

/**
 * From the top left of the stage.
 * @param {MouseEvent} event
 */
export function pointOf({ clientX, clientY }) {
  const { left, top } = byId('stage').getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** @param {KeyboardEvent} event Whether the key is text, and so no shortcut. */
export function isTyping({ target }) {
  return /** @type {HTMLElement} */ (target).matches('input[type=text], input[type=search], select, textarea');
}

/**
 * Right and up, or undefined for any key but an arrow.
 * @param {KeyboardEvent} event
 * @returns {number[]|undefined}
 */
export function arrowOf(event) {
  return { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
}

/**
 * @param {string} name
 * @param {Blob} contents
 */
export function download(name, contents) {
  const href = URL.createObjectURL(contents);
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
