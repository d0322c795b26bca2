import { type Finding, no, refusalOf, yes } from './finding.js';
import type { Scratch } from './scratch.js';

const octal = (mode: number): string => `0o${mode.toString(8).padStart(3, '0')}`;

/** Whether each of `modes` reads back as it was set, in the bits of `mask`. */
function keepsModes({ fs, file }: Scratch, modes: number[], mask: number): Finding {
  const path = file('file');
  for (const mode of modes) {
    const refusal = refusalOf(() => fs.chmodSync(path, mode), ['EPERM']);
    if (refusal) return no(`chmod failed with ${refusal}`);
    const kept = fs.statSync(path).mode & 0o777;
    if ((kept ^ mode) & mask) return no(`after chmod ${octal(mode)} the mode was ${octal(kept)}`);
  }
  return yes(`chmod ${modes.map(octal).join(' and ')} read back as set`);
}

export function probeUnixModeBits(scratch: Scratch): Finding {
  return keepsModes(scratch, [0o751, 0o626], 0o777);
}

export function probeExecutableBit(scratch: Scratch): Finding {
  return keepsModes(scratch, [0o755, 0o644], 0o100);
}

export function probePermissionsEnforced({ fs, path, at, file }: Scratch): Finding {
  const secret = file('secret');
  const folder = at('folder');
  fs.mkdirSync(folder);
  const inside = at(path.join('folder', 'file'));
  const refusal = refusalOf(() => {
    fs.chmodSync(secret, 0o000);
    fs.chmodSync(folder, 0o555);
  }, ['EPERM']);
  if (refusal) return no(`chmod failed with ${refusal}`);
  const denied = ['EACCES', 'EPERM'];
  if (!refusalOf(() => fs.readFileSync(secret), denied)) return no('a file could be read after chmod 0o000');
  if (!refusalOf(() => fs.writeFileSync(inside, ''), denied)) return no('a folder took a new file after chmod 0o555');
  return yes('a file of mode 0o000 could not be read, nor a folder of mode 0o555 written to');
}

export function probeChown({ fs, file }: Scratch): Finding {
  const path = file('file');
  const other = fs.statSync(path).uid === 1 ? 2 : 1;
  // EINVAL: the id is not mapped in this user namespace, as in a rootless container.
  const refusal = refusalOf(() => fs.chownSync(path, other, other), ['EPERM', 'EINVAL']);
  if (refusal) return no(`chown to another user failed with ${refusal}`);
  const { uid, gid } = fs.statSync(path);
  if (uid !== other || gid !== other) return no('chown reported success but the owner did not change');
  return yes('a file was given to another user');
}
