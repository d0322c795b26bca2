import { realFs } from '../driver/real-fs.js';
import { PROFILE_NAMES, type ProfileName } from '../fakes/profiles/index.js';
import { codeOf } from '../support/errors.js';
import { nearestName } from '../support/suggest.js';
import { CommandError } from './command.js';

export function profileNamed(text: string): ProfileName {
  const name = PROFILE_NAMES.find((candidate) => candidate === text.toLowerCase());
  if (name) return name;
  throw new CommandError(`Unknown profile ${JSON.stringify(text)}. Did you mean ${nearestName(text, PROFILE_NAMES)}?`);
}

/** The real path of a folder that exists and may be written to. */
export function writableFolder(dir: string): string {
  let problem = 'is not a folder';
  try {
    if (realFs.statSync(dir).isDirectory()) {
      realFs.accessSync(dir, realFs.constants.W_OK | realFs.constants.X_OK);
      return realFs.realpathSync.native(dir);
    }
  } catch (error) {
    const code = codeOf(error);
    problem = code === 'ENOENT' || code === 'ENOTDIR' ? 'does not exist' : `is not writable (${code})`;
  }
  throw new CommandError(`${dir || "''"} ${problem}`);
}
