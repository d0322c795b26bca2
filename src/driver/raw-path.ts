import { isUtf8 } from 'node:buffer';

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /(?<![\ud800-\udbff])([\udc80-\udcff])/;

function sequenceLength(lead: number): number {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** A Driver's path for these bytes. Each byte that is not UTF-8 becomes a lone surrogate, so nothing is lost. */
export function pathFromBytes(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (isUtf8(buffer)) return buffer.toString();
  let path = '';
  for (let at = 0; at < buffer.length;) {
    const lead = buffer.readUInt8(at);
    const sequence = buffer.subarray(at, at + sequenceLength(lead));
    const valid = isUtf8(sequence);
    path += valid ? sequence.toString() : String.fromCharCode(ESCAPE_BASE + lead);
    at += valid ? sequence.length : 1;
  }
  return path;
}

/** The bytes that a Driver's path stands for. */
export function pathToBytes(path: string): Buffer {
  if (path.isWellFormed()) return Buffer.from(path);
  const parts = path.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

export function pathByteLength(path: string): number {
  return path.isWellFormed() ? Buffer.byteLength(path) : pathToBytes(path).length;
}

/** A Driver's path as node:fs takes it: bytes where a lone surrogate stands for one that is not UTF-8. */
export function raw(path: string): string | Buffer {
  return path.isWellFormed() ? path : pathToBytes(path);
}

/** A name or path from node:fs as a Driver's. Look-alikes may give a string where bytes were asked for. */
export function fromRaw(name: string | Uint8Array): string {
  return typeof name === 'string' ? name : pathFromBytes(name);
}
