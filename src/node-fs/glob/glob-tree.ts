import type fs from 'node:fs';
import type { Io } from '../io.js';
import { withKnownTypes } from '../operations/readdir.js';
import { realpath } from '../operations/realpath.js';
import { leadsToDirectory } from '../operations/stat.js';
import { toDirent, typeOf } from '../stats.js';
import { attempt, Failure, type Work } from '../work.js';
import type { GlobOptions } from './glob-options.js';

/** The filesystem as one glob sees it: each thing is read once, and what cannot be read is not there. */
export class GlobTree {
  readonly #io: Io;
  readonly #options: GlobOptions;
  readonly #entries = new Map<string, fs.Dirent>();
  readonly #listings = new Map<string, fs.Dirent[]>();

  constructor(io: Io, options: GlobOptions) {
    this.#io = io;
    this.#options = options;
  }

  *entry(path: string): Work<fs.Dirent | null> {
    const io = this.#io;
    if (path.includes('\0')) return null;
    if (!this.#entries.has(path)) {
      const stats = yield* attempt(io.lstat(path));
      if (stats instanceof Failure) return null;
      this.#entries.set(path, toDirent(io.path.basename(path), typeOf(stats), io.path.dirname(path)));
    }
    return this.#entries.get(path)!;
  }

  /** The entries of `folder`, or just the one called `only`, which need not be listable to be found. */
  *children(folder: string, only: string | undefined): Work<fs.Dirent[]> {
    const io = this.#io;
    if (only !== undefined) {
      const entry = yield* this.entry(io.path.join(folder, only));
      return entry ? [Object.assign(entry, { name: only })] : [];
    }
    if (!this.#listings.has(folder)) {
      const listed = yield* attempt(io.scandir(folder));
      const entries = listed instanceof Failure ? listed : yield* attempt(withKnownTypes(io, folder, listed));
      this.#listings.set(
        folder,
        entries instanceof Failure ? [] : entries.map(({ name, type }) => toDirent(name, type, folder)),
      );
    }
    const children = this.#listings.get(folder)!;
    for (const child of children) this.#entries.set(io.path.join(folder, child.name), child);
    return children;
  }

  *isFolder(path: string, entry: fs.Dirent | null): Work<boolean> {
    if (!entry?.isSymbolicLink()) return entry?.isDirectory() ?? false;
    return this.#options.followSymlinks && (yield* leadsToDirectory(this.#io, path));
  }

  *realPath(path: string): Work<string | undefined> {
    const real = yield* attempt(realpath(this.#io, path, undefined));
    return real instanceof Failure ? undefined : (real as string);
  }

  /** How many names lie between the root and `path`, and whether they all lead up. */
  distanceTo(path: string): { depth: number; isAbove: boolean } {
    const io = this.#io;
    const { root } = this.#options;
    const relative = io.path.relative(io.resolve(root), io.resolve(root, path));
    const names = relative === '' ? [] : relative.split(io.path.sep);
    if (io.path.isAbsolute(relative)) return { depth: Infinity, isAbove: false };
    return { depth: names.length, isAbove: names.length > 0 && names.every((name) => name === '..') };
  }
}
