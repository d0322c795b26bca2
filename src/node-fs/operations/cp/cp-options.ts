import { checkBoolean, checkFunction, checkInteger, checkObject } from '../../arguments/checks.js';
import { codedError } from '../../errors/coded-errors.js';

const SWITCHES = {
  dereference: false,
  errorOnExist: false,
  force: true,
  preserveTimestamps: false,
  recursive: false,
  verbatimSymlinks: false,
};

export type CpOptions = typeof SWITCHES & { mode: number; filter?: (src: string, dest: string) => unknown };

export function checkCpOptions(given: unknown = {}): CpOptions {
  const options: Record<string, unknown> = { ...SWITCHES, ...checkObject(given) };
  for (const name of Object.keys(SWITCHES)) checkBoolean(options[name], `options.${name}`);
  options.mode = checkInteger(options.mode ?? 0, 'mode', 0, 7);
  if (options.dereference && options.verbatimSymlinks) {
    const message = 'Option "dereference" cannot be used in combination with option "verbatimSymlinks"';
    throw codedError(TypeError, 'ERR_INCOMPATIBLE_OPTION_PAIR', message);
  }
  if (options.filter !== undefined) checkFunction(options.filter, 'options.filter');
  return options as CpOptions;
}
