import { buildTree, createFake, createTempHost, hostFrom, requiresSymlinks } from 'everyfs';
import { test } from 'everyfs/vitest';
import { memfs } from 'memfs';

/** One of each kind of host that a decorator can sit on. */
export const HOSTS = {
  real: createTempHost,
  memfs: () => hostFrom(memfs().fs, { root: '/project', name: 'memfs' }),
  linux: () => createFake('linux'),
  macos: () => createFake('macos'),
  windows: () => createFake('windows'),
};

/** The code that `action` fails with, or `undefined`. */
export function codeOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error.code ?? error;
  }
}

/** Not `join`, which would take out the `..` that tests put in. */
const inRoot = (host) => (path: string) => `${host.root}${host.path.sep}${path}`;

/** A test on each of `names`, which gets the plain host with `tree` in it, and `at` for a path in its root. */
export function testOn(names: string[], title: string, tree, body) {
  test.for(names)(`${title}, on %s`, async (name) => {
    const host = await (HOSTS[name]?.() ?? createFake(name));
    try {
      if (JSON.stringify(tree).includes('"link"')) requiresSymlinks(host);
      buildTree(host, tree);
      await body(host, inRoot(host));
    } finally {
      await host[Symbol.asyncDispose]?.();
    }
  });
}

export const EVERY_HOST = Object.keys(HOSTS);
