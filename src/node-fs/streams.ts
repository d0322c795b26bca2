// Streams are Node's own, told through their `fs` option where to read and write.
import type fs from 'node:fs';
import { realFs } from '../driver/real-fs.js';
import { checkOptions, type Options } from './arguments/checks.js';
import { fromUrl } from './arguments/paths.js';
import { codedError } from './errors/coded-errors.js';
import type { Io } from './io.js';

export type StreamName = 'ReadStream' | 'WriteStream';
export type StreamClass = (new (path: unknown, options: unknown) => fs.ReadStream | fs.WriteStream) & {
  prototype: object;
};

/** How a FileHandle lends itself to a stream. */
export const LEND_TO_STREAM: unique symbol = Symbol('everyfs.lendToStream');

export interface Loan {
  fd: number;
  fs: object;
  /** Called once the stream exists. */
  attach(stream: { close(): void }): void;
}

/** graceful-fs may have put a subclass in node:fs whose `open` goes to the real disk, so go up to Node's own. */
export function nodeStreamClass(name: StreamName): StreamClass {
  let own: object = realFs[name].prototype;
  while (!Object.hasOwn(own, '_construct')) own = Object.getPrototypeOf(own) as object;
  return own.constructor as StreamClass;
}

function loanFrom({ fd, fs: custom }: Options): Loan | undefined {
  const lend = (fd as { [LEND_TO_STREAM]?: () => Loan } | null | undefined)?.[LEND_TO_STREAM];
  if (lend && custom) {
    throw codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', 'The FileHandle with fs method is not implemented');
  }
  return lend?.call(fd);
}

/** Runs Node's constructor on `stream`, with `api` for its calls. */
export function initStream(
  Base: StreamClass,
  stream: object,
  io: Io,
  api: object | undefined,
  path: unknown,
  given: unknown,
): void {
  const options: Record<string, unknown> = {};
  const checked = checkOptions(given);
  for (const key in checked) options[key] = checked[key];
  const loan = loanFrom(options);
  options.fs = loan?.fs ?? (options.fs || api);
  if (loan) options.fd = loan.fd;
  Reflect.apply(Base, stream, [options.fd == null ? fromUrl(io, path) : path, options]);
  loan?.attach(stream as fs.ReadStream);
}

/** A plain function, as Node's are: graceful-fs and older code extend them with `apply`, or call them without `new`. */
export function createStreamClass(name: StreamName, io: Io, api: object): StreamClass {
  const Base = nodeStreamClass(name);
  function Stream(this: unknown, path: unknown, options: unknown): object {
    const stream = this instanceof Base ? this : (Object.create(Stream.prototype as object) as object);
    initStream(Base, stream, io, api, path, options);
    return stream;
  }
  Object.setPrototypeOf(Stream.prototype, Base.prototype);
  Object.setPrototypeOf(Stream, Base);
  return Object.defineProperty(Stream, 'name', { value: name }) as unknown as StreamClass;
}

type Utf8StreamClass = new (options: unknown) => object;

export function createUtf8StreamClass(api: typeof fs): Utf8StreamClass {
  const Base = (realFs as unknown as { Utf8Stream: Utf8StreamClass }).Utf8Stream;
  return class Utf8Stream extends Base {
    constructor(options: unknown = {}) {
      const isObject = (value: unknown): value is Options =>
        typeof value === 'object' && !!value && !Array.isArray(value);
      // What is not an object goes through as it is, for Node to refuse.
      const isValid = isObject(options) && (options.fs === undefined || isObject(options.fs));
      super(isValid ? { ...options, fs: { ...api, ...(options.fs as Options) } } : options);
    }
  };
}
