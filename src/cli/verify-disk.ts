import { realFs } from '../driver/real-fs.js';
import type { ProfileName } from '../fakes/profiles/index.js';
import { features } from '../features/features.js';
import type { Host } from '../host/host.js';
import type { Field } from '../property/compare/observation.js';
import { CommandError } from './command.js';

const LONG_AGO = 1e9;

/** The profile that claims to be like this disk. */
export function matchingProfile(host: Host): ProfileName {
  const has = (feature: keyof typeof features): boolean => features[feature].available(host);
  switch (host.platform) {
    case 'win32':
      return has('symlinks') ? 'windows' : 'windows-unprivileged';
    case 'darwin':
      if (has('caseSensitive')) return 'macos-case-sensitive';
      return has('subsecondTimes') ? 'macos' : 'macos-hfs';
    case 'linux':
      return has('caseInsensitive') && !has('hardlinks') ? 'exfat' : 'linux';
    default:
      throw new CommandError(`No profile is meant to be like ${host.platform}. Choose one with --profile`);
  }
}

/** The fields that depend on how this disk was made and mounted, which no profile can know. */
export function fieldsBeyondProfile({ root, path, platform }: Host): Field[] {
  // Other systems write access times when they please, and their indexers and virus scanners move them too.
  if (platform !== 'linux') return ['atime'];
  const [folder, file] = [path.join(root, 'folder'), path.join(root, 'folder', 'file')];
  realFs.mkdirSync(folder);
  realFs.writeFileSync(file, 'x');
  realFs.utimesSync(file, LONG_AGO, LONG_AGO);
  realFs.readFileSync(file);
  const { atimeMs, birthtimeMs, ctimeMs } = realFs.statSync(file);
  const beyond = {
    atime: atimeMs === LONG_AGO * 1000,
    birthtime: Math.abs(birthtimeMs - ctimeMs) > 60_000,
    folderNlink: realFs.statSync(folder).nlink !== 2,
  };
  return (Object.keys(beyond) as (keyof typeof beyond)[]).filter((field) => beyond[field]);
}
