import fs from 'node:fs';
import {
  createFake,
  defineFeature,
  executableAvailable,
  ExpectedFailure,
  failsWith,
  features,
  mayFailWith,
  MissingDependency,
  MissingFeature,
  moduleAvailable,
  NotApplicable,
  ProbeError,
  requires,
  requiresSymlinks,
  Skip,
} from 'everyfs';
import * as everyfs from 'everyfs';
import { test } from 'everyfs/vitest';
import { afterEach, beforeEach, describe, expect, vi } from 'vitest';

beforeEach(() => void vi.stubEnv('EVERYFS_REQUIRE', ''));
afterEach(() => void vi.unstubAllEnvs());

/** Keeps a skip from ending the test that is looking at it. */
function thrownBy(fn: () => unknown): any {
  try {
    fn();
  } catch (error) {
    return error;
  }
}

const never = defineFeature({ name: 'timeTravel', probe: () => ({ available: false, evidence: 'it is now' }) });

describe('requires', () => {
  test('throws a MissingFeature with the evidence and the remedy', () => {
    const skip = thrownBy(() => requiresSymlinks(createFake('windows-unprivileged')));
    expect(skip).toBeInstanceOf(MissingFeature);
    expect(skip).toBeInstanceOf(Skip);
    expect(skip).toMatchObject({ feature: 'symlinks', evidence: 'symlink failed with EPERM' });
    expect(skip.remedy).toContain('turn on Developer Mode');
    expect(thrownBy(() => requiresSymlinks(createFake('exfat'))).remedy).toBeUndefined();
  });

  test.eachHost('has a shorthand for each feature, which asks about the running host', ({ host }) => {
    for (const [name, feature] of Object.entries(features)) {
      const shorthand = Reflect.get(everyfs, `requires${name[0].toUpperCase()}${name.slice(1)}`);
      expect(feature.name).toBe(name);
      expect(thrownBy(shorthand)?.feature).toBe(feature.available(host) ? undefined : name);
      expect(shorthand).toBeTypeOf('function');
    }
  });

  test('names bad input', () => {
    expect(() => requires('simlinks' as never)).toThrow('Unknown feature "simlinks". Did you mean symlinks?');
    expect(() => requires(undefined as never)).toThrow('requires needs a feature');
    expect(() => requires(features.symlinks, '/tmp' as never)).toThrow('Expected a host');
    expect(() => new NotApplicable('')).toThrow('NotApplicable needs a reason');
  });
});

describe('EVERYFS_REQUIRE', () => {
  test.each(['timeTravel', 'symlinks, time-travel', 'custom:timeTravel'])('=%s fails on the real disk only', (list) => {
    vi.stubEnv('EVERYFS_REQUIRE', list);
    const failure = thrownBy(() => requires(never));
    expect(failure).not.toBeInstanceOf(Skip);
    expect(failure.message).toBe('EVERYFS_REQUIRE forbids skipping this test, which needs timeTravel: it is now');
    expect(thrownBy(() => requires(never, createFake()))).toBeInstanceOf(MissingFeature);
  });

  test('leaves other features as skips', () => {
    vi.stubEnv('EVERYFS_REQUIRE', 'symlinks,custom:elsewhere');
    expect(thrownBy(() => requires(never))).toBeInstanceOf(MissingFeature);
  });

  test('demands a dependency on any host', () => {
    vi.stubEnv('EVERYFS_REQUIRE', 'module:not-installed');
    expect(thrownBy(() => requires(moduleAvailable('not-installed'), createFake())).code).toBe('ERR_EVERYFS_REQUIRED');
  });

  test('refuses a misspelt name, also where nothing is missing', () => {
    vi.stubEnv('EVERYFS_REQUIRE', 'hardlnks');
    expect(() => requiresSymlinks(createFake())).toThrow('Did you mean hardlinks?');
  });
});

describe('dependencies', () => {
  test('a module is found without being loaded, also one for import only', ({ host }) => {
    const install = (name: string, manifest: object) => {
      fs.mkdirSync(`${host.root}/node_modules/${name}`, { recursive: true });
      fs.writeFileSync(`${host.root}/node_modules/${name}/package.json`, JSON.stringify(manifest));
      fs.writeFileSync(`${host.root}/node_modules/${name}/main.js`, 'throw new Error("loaded")');
    };
    install('plain', { main: 'main.js' });
    install('@scope/esm', { exports: { import: './main.js' } });
    install('program', { bin: 'main.js' });
    const names = ['plain', '@scope/esm', 'program', 'node:fs', 'absent', 'plain/absent', 'node:absent'];
    const found = names.filter((name) => moduleAvailable(name, `${host.root}/test.js`).available());
    expect(found).toEqual(['plain', '@scope/esm', 'program', 'node:fs']);
  });

  test('a missing one is a MissingDependency that says what to install', () => {
    const skip = thrownBy(() => requires(moduleAvailable('@scope/absent/deep')));
    expect(skip).toBeInstanceOf(MissingDependency);
    expect(skip.remedy).toBe('install @scope/absent');
    expect(moduleAvailable('memfs').available()).toBe(true);
  });

  test('a program is an executable file on PATH', ({ host }) => {
    const extension = host.platform === 'win32' ? '.cmd' : '';
    fs.writeFileSync(`${host.root}/tool${extension}`, '', { mode: 0o755 });
    fs.writeFileSync(`${host.root}/notes`, '', { mode: 0o644 });
    fs.mkdirSync(`${host.root}/folder${extension}`);
    vi.stubEnv('PATH', [`${host.root}/absent`, host.root].join(host.path.delimiter));
    const names = ['tool', 'notes', 'folder', 'absent', process.execPath];
    expect(names.filter((name) => executableAvailable(name).available())).toEqual(['tool', process.execPath]);
    expect(thrownBy(() => requires(executableAvailable('absent')))).toBeInstanceOf(MissingDependency);
  });
});

describe('failsWith and mayFailWith', () => {
  const bug = Object.assign(new RangeError('EPERM: not permitted'), { code: 'EPERM', syscall: 'rename' });
  const other = Object.assign(new TypeError('something else'), { code: 'ENOENT', syscall: 'rename' });
  const throwing = (error: unknown) => () => {
    throw error;
  };
  const matchers = ['EPERM', /permitted/g, RangeError, { code: /^EP/, syscall: 'rename' }, (it) => it.code === 'EPERM'];

  test.each(matchers)('%s picks out one error', async (matcher) => {
    for (const mark of [failsWith, mayFailWith] as (typeof mayFailWith)[]) {
      const skip = thrownBy(() => mark(matcher, throwing(bug)));
      expect(skip).toBeInstanceOf(ExpectedFailure);
      expect(skip.cause).toBe(bug);
      expect(thrownBy(() => mark(matcher, throwing(other)))).toBe(other);
      await expect(mark(matcher, () => Promise.reject(bug))).rejects.toBeInstanceOf(ExpectedFailure);
      await expect(mark(matcher, () => Promise.reject(other))).rejects.toBe(other);
    }
  });

  test('a body that passes fails the one and returns from the other', async () => {
    expect(() => failsWith('EPERM', () => 1)).toThrow("Expected a failure with 'EPERM', but it passed");
    await expect(failsWith(/passed/, async () => 1)).rejects.not.toBeInstanceOf(Skip);
    expect(mayFailWith('EPERM', () => 1)).toBe(1);
    expect(await mayFailWith('EPERM', async () => 1)).toBe(1);
  });

  test('a skip or a ProbeError is never the expected error', () => {
    for (const error of [new NotApplicable('EPERM'), new ProbeError('symlinks', 'here', bug)]) {
      expect(thrownBy(() => failsWith(/EPERM/, throwing(error)))).toBe(error);
    }
  });

  test.each([[''], [{}], [{ code: undefined }], [Error], [undefined], [null]])('refuses the matcher %s', (matcher) => {
    expect(() => mayFailWith(matcher as never, throwing(bug))).toThrow('Name the one error');
  });
});

test('a pattern that matches every message is refused', () => {
  expect(() => failsWith(/.*/, () => null.x)).toThrow('would hide any bug');
});
