import { optionsOf, pathsOf, type FsCall } from '../calls/call.js';
import { attempt, type Scratch } from './scratch.js';

const MAX_ENTRIES = 200;

/** What a recursive call is about to walk. */
export interface Survey {
  /** Links lead it in circles or into its own copy, so that it would fill the disk or never end. */
  endless: boolean;
  /** Some folder has several entries, so where the call stops at an error depends on the order it takes them in. */
  branches: boolean;
}

interface Walk extends Survey {
  folders: string[];
  dangles: boolean;
}

/** Node joins paths as text in places, which is not where the system goes when `..` comes after a link. */
function spellings({ host, root }: Scratch, path: string): Set<string> {
  return new Set([`${root}/${path}`, host.path.join(root, path)]);
}

function identify({ driver }: Scratch, path: string): string | undefined {
  return attempt(() => driver.realpath(path))
    ?.normalize()
    .toUpperCase();
}

function walk(scratch: Scratch, start: string, followsLinks: boolean): Walk {
  const found: Walk = { endless: false, branches: false, dangles: false, folders: [] };
  for (const spelling of spellings(scratch, start)) {
    const pending = [spelling];
    let seen = 0;
    for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
      const entries = attempt(() => scratch.driver.scandir(path));
      if (!entries) continue;
      found.folders.push(path);
      found.branches ||= entries.length > 1;
      if ((seen += entries.length) > MAX_ENTRIES) return { ...found, endless: true };
      for (const { name, type } of entries) {
        if (followsLinks && type === 'symlink') found.dangles ||= !scratch.driver.exists(`${path}/${name}`);
        if (type === 'directory' || (followsLinks && type === 'symlink')) pending.push(`${path}/${name}`);
      }
    }
  }
  return found;
}

function nearestFolder(scratch: Scratch, start: string): string | undefined {
  for (let path = start; path.length >= scratch.top.length; path = scratch.host.path.dirname(path)) {
    const found = identify(scratch, path);
    if (found !== undefined) return found;
  }
  return undefined;
}

function copiesIntoItself(scratch: Scratch, sourceFolders: string[], destination: string): boolean {
  if (sourceFolders.length === 0) return false;
  const read = new Set(sourceFolders.map((folder) => identify(scratch, folder)));
  const existing = walk(scratch, destination, true);
  const written = [
    ...existing.folders.map((folder) => identify(scratch, folder)),
    ...[...spellings(scratch, destination)].map((path) => nearestFolder(scratch, path)),
  ];
  return existing.endless || written.some((folder) => read.has(folder));
}

const isDangling = ({ driver, root }: Scratch, path: string): boolean =>
  !driver.exists(`${root}/${path}`) && attempt(() => driver.lstat(`${root}/${path}`)) !== undefined;

const hasParent = ({ driver, host, root }: Scratch, path: string): boolean =>
  driver.exists(host.path.dirname(`${root}/${path}`));

/** Undefined for a call that walks nothing. */
export function survey(scratch: Scratch, call: FsCall): Survey | undefined {
  const options = optionsOf(call);
  const [source, destination] = pathsOf(call);
  if (!options.recursive || call.name === 'mkdir' || source === undefined) return undefined;
  if (call.name.startsWith('rm')) return { endless: false, branches: walk(scratch, source, false).branches };
  const found = walk(scratch, source, call.name !== 'cp' || options.dereference === true);
  if (found.endless || destination === undefined) return found;
  // A link that dangles now may lead into the copy once that is there.
  const mayWake = found.dangles || (isDangling(scratch, source) && !hasParent(scratch, destination));
  if (options.dereference && mayWake) return { ...found, endless: true };
  const nodeRefuses = `${destination}/`.startsWith(`${source}/`) && !destination.includes('..');
  return { ...found, endless: !nodeRefuses && copiesIntoItself(scratch, found.folders, destination) };
}
