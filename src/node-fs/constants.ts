import type fs from 'node:fs';
import * as openFlags from '../driver/open-flags.js';
import { realFs } from '../driver/real-fs.js';

type Constants = Record<string, number>;

/** Those of these that the running Node has are there on every platform, as 0 off Windows. */
const WINDOWS_FLAGS = [
  'UV_FS_O_FILEMAP',
  'UV_FS_O_TEMPORARY',
  'UV_FS_O_SHORT_LIVED',
  'UV_FS_O_SEQUENTIAL',
  'UV_FS_O_RANDOM',
] as const;

function pickFlags(...names: (keyof typeof openFlags)[]): Constants {
  const flags = { ...openFlags };
  return Object.fromEntries(names.map((name) => [name, flags[name]]));
}

/** The constants that some platform lacks, or has with another value. */
function specificTo(platform: NodeJS.Platform): Constants {
  const everywhere = { S_IFIFO: 0o010000, S_IRUSR: 0o400, S_IWUSR: 0o200 };
  const windowsFlags = WINDOWS_FLAGS.filter((name) => name in realFs.constants);
  if (platform === 'win32') return { ...everywhere, ...pickFlags(...windowsFlags) };
  return {
    ...everywhere,
    ...pickFlags('O_NOCTTY', 'O_DIRECTORY', 'O_NOFOLLOW', 'O_SYNC', 'O_DSYNC', 'O_NONBLOCK'),
    ...(platform === 'darwin' ? pickFlags('O_SYMLINK') : pickFlags('O_NOATIME', 'O_DIRECT')),
    ...Object.fromEntries(windowsFlags.map((name) => [name, 0])),
    S_IFBLK: 0o060000,
    S_IFSOCK: 0o140000,
    S_IRWXU: 0o700,
    S_IXUSR: 0o100,
    S_IRWXG: 0o070,
    S_IRGRP: 0o040,
    S_IWGRP: 0o020,
    S_IXGRP: 0o010,
    S_IRWXO: 0o007,
    S_IROTH: 0o004,
    S_IWOTH: 0o002,
    S_IXOTH: 0o001,
  };
}

const byPlatform = new Map<NodeJS.Platform, typeof fs.constants>();

/** `fs.constants` with the keys that `platform` has. Open flags have the values that every driver understands. */
export function constantsOf(platform: NodeJS.Platform): typeof fs.constants {
  let constants = byPlatform.get(platform);
  if (!constants) {
    const specific = { ...specificTo('linux'), ...specificTo('darwin') };
    const shared = Object.entries(realFs.constants).filter(([name]) => !(name in specific));
    const all = { __proto__: null, ...Object.fromEntries(shared), ...specificTo(platform) };
    // Frozen, because every host of the platform shares it.
    constants = Object.freeze(all) as unknown as typeof fs.constants;
    byPlatform.set(platform, constants);
  }
  return constants;
}
