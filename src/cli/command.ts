import { parseArgs } from 'node:util';
import { nearestName } from '../support/suggest.js';

/** What a command's module exports as `command`. */
export interface Command {
  /** What `--help` prints, starting with a `Usage:` line. */
  help: string;
  /** `args` is all that follows the command's name. Returns the exit code: 0, or 1 for a check that failed. */
  run(args: string[]): number | Promise<number>;
}

/** A command that cannot do its job. The message is printed as one line, and the exit code is 2. */
export class CommandError extends Error {}

export type OptionSpecs = Record<string, { type: 'string' | 'boolean'; multiple?: boolean; short?: string }>;

export type Parsed<Options extends OptionSpecs> = ReturnType<
  typeof parseArgs<{ options: Options; allowPositionals: true }>
>;

/** `util.parseArgs`, with one-line errors. What follows `--` is positional. */
export function parseOptions<const Options extends OptionSpecs>(args: string[], options: Options): Parsed<Options> {
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const type = Object.hasOwn(options, name) ? options[name]?.type : undefined;
    if (!type) {
      throw new CommandError(
        `Unknown option ${rawName}. Did you mean --${nearestName(name, [...Object.keys(options), 'help'])}?`,
      );
    }
    if (type === 'boolean' && value !== undefined) throw new CommandError(`${rawName} takes no value`);
    if (type === 'string' && (!value || (!inlineValue && value.startsWith('-')))) {
      throw new CommandError(`${rawName} needs a value`);
    }
  }
  return parseArgs({ args, options, allowPositionals: true });
}
