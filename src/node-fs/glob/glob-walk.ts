// Finds what Node's glob finds, in Node's order. That is not always what a shell would find: see the notes on links.
import type fs from 'node:fs';
import { node } from '../../driver/versions.js';
import type { Io } from '../io.js';
import type { Work } from '../work.js';
import { checkRoot, type GlobOptions, type Pattern, type Segment } from './glob-options.js';
import { GlobTree } from './glob-tree.js';

/** How far a pattern has come at some path. With `**` it can be at several segments at once. */
interface Progress {
  pattern: Pattern;
  at: Set<number>;
  /** The `**` segments that have met a link here, and so go no deeper. */
  stopped: Set<number>;
  /** With `followSymlinks`, the real paths of the folders on the way here. */
  trail: ReadonlySet<string | undefined>;
}

interface Child {
  folder: string;
  path: string;
  entry: fs.Dirent;
  isFolder: boolean;
  /** Whether the pattern is already complete at the folder. */
  isComplete: boolean;
}

export interface Match {
  path: string;
  entry: fs.Dirent | null;
}

const isGlobstar = (segment: Segment | undefined): boolean => typeof segment === 'symbol';
const progressAt = (pattern: Pattern, index: number): Progress => ({
  pattern,
  at: new Set([index]),
  stopped: new Set(),
  trail: new Set(),
});

function accepts(segment: Segment | undefined, name: string): boolean {
  return typeof segment === 'object' ? segment.test(name) : segment === name || isGlobstar(segment);
}

export class GlobWalk {
  readonly tree: GlobTree;
  readonly #io: Io;
  readonly #options: GlobOptions;
  readonly #pending: [path: string, Progress[]][];
  readonly #upcoming = new Map<string, Progress[]>();
  readonly #visited = new Map<string, Set<string>>();
  readonly #matched = new Set<string>();
  #matches: Match[] = [];

  constructor(io: Io, patterns: Pattern[], options: GlobOptions) {
    this.#io = io;
    this.#options = options;
    this.tree = new GlobTree(io, options);
    this.#pending = [['.', patterns.map((pattern) => progressAt(pattern, 0))]];
  }

  /** The next few matches, and none when the walk is over. */
  *next(): Work<Match[]> {
    this.#matches = [];
    while (this.#matches.length === 0 && this.#pending.length > 0) {
      const [path, progresses] = this.#pending.pop()!;
      for (const progress of progresses) yield* this.#visit(path, progress);
      for (const upcoming of this.#upcoming) this.#pending.push(upcoming);
      this.#upcoming.clear();
    }
    return this.#matches;
  }

  #absolute(path: string): string {
    return this.#io.resolve(checkRoot(this.#options.root), path);
  }

  #hasVisited(path: string, pattern: Pattern, index: number): boolean {
    return this.#visited.get(path)?.has(pattern.rests[index] ?? '') ?? false;
  }

  /** Whether all of this is new at `path`. */
  #markVisited(path: string, { pattern, at }: Progress): boolean {
    const rests = this.#visited.get(path) ?? new Set();
    const expected = rests.size + at.size;
    for (const index of at) rests.add(pattern.rests[index] ?? '');
    this.#visited.set(path, rests);
    return rests.size === expected;
  }

  #match(path: string, entry: fs.Dirent | null): void {
    const { excludes, maxDepth } = this.#options;
    if (this.#matched.has(path) || excludes?.(this.#absolute(path))) return;
    if (maxDepth !== Infinity && this.tree.distanceTo(path).depth > maxDepth) return;
    this.#matched.add(path);
    this.#matches.push({ path, entry });
  }

  *#schedule(path: string, progress: Progress): Work {
    const { excludes, rejects, withFileTypes } = this.#options;
    if (excludes?.(path)) return;
    if (excludes?.(`${this.#absolute(path)}/`) && (yield* this.tree.entry(this.#absolute(path)))?.isDirectory()) return;
    // Node looks this entry up from the process's cwd, not from the glob's.
    const subject = rejects && (withFileTypes ? yield* this.tree.entry(path) : path);
    if (subject && rejects(subject)) return;
    this.#upcoming.set(path, [...(this.#upcoming.get(path) ?? []), progress]);
  }

  /** Where a pattern starts that does not start with a name in the root. */
  #anchorOf([first]: Segment[]): string | undefined {
    if (this.#io.isWindows && typeof first === 'string' && first.endsWith(':')) return `${first}\\`;
    return first === '' ? '/' : first === '..' ? '../' : first === '.' ? '.' : undefined;
  }

  *#visit(path: string, progress: Progress): Work {
    const { pattern, at, stopped } = progress;
    const { segments } = pattern;
    const absolute = this.#absolute(path);
    if (!this.#markVisited(path, progress) || this.#options.excludes?.(absolute)) return;
    const anchor = at.has(0) ? this.#anchorOf(segments) : undefined;
    if (anchor) return yield* this.#schedule(anchor, progressAt(pattern, 1));

    const entry = yield* this.tree.entry(absolute);
    // A link that the pattern names is entered, and one that `**` meets is not.
    const isNamedLink =
      entry?.isSymbolicLink() && !this.#options.followSymlinks && [...at].some((index) => !stopped.has(index));
    const isFolder = isNamedLink || (yield* this.tree.isFolder(absolute, entry));
    const last = segments.length - 1;
    const ending = segments[last];
    const isComplete =
      at.has(last) || (ending === '' && isFolder && at.has(last - 1) && isGlobstar(segments[last - 1]));
    if (isComplete && typeof ending === 'string') {
      const named = yield* this.tree.entry(this.#io.path.join(absolute, ending));
      if (named && (ending || isFolder)) this.#match(this.#io.path.join(path, ending), named);
      if (at.size === 1 && at.has(last)) return;
    } else if (isComplete && isGlobstar(ending) && (path !== '.' || segments[0] === '.' || (last === 0 && entry))) {
      this.#match(path, entry);
    }
    if (isFolder) yield* this.#enter(path, progress, isComplete);
  }

  *#enter(folder: string, progress: Progress, isComplete: boolean): Work {
    const { pattern, at } = progress;
    const { join } = this.#io.path;
    const absolute = this.#absolute(folder);
    if (this.#options.maxDepth !== Infinity) {
      const { depth, isAbove } = this.tree.distanceTo(folder);
      if (depth >= this.#options.maxDepth && !(isAbove && pattern.isAbsolute)) return;
    }
    let { trail } = progress;
    if (this.#options.followSymlinks) {
      const real = yield* this.tree.realPath(absolute);
      if (real !== undefined && trail.has(real)) return;
      trail = new Set(trail).add(real);
    }
    const only = at.size === 1 ? pattern.segments[[...at][0]!] : undefined;
    for (const entry of yield* this.tree.children(absolute, typeof only === 'string' ? only : undefined)) {
      const isFolder = yield* this.tree.isFolder(join(absolute, entry.name), entry);
      const child: Child = { folder, path: join(folder, entry.name), entry, isFolder, isComplete };
      const onward: Progress = { pattern, at: new Set(), stopped: new Set(), trail };
      for (const index of at) {
        const isKnown = (offset: number): boolean => this.#hasVisited(child.path, pattern, index + offset);
        if (node.globHasEarlyWalk && (isKnown(0) || isKnown(1))) return;
        if (isGlobstar(pattern.segments[index])) yield* this.#passGlobstar(child, progress, index, onward);
        else this.#passName(child, index, onward);
      }
      if (onward.at.size > 0) yield* this.#schedule(child.path, onward);
    }
  }

  #passName({ path, entry, isFolder }: Child, index: number, onward: Progress): void {
    const { segments } = onward.pattern;
    const segment = segments[index];
    const last = segments.length - 1;
    if (accepts(segment, entry.name) && (index !== last || typeof segment === 'object')) {
      if (index === last) this.#match(path, entry);
      // A link that a wildcard matches is not entered.
      else if (isFolder || typeof segment === 'string') onward.at.add(index + 1);
    } else if (segment === '.' && accepts(segments[index + 1], entry.name)) {
      if (index + 1 === last) this.#match(path, entry);
      else onward.at.add(index + 2);
    }
  }

  *#passGlobstar(child: Child, progress: Progress, index: number, onward: Progress): Work {
    const { pattern, stopped } = progress;
    const { path, entry, isFolder } = child;
    const { segments } = pattern;
    const { rejects, withFileTypes, followSymlinks } = this.#options;
    const last = segments.length - 1;
    const nextName = segments.slice(index).find((segment) => !isGlobstar(segment));
    if (entry.name.startsWith('.') && !accepts(nextName, entry.name)) return;
    if (rejects?.(withFileTypes ? entry : entry.name)) return;

    const goesOn = !stopped.has(index);
    const fitsNext = accepts(segments[index + 1], entry.name);
    if (goesOn && isFolder) onward.at.add(index);
    else if (goesOn && index === last) this.#match(path, entry);
    if (fitsNext && index + 1 === last && !child.isComplete) this.#match(path, entry);
    else if (fitsNext && isFolder) onward.at.add(index + 2);
    const canEnd = isFolder || (node.globHasEarlyWalk && entry.isSymbolicLink());
    if (goesOn && canEnd && (fitsNext || segments[0] === '.')) onward.at.add(index + 1);
    if (entry.isSymbolicLink() && !followSymlinks) onward.stopped.add(index);
    if (segments[index + 1] === '..' && isFolder) yield* this.#passParent(child.folder, progress, index + 1);
  }

  /** A `..` after `**` leads both to a folder that has folders in it and to its parent. */
  *#passParent(folder: string, { pattern, trail }: Progress, index: number): Work {
    for (const path of [folder, this.#io.path.join(folder, '..')]) {
      if (index < pattern.segments.length - 1) {
        if (this.#upcoming.has(path) || this.#hasVisited(path, pattern, index + 1)) continue;
        this.#upcoming.set(path, [{ ...progressAt(pattern, index + 1), trail }]);
      } else if (this.#markVisited(path, progressAt(pattern, index))) {
        const spelled = path === folder ? this.#absolute(path) : this.#io.path.join(this.#options.root, path);
        this.#match(path, yield* this.tree.entry(spelled));
      }
    }
  }
}
