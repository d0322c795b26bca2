// What a file on the call stack is. A wrong guess towards "tool" would let a test write to the real disk, so the
// parts of a tool that call the code under test are listed apart.
import path from 'node:path';
import url from 'node:url';

type Kind =
  /** Passes on another's call. */
  | 'relay'
  /** everyfs itself, which uses `realFs` when it means the disk, but always means the real platform. */
  | 'own'
  | 'loader'
  | 'node'
  /** A tool that may also call the code under test, so that only its own calls are known to be its own. */
  | 'runner'
  /** A tool whose dependencies work for it alone. */
  | 'tool'
  /** Any other installed package: it is under test, unless a tool has called it. */
  | 'package'
  | 'tested';

export interface Source {
  kind: Kind;
  /** The folder of its package, with a closing separator. */
  packageFolder?: string;
}

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join('|')})$`);

/** By name, less `node:`. The first match counts. */
const BUILT_INS: [Kind, RegExp][] = [
  ['relay', anyOf('path', 'events', 'async_hooks', 'timers', 'internal/(async_|timers|test_runner/mock).*')],
  ['relay', anyOf('internal/process/task_queues', 'internal/per_context/primordials')],
  ['loader', anyOf('internal/modules/.*')],
  ['runner', anyOf('internal/test_runner/(coverage|harness|reporter/.*|runner|snapshot|utils)')],
  ['runner', anyOf('internal/(source_map|assert|main|repl|watch_mode)/.*', 'internal/process/(warning|pre_execution)')],
];

/** By package name and the path inside it. The first match counts. */
const PACKAGES: [Kind, RegExp][] = [
  ['own', anyOf('everyfs/.*')],
  ['relay', anyOf('(graceful-fs|tinyspy|@vitest/spy|jest-mock|sinon)/.*', 'vitest/dist/chunks/spy\\.[^/]+')],
  // Assertions, fake timers and test loops, which do no I/O and may be handed a function of node:fs itself.
  ['tested', anyOf('@vitest/(expect|runner)/.*', 'vitest/dist/chunks/(run|test|vi)\\.[^/]+')],
  ['tested', anyOf('(jest-(circus|each|jasmine2)|expect|@jest/(expect|expect-utils|fake-timers))/.*')],
  ['runner', anyOf('(vitest|vite|vite-node|@vitest/[^/]+|jest-runtime|jest-snapshot|mocha/lib/reporters)/.*')],
  ['runner', anyOf('(koffi|esbuild|(@cspotcode/)?source-map-support|node-preload|process-on-spawn)/.*')],
  ['tool', anyOf('jest(-(cli|config|haste-map|junit|message-util|resolve[^/]*|runner|util|validate|worker))?/.*')],
  ['tool', anyOf('(@jest/[^/]+|babel-jest|ts-jest|@(babel|swc|swc-node)/register|pirates|ts-node|tsx)/.*')],
  ['tool', anyOf('(nyc|c8|append-transform|caching-transform|test-exclude|istanbul-[^/]+)/.*')],
];

const IN_PACKAGE = /^(.*[\\/]node_modules[\\/])((?:@[^\\/]+[\\/])?[^\\/]+[\\/])/;

// Read now, because whole-process mode later replaces it with a function that asks this module.
const { fileURLToPath } = url;

// `dist` when built, and `src` in this project's own tests.
const OWN_FOLDER = path.dirname(path.dirname(fileURLToPath(import.meta.url)));

const kindIn = (table: [Kind, RegExp][], name: string): Kind | undefined =>
  table.find(([, names]) => names.test(name))?.[0];

/** `name` is a frame's file name: a path, a URL, or empty for native code. */
export function classify(name: string): Source {
  if (name === '') return { kind: 'relay' };
  if (name.startsWith('node:')) return { kind: kindIn(BUILT_INS, name.slice('node:'.length)) ?? 'node' };
  const file = name.startsWith('file:///') ? fileURLToPath(name) : name;
  if (file.startsWith(OWN_FOLDER) && /[\\/]/.test(file.charAt(OWN_FOLDER.length))) return { kind: 'own' };
  const [packageFolder, dependencies = ''] = IN_PACKAGE.exec(file) ?? [];
  if (packageFolder === undefined) return { kind: 'tested' };
  const kind = kindIn(PACKAGES, file.slice(dependencies.length).replaceAll('\\', '/'));
  return kind ? { kind } : { kind: 'package', packageFolder };
}
