import type { Disk } from './disk.js';
import { spellingOnDisk } from './spelling.js';

/** More than any system follows. */
const MAX_LINKS = 64;

/** Whether looking up `source` passes the entry at `path`, so that a link to it from there would lead to itself. */
export function leadsThrough(disk: Disk, source: string, path: string): boolean {
  const folder = disk.realpathSoFar(disk.path.dirname(path));
  const spelled = (name: string): string => spellingOnDisk(disk, folder, name) ?? name;
  const ownName = spelled(disk.path.basename(path));
  const pending = disk.split(source).reverse();
  let at = disk.path.parse(source).root;
  let followed = 0;
  for (let name = pending.pop(); name !== undefined && followed < MAX_LINKS; name = pending.pop()) {
    const next = disk.path.join(at, name);
    if (name !== '..' && disk.realpathSoFar(at) === folder && spelled(name) === ownName) return true;
    const stats = disk.lstat(next);
    if (!stats) return false;
    if (stats.isSymbolicLink()) {
      const target = disk.readlink(next);
      pending.push(...disk.split(target).reverse());
      at = disk.path.parse(target).root || at;
      followed++;
    } else {
      at = next;
    }
  }
  return false;
}
