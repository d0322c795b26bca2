import { createRequire } from 'node:module';
import { plain } from '../reports/text.js';
import { nearestName } from '../support/suggest.js';
import { CommandError } from './command.js';
import { COMMANDS } from './commands.js';

function overview(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(8)} ${summary}`);
  return [
    'Usage: everyfs <command> [options]',
    '',
    ...commands,
    '',
    "Run 'everyfs <command> --help' for a command's options, and 'everyfs --version' for the version.",
  ].join('\n');
}

const isHelpFlag = (arg: string): boolean => arg === '--help' || arg === '-h';

async function dispatch([name = '--help', ...args]: string[]): Promise<number> {
  if (name === 'help') return dispatch([...args.slice(0, 1), '--help']);
  if (isHelpFlag(name)) {
    console.log(overview());
    return 0;
  }
  if (name === '--version' || name === '-v') {
    console.log((createRequire(import.meta.url)('everyfs/package.json') as { version: string }).version);
    return 0;
  }
  const listing = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!listing) {
    const nearest = nearestName(name, [...Object.keys(COMMANDS), '--help', '--version']);
    throw new CommandError(`Unknown command ${JSON.stringify(name)}. Did you mean ${nearest}?`);
  }
  const { command } = await listing.load();
  const ownArgs = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (!ownArgs.some(isHelpFlag)) return command.run(args);
  console.log(command.help.trim());
  return 0;
}

/** Runs a command line and returns its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    // Exit code 1 means that a check failed, so a crash must not use it.
    console.error('everyfs:', error instanceof CommandError ? plain(error.message) : error);
    return 2;
  }
}
