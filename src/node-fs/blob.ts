import type { RawStats } from '../driver/driver.js';
import { isErrno } from '../driver/errno.js';
import { O_RDONLY } from '../driver/open-flags.js';
import { node } from '../driver/versions.js';
import { checkObject, checkString, NO_OPTIONS } from './arguments/checks.js';
import { checkPath } from './arguments/paths.js';
import { codedError } from './errors/coded-errors.js';
import type { Io } from './io.js';
import { withFile } from './operations/descriptors.js';
import { readOpenFile } from './operations/read-file.js';
import { millisecondsOf } from './stats.js';
import { attempt, Failure, type Work } from './work.js';

/** Makes `blob` and its slices refuse to be read once the file is not as it was, as Node's file-backed blobs do. */
function guard(blob: Blob, isUnchanged: () => boolean): Blob {
  const check = (): void => {
    if (!isUnchanged()) throw new DOMException('The blob could not be read', 'NotReadableError');
  };
  const plain = Object.getPrototypeOf(blob) as Blob;
  const checked = (name: 'arrayBuffer' | 'bytes' | 'text') => async (): Promise<unknown> => {
    check();
    return Reflect.apply(plain[name], blob, []);
  };
  const methods = {
    arrayBuffer: checked('arrayBuffer'),
    bytes: checked('bytes'),
    text: checked('text'),
    slice: (...range: Parameters<Blob['slice']>) => guard(plain.slice.apply(blob, range), isUnchanged),
    stream: () =>
      new ReadableStream({
        type: 'bytes',
        async pull(controller) {
          const content = (await methods.arrayBuffer()) as ArrayBuffer;
          if (content.byteLength > 0) controller.enqueue(new Uint8Array(content));
          controller.close();
          (controller.byobRequest as { respond(count: number): void } | null)?.respond(0);
        },
      }),
  };
  for (const [name, value] of Object.entries(methods))
    Object.defineProperty(blob, name, { value, writable: true, configurable: true });
  return blob;
}

/** Only Node's own code can back a Blob by a file, so this one holds a copy. */
export function* openAsBlob(io: Io, file: unknown, options: unknown = NO_OPTIONS): Work<Blob> {
  const { type: given = '' } = checkObject(options);
  const type = checkString(node.blobChecksType ? given : given || '', 'options.type');
  const path = checkPath(io, file);
  const stats = yield* attempt(io.stat(path));
  if (stats instanceof Failure) {
    throw node.blobReportsErrno ? stats : codedError(TypeError, 'ERR_INVALID_ARG_VALUE', 'Unable to open file as blob');
  }
  const content = yield* attempt(withFile(io, io.open(path, O_RDONLY, 0), (fd) => readOpenFile(io, fd, NO_OPTIONS)));
  const isSame = (now: RawStats): boolean =>
    now.size === stats.size && millisecondsOf(now.mtime) === millisecondsOf(stats.mtime);
  return guard(new Blob([content instanceof Failure ? new Uint8Array(stats.size) : content], { type }), () => {
    try {
      return !(content instanceof Failure) && isSame(io.driver.stat(path));
    } catch (error) {
      if (isErrno(error)) return false;
      throw error;
    }
  });
}
