// Node's module loader and the test runner use the same node:fs, in the same async context, as the code under test.
// Only the call stack tells them apart.
import path from 'node:path';
import url from 'node:url';
import type { AnyFunction } from '../driver/real-fs.js';

type Kind =
  /** Passes on another's call. */
  | 'relay'
  /** everyfs itself, which uses `realFs` when it means the disk, but always means the real platform. */
  | 'own'
  | 'loader'
  /** Node's other tooling: source maps, the test runner, `assert`. */
  | 'node-tool'
  | 'node'
  /** A tool that also calls the code under test, so that only its own calls are known to be its own. */
  | 'runner'
  /** A tool whose dependencies work for it alone. */
  | 'tool'
  | 'package'
  | 'project';

const NODE_RELAYS =
  /^node:(path|events|async_hooks|timers|internal\/(async_|timers|process\/task_queues|per_context\/primordials))/;
const NODE_TOOLS =
  /^node:(assert|repl|internal\/(source_map|test_runner|assert|main|repl|watch_mode|util\/inspect|errors|process\/(warning|pre_execution)))/;
const RELAYS = /^(graceful-fs|tinyspy|@vitest\/spy|jest-mock|sinon)$/;
const RUNNERS =
  /^(koffi|vitest|vite|vite-node|@vitest\/.+|jest-(runtime|circus|jasmine2|each)|@jest\/expect.*|esbuild|(@cspotcode\/)?source-map-support)$/;
const TOOLS =
  /^(jest(-(cli|config|resolve|resolve-dependencies|runner|snapshot|haste-map|message-util|util|worker|validate|junit))?|@jest\/.+|(babel|ts)-jest|@(babel|swc|swc-node)\/register|pirates|ts-node|tsx|nyc|c8|append-transform|caching-transform|istanbul-.+)$/;
const MOCHA_REPORTERS = /[\\/]mocha[\\/]lib[\\/]reporters[\\/]/;
const PACKAGE = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)[\\/]/;

const NEAR_FRAMES = 2;
const FAR_FRAMES = 24;

// Read now, because whole-process mode later replaces it with a function that asks this module.
const { fileURLToPath } = url;

// `dist` when built, and `src` in this project's own tests.
const ownFolder = path.dirname(path.dirname(fileURLToPath(import.meta.url)));

interface Source {
  kind: Kind;
  /** The folder of its package, with a closing separator. */
  packageFolder?: string;
}

const sources = new Map<string, Source>();
let loaderServesOnlyTools = false;
let hasSeenTool = false;

/** Under Jest, the code under test has a loader of its own, so all that Node loads is Jest's. */
export function treatLoadedModulesAsTools(): void {
  loaderServesOnlyTools = hasSeenTool = true;
}

function describe(name: string): Source {
  if (name === '' || NODE_RELAYS.test(name)) return { kind: 'relay' };
  if (name.startsWith('node:internal/modules/')) return { kind: 'loader' };
  if (name.startsWith('node:')) return { kind: NODE_TOOLS.test(name) ? 'node-tool' : 'node' };
  const file = name.startsWith('file:') ? fileURLToPath(name) : name;
  if (file.startsWith(ownFolder) && /[\\/]/.test(file.charAt(ownFolder.length))) return { kind: 'own' };
  const [packageFolder, packageName = ''] = PACKAGE.exec(file) ?? [];
  if (packageFolder === undefined) return { kind: 'project' };
  const id = packageName.replace('\\', '/');
  if (id === 'everyfs') return { kind: 'own' };
  if (RELAYS.test(id)) return { kind: 'relay' };
  if (RUNNERS.test(id) || MOCHA_REPORTERS.test(file)) return { kind: 'runner' };
  return TOOLS.test(id) ? { kind: 'tool' } : { kind: 'package', packageFolder };
}

function sourceOf(name: string): Source {
  let source = sources.get(name);
  if (!source) sources.set(name, (source = describe(name)));
  hasSeenTool ||= source.kind === 'tool';
  return source;
}

const toFileNames = (_: Error, sites: NodeJS.CallSite[]): string[] => sites.map((site) => site.getFileName() ?? '');

function callerFiles(callee: AnyFunction, count: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Error.prepareStackTrace = toFileNames;
  Error.stackTraceLimit = count;
  try {
    Error.captureStackTrace(holder, callee);
    // V8 calls no formatter from inside another, and those read source maps: a string means that a tool is calling.
    return Array.isArray(holder.stack) ? (holder.stack as string[]) : ['node:internal/source_map'];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export interface Caller {
  isTool: boolean;
  /** The folder of the installed package that made the call. */
  packageFolder?: string | undefined;
}

const TOOL: Caller = { isTool: true };
const TESTED: Caller = { isTool: false };

/** `undefined` when these frames do not settle it. */
function judge(files: string[], nodeIsTool: boolean, isWholeStack: boolean): Caller | undefined {
  let first: Source | undefined;
  const tested = (): Caller => (first ? { isTool: false, packageFolder: first.packageFolder } : TESTED);
  for (const file of files) {
    const source = sourceOf(file);
    switch (source.kind) {
      case 'relay':
        break;
      case 'own':
      case 'node':
        // This one copies a built-in's exports for `import { sep } from 'node:path'`.
        if (nodeIsTool && !first) return file === 'node:internal/bootstrap/realm' ? TESTED : TOOL;
        break;
      case 'package':
        first ??= source;
        break;
      case 'loader':
        return !first || loaderServesOnlyTools ? TOOL : tested();
      case 'node-tool':
      case 'runner':
        return first ? tested() : TOOL;
      case 'tool':
        return TOOL;
      case 'project':
        return tested();
    }
  }
  return isWholeStack ? tested() : undefined;
}

/** Who called `callee`, a function of node:fs. Node's streams and the like act for their own callers. */
export function fsCaller(callee: AnyFunction): Caller {
  const near = callerFiles(callee, NEAR_FRAMES);
  return judge(near, false, near.length < NEAR_FRAMES) ?? judge(callerFiles(callee, FAR_FRAMES), false, true)!;
}

/** Who called `callee`, which tells of the platform. All of Node itself counts as a tool here. */
export function platformCaller(callee: AnyFunction): 'tested' | 'tool' | 'node:path' {
  const near = callerFiles(callee, NEAR_FRAMES);
  if (near[0] === 'node:path') return 'node:path';
  const caller = judge(near, true, near.length < NEAR_FRAMES);
  // Packages call node:path very often, and a long stack is slow to read.
  if (!caller && !hasSeenTool && sourceOf(near[0]!).kind === 'package') return 'tested';
  return (caller ?? judge(callerFiles(callee, FAR_FRAMES), true, true)!).isTool ? 'tool' : 'tested';
}

/** Who called `callee`, past node:path, which reads the cwd for its own caller. */
export function isCalledByTool(callee: AnyFunction): boolean {
  const files = callerFiles(callee, FAR_FRAMES);
  // Our wrapper of `path.resolve` stands between the two.
  const callers = files[0] === 'node:path' ? files.filter((file) => sourceOf(file).kind !== 'own') : files;
  return judge(callers, true, true)!.isTool;
}
