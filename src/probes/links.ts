import { type Finding, no, refusalOf, yes } from './finding.js';
import type { Scratch } from './scratch.js';

// Windows answers ERROR_INVALID_FUNCTION on a FAT or exFAT volume, which libuv reports as EISDIR (src/win/error.c).
const NO_LINKS = ['EPERM', 'EISDIR'];

/** Why `link` is not a link through which `throughLink` reads "data", if it is not. */
function flawOf({ fs }: Scratch, link: string, throughLink: string): string | undefined {
  const stats = fs.lstatSync(link, { throwIfNoEntry: false });
  if (!stats) return 'reported success but created nothing';
  if (!stats.isSymbolicLink()) return 'created something that is not a link';
  const leadsThere = fs.existsSync(throughLink) && fs.readFileSync(throughLink, 'utf8') === 'data';
  return leadsThere ? undefined : 'created a link that does not lead to its target';
}

function makeTarget({ fs, path, at, file }: Scratch): string {
  fs.mkdirSync(at('folder'));
  file(path.join('folder', 'file'), 'data');
  return path.join('folder', 'file');
}

export function probeSymlinks(scratch: Scratch): Finding {
  const { fs, path, at } = scratch;
  const targets = { file: makeTarget(scratch), dir: 'folder' };
  for (const type of ['file', 'dir'] as const) {
    const link = at(`${type}-link`);
    const refusal = refusalOf(() => fs.symlinkSync(targets[type], link, type), NO_LINKS);
    if (refusal) return no(`symlink failed with ${refusal}`);
    const flaw = flawOf(scratch, link, type === 'file' ? link : path.join(link, 'file'));
    if (flaw) return no(`symlink ${flaw}`);
  }
  return yes('symlinks to a file and to a folder were made and followed');
}

export function probeJunctions(scratch: Scratch): Finding {
  const { fs, path, at } = scratch;
  makeTarget(scratch);
  const link = at('link');
  const refusal = refusalOf(() => fs.symlinkSync('folder', link, 'junction'), NO_LINKS);
  if (refusal) return no(`making a junction failed with ${refusal}`);
  const flaw = flawOf(scratch, link, path.join(link, 'file'));
  if (flaw) return no(`asking for a junction ${flaw}`);
  // A junction's target is always absolute. Systems that have none ignore the type and keep the relative one.
  if (!path.isAbsolute(fs.readlinkSync(link))) return no('asking for a junction made an ordinary symlink');
  return yes('a junction was made and followed');
}

export function probeHardlinks({ fs, at, file }: Scratch): Finding {
  const [first, second] = [file('first', 'old'), at('second')];
  const refusal = refusalOf(() => fs.linkSync(first, second), NO_LINKS);
  if (refusal) return no(`link failed with ${refusal}`);
  if (!fs.existsSync(second)) return no('link reported success but created nothing');
  fs.writeFileSync(first, 'new');
  if (fs.readFileSync(second, 'utf8') !== 'new') return no('link made a copy: a write to one name missed the other');
  return yes('a write to one name showed under the other');
}

export function probeReflinks({ fs, at, file }: Scratch): Finding {
  const [source, clone] = [file('source', 'data'), at('clone')];
  // The errors that ioctl_ficlone(2) gives for a filesystem that cannot clone.
  const cannotClone = ['EINVAL', 'ENOTTY', 'EXDEV'];
  const refusal = refusalOf(() => fs.copyFileSync(source, clone, fs.constants.COPYFILE_FICLONE_FORCE), cannotClone);
  if (refusal) return no(`copyFile with COPYFILE_FICLONE_FORCE failed with ${refusal}`);
  if (!fs.existsSync(clone) || fs.readFileSync(clone, 'utf8') !== 'data') {
    return no('copyFile with COPYFILE_FICLONE_FORCE reported success but made no copy');
  }
  return yes('copyFile with COPYFILE_FICLONE_FORCE made a clone');
}
