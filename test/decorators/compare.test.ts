import {
  caseInsensitive,
  chroot,
  createFake,
  createTempHost,
  cygwinSymlinks,
  decorate,
  defineProfile,
  faults,
  NotApplicable,
  pathFilter,
  strictCase,
  trace,
  windowsRename,
  without,
} from 'everyfs';
import { compareHosts, HostsDifferError } from 'everyfs/fast-check';
import { test } from 'everyfs/vitest';
import { describe, expect } from 'vitest';
import { HOSTS } from './support.js';

const RUNS = Number(process.env.EVERYFS_DECORATOR_RUNS ?? 5);

async function expectSame(expected, actual, options = {}) {
  const { calls, succeeded } = await compareHosts(expected, actual, {
    seed: 1,
    runs: RUNS,
    ...options,
  });
  expect(succeeded / calls).toBeGreaterThan(0.3);
}

const decorated =
  (makeHost, ...decorators) =>
  async () =>
    decorate(await makeHost(), ...decorators);

// A decorator that looks names up reads links and folders, which moves their access times.
const LOOKS_UP = { ignore: ['atime'] };

/** A chroot follows links itself, so on Windows it can refuse one before the host would have seen another fault. */
function refusesLinkFirst({ call, expected, actual }) {
  const isOtherFault = expected.code === 'ERR_EVERYFS_NOT_MODELLED' || (expected.code && actual.code === 'ELOOP');
  const isNoOp = /chown/.test(call.name) && actual.code === 'ELOOP';
  return actual.code && (isOtherFault || isNoOp) ? 'a link is refused first' : undefined;
}

/** Names cannot be folded in a folder that may be searched and not read. */
function makesUnlistable({ args }) {
  const modes = args.map((argument) => argument?.mode ?? argument).filter(Number.isInteger);
  return modes.some((mode) => (mode & 0o500) === 0o100) ? 'the folder could not be listed' : undefined;
}

const FOLDS = { ...LOOKS_UP, skip: makesUnlistable };

function requiresLinux() {
  if (process.platform !== 'linux') throw new NotApplicable('the disk is compared with a Linux fake');
}

const TRANSPARENT = {
  trace: [trace(() => {})],
  'faults that match nothing': [faults({ path: 'no-such-name' })],
  'a pathFilter that keeps all': [pathFilter(() => true)],
  chroot: [chroot()],
  'all of them, stacked': [pathFilter(() => true), chroot(), faults({ path: 'no-such-name' }), trace(() => {})],
};

describe.each(['real', 'linux', 'macos', 'windows'])('on %s', (name) => {
  for (const [title, decorators] of Object.entries(TRANSPARENT)) {
    const isChrootOnWindows =
      decorators.some((decorator) => decorator.name === 'chroot') &&
      (name === 'real' ? process.platform === 'win32' : name === 'windows');
    const options =
      title === 'trace' ? {} : { ...LOOKS_UP, tolerate: isChrootOnWindows ? refusesLinkFirst : undefined };
    test(`${title}: no difference`, () => expectSame(HOSTS[name], decorated(HOSTS[name], ...decorators), options));
  }
});

test('strictCase changes nothing on a case-sensitive host', () =>
  expectSame(HOSTS.linux, decorated(HOSTS.linux, strictCase()), LOOKS_UP));

test.for(['macos', 'windows'])('caseInsensitive changes nothing on %s', (like) =>
  expectSame(HOSTS[like], decorated(HOSTS[like], caseInsensitive({ like })), LOOKS_UP),
);

test('cygwinSymlinks gives back the symlinks that were taken away', () => {
  // As root, since a marker must be read to be known for one.
  const asRoot = () => createFake('linux', { user: 'root' });
  return expectSame(asRoot, decorated(asRoot, without('symlinks'), cygwinSymlinks()), LOOKS_UP);
});

test('without agrees with a disk that has no links', () => {
  const profile = defineProfile({ extends: 'linux', name: 'no-links', symlinks: false, maxLinks: 1 });
  return expectSame(() => createFake(profile), decorated(HOSTS.linux, without('symlinks', 'hardlinks')));
});

test('without agrees with Windows for a user who lacks the privilege', () =>
  expectSame(() => createFake('windows-unprivileged'), decorated(HOSTS.windows, without('symlinks'))));

describe.each([
  ['macos', { caseFolding: 'unicode', normalization: 'ignored' }],
  ['windows', { caseFolding: 'upcase-table' }],
])('caseInsensitive like %s', (like, rules) => {
  const folding = (options?) =>
    createFake(defineProfile({ extends: 'linux', name: 'folding', realpathSpelling: 'stored', ...rules }), options);

  test('agrees with a case-insensitive fake, over a fake', () =>
    expectSame(folding, decorated(HOSTS.linux, caseInsensitive({ like })), FOLDS));

  test('agrees with a case-insensitive fake, over the real disk', () => {
    requiresLinux();
    const user = { uid: process.getuid(), gid: process.getgid(), groups: process.getgroups() };
    return expectSame(
      () => folding({ user, umask: process.umask() }),
      decorated(createTempHost, caseInsensitive({ like })),
      FOLDS,
    );
  });
});

test.for([caseInsensitive(), windowsRename(), without('hardlinks')])('the comparison can fail: $name', (decorator) =>
  expect(compareHosts(HOSTS.linux, decorated(HOSTS.linux, decorator), { seed: 1, ...FOLDS })).rejects.toThrow(
    HostsDifferError,
  ),
);
