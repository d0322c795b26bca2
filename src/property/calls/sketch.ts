import { CASE_TWINS, LONG_NAMES, NORMALIZATION_TWINS, RESERVED_NAMES, UNUSUAL_NAMES } from './awkward-names.js';
import type { Dice } from './dice.js';

export type EntryKind = 'file' | 'folder' | 'link';

/** Of the device names only these, since the null device is the one that does no harm if a call should reach it. */
const NULL_DEVICE = ['nul', 'NUL.txt'];
const NOT_UTF8 = 'x\udcff';

const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));
const join = (folder: string, name: string): string => (folder === '' ? name : `${folder}/${name}`);

function drawAwkwardNames(dice: Dice): string[] {
  return [
    ...(dice.chance(45) ? dice.pick(CASE_TWINS) : []),
    ...(dice.chance(15) ? dice.pick(NORMALIZATION_TWINS) : []),
    ...dice.maybe(15, dice.pick([...RESERVED_NAMES, ...NULL_DEVICE])),
    ...dice.maybe(12, dice.pick(LONG_NAMES)),
    ...dice.maybe(15, dice.pick(UNUSUAL_NAMES)),
    ...dice.maybe(3, NOT_UTF8),
  ];
}

/**
 * A rough guess at what a sequence has made so far, from which its next paths are drawn. It only steers the calls
 * towards each other's files, so it may be wrong.
 */
export class Sketch {
  readonly #dice: Dice;
  readonly #names: string[];
  /** The chance that a path is drawn blindly or spelled oddly. Calm sequences build deep states; wild ones, errors. */
  readonly #wildness: number;
  #entries = new Map<string, EntryKind>();
  readonly descriptors: number[] = [];
  opened = 0;

  constructor(dice: Dice) {
    this.#dice = dice;
    this.#names = ['a', 'b', 'c', 'd', ...drawAwkwardNames(dice)];
    this.#wildness = dice.pick([3, 10, 10, 25]);
  }

  has(kind: EntryKind): boolean {
    return this.#pathsOf([kind]).length > 0;
  }

  /** A path that is likely to be of one of these kinds. */
  existing(...kinds: EntryKind[]): string {
    const dice = this.#dice;
    if (dice.chance(this.#wildness)) return this.#blind();
    const wanted = dice.chance(15) ? [] : this.#pathsOf(kinds);
    const candidates = wanted.length > 0 ? wanted : [...this.#entries.keys()];
    return candidates.length > 0 ? dice.pick(candidates) : this.#name();
  }

  /** A path that is likely to be free, and that is from now on taken to be of this kind. */
  fresh(kind: EntryKind): string {
    const dice = this.#dice;
    const draw = (): string => join(dice.pick(['', ...this.#pathsOf(['folder'])]), this.#name());
    let path = dice.chance(this.#wildness) ? this.#blind() : draw();
    for (let tries = 0; tries < 2 && this.#entries.has(path); tries++) path = draw();
    const parent = parentOf(path);
    if (!this.#entries.has(path) && (parent === '' || this.#entries.get(parent) === 'folder')) {
      this.#entries.set(path, kind);
    }
    return path;
  }

  /** A path with missing parents, for a call that makes them. */
  freshAndDeep(): string {
    const parent = this.fresh('folder');
    const path = join(parent, this.#name());
    if (this.#entries.get(parent) === 'folder' && !this.#entries.has(path)) this.#entries.set(path, 'folder');
    return path;
  }

  /** Where to move or copy `source`: to a free path, or over something. */
  destination(source: string, { keepSource }: { keepSource: boolean }): string {
    const kind = this.#entries.get(source);
    const moving = [...this.#entries].filter(([path]) => path === source || path.startsWith(`${source}/`));
    const destination = this.#dice.chance(40) ? this.existing(kind ?? 'file') : this.fresh(kind ?? 'file');
    if (kind === undefined) return destination;
    if (this.#entries.get(destination) !== kind || `${destination}/`.startsWith(`${source}/`)) return destination;
    if (!keepSource) this.remove(source);
    for (const [path, its] of moving) this.#entries.set(destination + path.slice(source.length), its);
    return destination;
  }

  /** Forgets `removed` and all below it, if it is of one of `kinds`. */
  remove(removed: string, kinds: EntryKind[] = ['file', 'folder', 'link']): string {
    if (!kinds.includes(this.#entries.get(removed)!)) return removed;
    this.#entries = new Map([...this.#entries].filter(([path]) => !`${path}/`.startsWith(`${removed}/`)));
    return removed;
  }

  removeIfEmpty(folder: string): string {
    return [...this.#entries.keys()].some((path) => parentOf(path) === folder)
      ? folder
      : this.remove(folder, ['folder']);
  }

  /** Mostly `path` itself, else another spelling of it or of something near. */
  spell(path: string): string {
    const dice = this.#dice;
    if (!dice.chance(this.#wildness)) return path;
    const parts = path.split('/');
    const insert = (piece: string): string => parts.toSpliced(dice.below(parts.length), 0, piece).join('/');
    return dice.pick([
      () => `${path}/`,
      () => `${path}/`,
      () => `${path}/`,
      () => `${path}//`,
      () => `${path}/.`,
      () => `${path}/./`,
      () => `${path}/..`,
      () => `${path}/../${dice.chance(60) ? parts.at(-1) : this.#name()}`,
      () => `${this.existing('folder', 'link')}/../${path}`,
      () => `${path}/${this.#name()}/../..`,
      () => insert('.'),
      () => insert(''),
      () => path.toUpperCase(),
      () => path.toUpperCase(),
      () => (dice.chance(25) ? './'.repeat(2100) + path : dice.pick(['', '.', path, path])),
    ])();
  }

  /** A relative target for a link at `link`. */
  target(link: string): string {
    const dice = this.#dice;
    if (dice.chance(25)) {
      const [name, other] = [this.#name(), this.#name()];
      const itself = link.split('/').at(-1)!;
      return dice.pick([name, name, name, itself, '.', '..', `../${name}`, `${name}/../${other}`, `${name}/`, '']);
    }
    const from = link.split('/').slice(0, -1);
    const to = this.existing('file', 'folder', 'link').split('/');
    while (from.length > 0 && from[0] === to[0]) [from, to].forEach((parts) => parts.shift());
    const target = [...from.slice(0, 2).fill('..'), ...to].join('/') || '.';
    return dice.chance(this.#wildness) ? dice.pick([`${target}/`, `./${target}`, `${target}/.`]) : target;
  }

  #name(): string {
    return this.#dice.pick(this.#names);
  }

  #pathsOf(kinds: EntryKind[]): string[] {
    const paths: string[] = [];
    for (const [path, kind] of this.#entries) if (kinds.includes(kind)) paths.push(path);
    return paths;
  }

  /** Often through a link or a file. */
  #blind(): string {
    const dice = this.#dice;
    const starts = dice.chance(50) && this.has('link') ? this.#pathsOf(['link']) : ['', ...this.#entries.keys()];
    const path = join(dice.pick(starts), this.#name());
    return dice.chance(20) ? join(path, this.#name()) : path;
  }
}
