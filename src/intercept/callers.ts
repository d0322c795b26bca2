// Node's module loader and the test runner use the same node:fs, in the same async context, as the code under test.
// Only the call stack tells them apart.
import type { AnyFunction } from '../driver/real-fs.js';
import { classify, type Source } from './sources.js';

const NEAR_FRAMES = 2;
const FAR_FRAMES = 24;

const sources = new Map<string, Source>();
let loaderServesOnlyTools = false;
let hasSeenTool = false;

/** Under Jest, the code under test has a loader of its own, so all that Node loads is Jest's. */
export function treatLoadedModulesAsTools(): void {
  loaderServesOnlyTools = hasSeenTool = true;
}

function sourceOf(name: string): Source {
  let source = sources.get(name);
  if (!source) sources.set(name, (source = classify(name)));
  hasSeenTool ||= source.kind === 'tool';
  return source;
}

/** A fake timer runs the test's own callback. vitest 5 bundles its timers with its I/O, so only the name tells. */
const fileOf = (site: NodeJS.CallSite): string =>
  site.getFunctionName() === 'callTimer' ? 'a fake timer' : (site.getFileName() ?? '');

const toFileNames = (_: Error, sites: NodeJS.CallSite[]): string[] => sites.map(fileOf);

/** V8 calls no formatter from inside another, and gives its usual text instead. */
function filesInText(stack: string): string[] {
  const frames = stack.split('\n    at ').slice(1);
  return frames.map((frame) => /^(?:async )?(?:.*? \()?(.*):\d+:\d+\)?$/.exec(frame)?.[1] ?? '');
}

function callerFiles(callee: AnyFunction, count: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Error.prepareStackTrace = toFileNames;
  Error.stackTraceLimit = count;
  try {
    Error.captureStackTrace(holder, callee);
    return Array.isArray(holder.stack) ? (holder.stack as string[]) : filesInText(String(holder.stack));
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
      case 'runner':
        return first ? tested() : TOOL;
      case 'tool':
        return TOOL;
      case 'tested':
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
