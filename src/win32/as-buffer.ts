/** The same memory as a Buffer. Anything but bytes is a TypeError that names `caller`. */
export function asBuffer(bytes: Uint8Array, caller: string): Buffer {
  // Not `instanceof`: under Jest, a test's Uint8Array is another realm's.
  if (!ArrayBuffer.isView(bytes)) throw new TypeError(`${caller} needs a Buffer or Uint8Array, not ${typeof bytes}`);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
