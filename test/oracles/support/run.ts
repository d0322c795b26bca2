import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { withProject, type ProjectOptions } from './project.js';
import { oracleFile, oracleTool } from './tools.js';

const NOBODY = { uid: 65534, gid: 65534 };

export interface ScriptOptions extends ProjectOptions {
  args?: string[];
  env?: Record<string, string>;
  /** In milliseconds; 0 for none. Default: 100 seconds. */
  timeout?: number;
}

export interface NodeOptions extends ScriptOptions {
  /** Default: the running Node. */
  node?: 22 | 24 | 26;
  /** Gives up root, where the tests have it. */
  nonRoot?: boolean;
}

export interface WineOptions extends ScriptOptions {
  /** Default: 20. */
  node?: 20 | 24;
}

/** Through files, since Windows Node cannot use Wine's pipes. */
async function runIn(project: string, command: string[], source: string, options: ScriptOptions, how: SpawnOptions) {
  const [script, ...streams] = ['main.mjs', 'stdin', 'stdout', 'stderr'].map((name) => path.join(project, name));
  fs.writeFileSync(script, source);
  fs.chmodSync(script, 0o644);
  const stdio = streams.map((file) => fs.openSync(file, 'w+'));
  const child = spawn(command[0], [...command.slice(1), 'main.mjs', ...(options.args ?? [])], {
    ...how,
    cwd: project,
    stdio,
    env: { ...process.env, NODE_OPTIONS: '', ...how.env, ...options.env },
    timeout: options.timeout ?? 100_000,
    killSignal: 'SIGKILL',
  });
  const [status, signal] = await once(child, 'exit').finally(() => stdio.forEach((fd) => fs.closeSync(fd)));
  const [, stdout, stderr] = streams.map((file) => fs.readFileSync(file, 'utf8'));
  if (status !== 0) throw new Error(`The script ended with ${signal ?? `exit code ${status}`}:\n${stdout}${stderr}`);
  return stdout;
}

function nodeForNobody(node: string, project: string): string {
  if (spawnSync(node, ['--version'], { ...NOBODY, cwd: project }).status === 0) return node;
  const copy = path.join(project, 'node');
  fs.copyFileSync(node, copy);
  fs.chmodSync(copy, 0o755);
  return copy;
}

/** Runs an ES module that can import everyfs, and returns its output. A non-zero exit is an error. */
export async function runScript(source: string, options: NodeOptions = {}): Promise<string> {
  const node = options.node
    ? oracleFile(`Node ${options.node}`, `node_modules/node${options.node}/bin/node`)
    : process.execPath;
  const dropsRoot = options.nonRoot && process.getuid?.() === 0;
  return withProject(options, (project) => {
    const temp = path.join(project, 'tmp');
    const command = [dropsRoot ? nodeForNobody(node, project) : node];
    return runIn(project, command, source, options, { ...(dropsRoot && NOBODY), env: { TMPDIR: temp, HOME: temp } });
  });
}

/** As `runScript`, on Windows Node under Wine, with koffi installed. */
export async function runUnderWine(source: string, options: WineOptions = {}): Promise<string> {
  const version = options.node ?? 20;
  const command = [
    oracleTool('wine'),
    oracleFile(`Windows Node ${version}`, `node_modules/win${version}/bin/node.exe`),
  ];
  const env = { WINEPREFIX: oracleFile('Wine', 'wine'), WINEDEBUG: '-all', LC_ALL: 'C.UTF-8' };
  const binary = 'node_modules/@koromix/koffi-win32-x64';
  const project = {
    packages: ['koffi', ...(options.packages ?? [])],
    copy: { [binary]: oracleFile('koffi for Windows', binary), ...options.copy },
  };
  return withProject(project, (folder) => runIn(folder, command, source, options, { env }));
}
