/** Reads the answer to an export; export_action.h gives its form. */

import { CallError, post } from './api.js';

const NEWLINE = 10;

class Reader {
  /** @param {Response} response */
  constructor(response) {
    this.source = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
    this.buffer = new Uint8Array();
  }

  /** @param {(buffer: Uint8Array) => number} wanted How much of it to take; -1 for all and more. */
  async take(wanted) {
    const parts = [];
    for (;;) {
      const count = wanted(this.buffer);
      parts.push(count < 0 ? this.buffer : this.buffer.subarray(0, count));
      if (count >= 0) {
        this.buffer = this.buffer.subarray(count);
        return new Blob(parts);
      }
      const { value } = await this.source.read();
      if (!value) throw new Error('The export was cut short.');
      this.buffer = value;
    }
  }

  async line() {
    const line = await this.take((buffer) => (buffer.indexOf(NEWLINE) + 1) || -1);
    return JSON.parse(await line.text());
  }

  /** @param {number} size */
  bytes(size) {
    let left = size;
    return this.take(({ length }) => {
      left -= length;
      return left > 0 ? -1 : length + left;
    });
  }
}

/**
 * The file, once it has all come, and why some programs will not load it.
 * @param {object} order As export_action.h describes.
 * @param {AbortSignal} signal
 * @param {(progress: {stage?: string, fraction?: number}) => void} onProgress
 * @returns {Promise<{extension: string, contents: Blob, warnings: string[]}>}
 */
export async function fetchExport(order, signal, onProgress) {
  const response = await post('Download', order, { signal });
  if (!response.ok) throw new CallError((await response.json()).error);
  const reader = new Reader(response);
  for (;;) {
    const { progress, extension, size, warnings, error } = await reader.line();
    if (error) throw new CallError(error);
    if (extension) return { extension, warnings, contents: await reader.bytes(size) };
    onProgress(progress);
  }
}
