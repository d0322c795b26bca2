import { spawn } from 'node:child_process';
import os from 'node:os';
import { PROFILE_NAMES, type ProfileName } from '../fakes/profiles/index.js';
import { issueTicket } from '../intercept/issue-ticket.js';
import { createProjectFake, type ProjectFake } from '../intercept/project-fake.js';
import { routeTo } from '../intercept/route-to.js';
import { withTicket } from '../intercept/ticket.js';
import { serveFromEventLoop } from '../remote/server.js';
import { type Command, CommandError, parseOptions } from './command.js';
import { profileNamed } from './inputs.js';

const HELP = `
Usage: everyfs run --profile <name> [--overlay <dir>]... -- <command...>

Runs a command, and each Node process and worker below it, on one in-memory filesystem, as if on that system.
The project can be read at its own path. What Node writes is gone when the command ends.
Programs that are not Node, and native addons, see the real disk.

  --profile <name>  ${PROFILE_NAMES.join(', ')}
  --overlay <dir>   one more real folder that can be read

Example: everyfs run --profile windows -- npm test
`;

const SIGNALS = (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK'] as const).filter(
  (signal) => signal in os.constants.signals,
);

function fakeFor(profile: ProfileName, overlays: string[]): ProjectFake {
  try {
    return createProjectFake(profile, overlays);
  } catch (error) {
    throw error instanceof TypeError ? new CommandError(error.message) : error;
  }
}

/** Ends this process as the signal ended the command. The code is a shell's, for a signal that Node outlives. */
function passOn(signal: NodeJS.Signals): number {
  process.once('exit', () => process.kill(process.pid, signal));
  return 128 + os.constants.signals[signal];
}

/** On Windows, `npm` and the commands of packages are batch files, which only cmd.exe runs. */
function commandLine(program: string, args: string[]): [string, string[], boolean] {
  if (process.platform !== 'win32' || /(^|[\\/])node$|\.exe$/i.test(program)) return [program, args, false];
  const quote = (text: string): string => (/^[\w./\\:=@-]+$/.test(text) ? text : `"${text.replace(/\\+$/, '$&$&')}"`);
  const unsafe = [program, ...args].find((text) => /["%\r\n]/.test(text));
  if (unsafe !== undefined)
    throw new CommandError(`cmd.exe would change ${JSON.stringify(unsafe)}: start the command with node`);
  return [process.env.ComSpec ?? 'cmd.exe', ['/d', '/s', '/c', `"${[program, ...args].map(quote).join(' ')}"`], true];
}

function runToEnd(program: string, args: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const [file, fileArgs, windowsVerbatimArguments] = commandLine(program, args);
  return new Promise((resolve, reject) => {
    const child = spawn(file, fileArgs, { stdio: 'inherit', env, windowsVerbatimArguments });
    const forward = (signal: NodeJS.Signals): unknown => child.kill(signal);
    for (const signal of SIGNALS) process.on(signal, forward);
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      reject(
        new CommandError(`Cannot start ${JSON.stringify(program)}: ${code === 'ENOENT' ? 'no such command' : code}`),
      );
    });
    child.on('exit', (code, signal) => {
      for (const name of SIGNALS) process.off(name, forward);
      resolve(signal ? passOn(signal) : (code ?? 1));
    });
  });
}

export const command: Command = {
  help: HELP,
  async run(args) {
    if (!args.includes('--') && args.some((arg) => /^-(?!-(prof|over))/.test(arg))) {
      throw new CommandError(
        'Put -- before a command that has options, as in: everyfs run --profile windows -- node -p 1',
      );
    }
    const { values, positionals } = parseOptions(args, {
      profile: { type: 'string' },
      overlay: { type: 'string', multiple: true },
    });
    if (values.profile === undefined) throw new CommandError(`run needs --profile, one of ${PROFILE_NAMES.join(', ')}`);
    const profile = profileNamed(values.profile);
    const [program, ...programArgs] = positionals;
    if (!program) throw new CommandError(`run needs a command, as in: everyfs run --profile ${profile} -- npm test`);
    const { fake, project } = fakeFor(profile, values.overlay ?? []);
    const route = routeTo(fake);
    route.server = await serveFromEventLoop(route);
    const env = withTicket({ ...process.env, EVERYFS_PROFILE: profile }, issueTicket(route, project));
    return runToEnd(program, programArgs, env);
  },
};
