import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { pathFromBytes, pathToBytes } from '../../driver/raw-path.js';
import { node } from '../../driver/versions.js';
import { invalidType, invalidValue } from '../errors/coded-errors.js';
import type { Io } from '../io.js';

// Copied now, because whole-process mode later replaces it.
const urlToPath = fileURLToPath;

function isUrl(value: unknown): value is URL {
  const url = value as Partial<Record<'href' | 'protocol' | 'auth' | 'path', unknown>> | null | undefined;
  return Boolean(url?.href && url.protocol && url.auth === undefined && url.path === undefined);
}

/** The path of a file URL on the driver's platform. Anything else stays as it is. */
export function fromUrl(io: Io, value: unknown): unknown {
  return isUrl(value) ? urlToPath(value, { windows: io.isWindows }) : value;
}

/** A user's string, Buffer or URL as a Driver's path. */
export function checkPath(io: Io, value: unknown, name: string = 'path'): string {
  const path = typeof value === 'string' ? value : fromUrl(io, value);
  if (typeof path === 'string') {
    io.unresolved?.delete(path);
    if (!path.includes('\0')) return path.toWellFormed();
  } else if (!types.isUint8Array(path)) {
    throw invalidType(name, 'of type string or an instance of Buffer or URL', path);
  } else if (!path.includes(0)) {
    const text = pathFromBytes(path);
    if (io.isWindows && node.namespacesPathsEarly) (io.unresolved ??= new Set()).add(text);
    return text;
  }
  throw invalidValue(name, path, 'must be a string, Uint8Array, or URL without null bytes');
}

/** A Driver's path or name in the encoding that the user asked for. */
export function encodePath(path: string, encoding?: unknown): string | Buffer {
  if ((!encoding || encoding === 'utf8') && path.isWellFormed()) return path;
  const bytes = pathToBytes(path);
  return encoding === 'buffer' ? bytes : bytes.toString((encoding || 'utf8') as BufferEncoding);
}
