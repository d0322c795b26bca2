// Jest itself supplies this module to the tests that it runs, so it need not be installed beside everyfs.
import { expect, test as base } from '@jest/globals';
import type { Feature } from '../features/feature.js';
import type { FeatureName } from '../features/features.js';
import { requires } from '../features/requires.js';
import { isSkip, type Skip } from '../features/skips.js';
import { currentHost, runWithDefaultHost } from '../host/current-host.js';
import type { Host } from '../host/host.js';
import { machineHost } from '../host/real-host.js';
import { skipMessage, titleOn } from '../reports/labels.js';
import { checkOptions } from '../support/arguments.js';
import type { TreePattern } from '../trees/spec.js';
import { createEachHost, disposeOf, type EachHost, type HostFactory, ownFolder, tempFolder } from './host-choices.js';
import { runBody } from './run-body.js';
import { toMatchTree } from './to-match-tree.js';

interface TreeMatchers<Result> {
  /** The host's root holds exactly this tree. An asymmetric matcher may stand for any entry. */
  toMatchTree(tree: TreePattern): Result;
}

declare module 'expect' {
  interface Matchers<R> extends TreeMatchers<R> {}
}

declare global {
  namespace jest {
    interface Matchers<R> extends TreeMatchers<R> {}
  }
}

export interface HostTestOptions {
  /** What the test needs: features, or functions that throw a skip, such as `requiresSymlinks`. */
  requires?: readonly (Feature | FeatureName | ((host: Host) => void))[] | undefined;
  timeout?: number | undefined;
}

type Body = (context: { host: Host }) => unknown;

interface DeclareTest {
  (name: string, body: Body, timeout?: number): void;
  (name: string, options: HostTestOptions, body: Body): void;
}

type Declarations = DeclareTest & { eachHost: EachHost<DeclareTest> };

/** Jest's `test`, with a host, `eachHost` and typed skips. */
export type HostTest = Declarations & Record<'only' | 'skip' | 'concurrent', Declarations>;

type JestTest = (name: string, body: () => Promise<void>, timeout?: number) => void;

/** Throws the skip of the first need that is not met, on a host like the one that the test will get. */
function checkNeeds(factory: HostFactory, needs: HostTestOptions['requires'] = []): void {
  if (!Array.isArray(needs)) throw new TypeError('The requires option is a list, such as [features.symlinks]');
  if (needs.length === 0) return;
  // A new temp folder cannot be made synchronously, but the folder that it will be in can do the same.
  const parent = factory === ownFolder ? currentHost() : factory === tempFolder ? machineHost() : undefined;
  const host = parent ?? factory.create();
  if ('then' in host) {
    void host.then(disposeOf);
    throw new TypeError(`Jest decides on skips before any test starts, so create() of ${factory.name} cannot be async`);
  }
  try {
    for (const need of needs) {
      if (typeof need === 'function') runWithDefaultHost(host, () => need(host));
      else requires(need, host);
    }
  } finally {
    if (!parent) void disposeOf(host);
  }
}

function tooLateToSkip(skip: Skip): Error {
  const advice =
    skip.name === 'ExpectedFailure'
      ? "assert the error, or use Jest's own test.failing"
      : 'declare the need, as in test(name, { requires: [features.symlinks] }, fn)';
  return new Error(`Jest cannot skip a test that has started: ${advice}. ${skipMessage(skip)}`, { cause: skip });
}

async function runOnNewHost(factory: HostFactory, routesNodeFs: boolean, body: Body): Promise<void> {
  const host = await factory.create();
  try {
    const skip = await runBody({ host, routesNodeFs }, () => body({ host }));
    if (skip) throw tooLateToSkip(skip);
  } finally {
    await disposeOf(host);
  }
}

function adapt(declare: JestTest): Declarations {
  function declareOn(factory: HostFactory, routesNodeFs: boolean, title: string, [second, third]: unknown[]): void {
    const parts = typeof second === 'function' ? [{ timeout: third }, second] : [second, third];
    const [options, body] = parts as [HostTestOptions, Body];
    if (typeof body !== 'function') throw new TypeError(`The test ${JSON.stringify(title)} needs a function`);
    const run = (): Promise<void> => runOnNewHost(factory, routesNodeFs, body);
    try {
      checkOptions(options, ['requires', 'timeout'], 'test');
      if (declare !== base.skip) checkNeeds(factory, options.requires);
    } catch (error) {
      // Jest has no place for a skip's reason but the title. Any other error fails this test alone.
      if (isSkip(error)) return base.skip(`${title} (${skipMessage(error)})`, run);
      return declare(title, () => Promise.reject(error));
    }
    declare(title, run, options.timeout);
  }
  const test = (name: string, ...rest: unknown[]): void => declareOn(ownFolder, false, name, rest);
  const eachHost = createEachHost((factory, name, rest) => declareOn(factory, true, titleOn(name, factory.name), rest));
  return Object.assign(test, { eachHost }) as Declarations;
}

expect.extend({
  toMatchTree(host: Host, pattern: unknown) {
    const { pass, message, expected, actual } = toMatchTree.call(this, host, pattern);
    return { pass, message: () => (pass ? message() : `${message()}\n\n${this.utils.diff(expected, actual)}`) };
  },
});

/**
 * Jest's `test`, which also gives each test a real temp folder as `host`, runs a test on many hosts with `eachHost`,
 * and skips it where the host lacks what it `requires`.
 *
 * @example
 * test.eachHost('makes a link', { requires: [features.symlinks] }, ({ host }) => {
 *   host.fs.symlinkSync('a', host.path.join(host.root, 'b'));
 * });
 */
export const test: HostTest = Object.assign(adapt(base), {
  only: adapt(base.only),
  skip: adapt(base.skip),
  concurrent: adapt(base.concurrent),
});
