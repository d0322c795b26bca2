import nodeFs from 'node:fs';
import { createFake, createTempHost, defineProfile, hostFrom, requiresSymlinks } from 'everyfs';
import { callSequences, compareHosts, HostsDifferError, type CompareOptions, type FsCall } from 'everyfs/fast-check';
import { test } from 'everyfs/vitest';
import * as fc from 'fast-check';
import { memfs } from 'memfs';
import { describe, expect } from 'vitest';

const linux = () => createFake('linux');
const onMemfs = () => hostFrom(memfs().fs, { root: '/project', name: 'memfs' });
const path = (path: string) => ({ kind: 'path', path }) as const;
const sync = (name: FsCall['name'], ...args: FsCall['args']): FsCall => ({ name, form: 'sync', args });
const exactly = (...calls: FsCall[]) => ({ runs: 1, sequences: fc.constant(calls) });

async function differences(...args: Parameters<typeof compareHosts>) {
  const error = await compareHosts(...args).catch((error) => error);
  if (!(error instanceof HostsDifferError)) throw new Error('The hosts were expected to differ', { cause: error });
  return error.comparison.differences;
}

/** A linux fake with some of its calls replaced. */
function tampered(replace: (fs: typeof nodeFs) => object) {
  return () => {
    const { fs, root } = createFake('linux');
    return hostFrom({ ...fs, ...replace(fs) }, { root, name: 'tampered' });
  };
}

test('equal hosts agree, and about half of the calls succeed', async () => {
  const comparison = await compareHosts(linux, linux, { runs: 60, seed: 1 });
  expect(comparison).toMatchObject({ sequences: 60, differences: [], ignored: [] });
  expect(comparison.calls).toBeGreaterThan(60 * 29);
  expect(comparison.succeeded / comparison.calls).toBeGreaterThan(0.45);
  expect(comparison.succeeded / comparison.calls).toBeLessThan(0.8);
});

test("finds and shrinks memfs's rename over a folder that is not empty", async () => {
  const options: CompareOptions = {
    seed: 1,
    runs: 500,
    sequences: callSequences({ only: ['mkdir', 'writeFile', 'rename'], forms: ['sync'] }),
    // memfs differs in many other ways, which would be found first.
    tolerate: ({ call, expected, actual }) =>
      call.name === 'rename' && expected.code === 'ENOTEMPTY' && !actual.code ? undefined : 'another difference',
  };
  const [{ calls, script }] = await differences(linux, onMemfs, options);
  expect(calls.length).toBeLessThanOrEqual(4);
  expect(script).toMatch(
    /fs\.renameSync\(.*\);\n.*linux \(expected\): throws 'ENOTEMPTY.*\n.*memfs \(actual\): succeeds$/,
  );

  const paste = ({ fs, root }) => new Function('fs', 'root', script)(fs, root);
  expect(() => paste(linux())).toThrow(/ENOTEMPTY.*rename/);
  expect(() => paste(onMemfs())).not.toThrow();
});

test('the seed of a difference replays it', async () => {
  const [first] = await differences(linux, () => createFake('macos'), { seed: 7 });
  const [again] = await differences(linux, () => createFake('macos'), { seed: first.seed, runs: 1 });
  expect(again.script).toBe(first.script);
});

describe('notices', () => {
  for (const field of ['code', 'errno', 'syscall', 'path', 'dest', 'message']) {
    test(`a wrong ${field} in an error`, async () => {
      const host = tampered((fs) => ({
        renameSync(from, to) {
          try {
            fs.renameSync(from, to);
          } catch (error) {
            throw Object.assign(error, { [field]: 'wrong' });
          }
        },
      }));
      const calls = exactly(sync('rename', path('a'), path('b')));
      expect(await differences(linux, host, calls)).toMatchObject([{ where: 'result', fields: [field] }]);
      await compareHosts(linux, host, { ...calls, ignore: [field as 'code'] });
    });
  }

  test('a call that does nothing, and blames that call', async () => {
    const host = tampered(() => ({ truncateSync() {} }));
    const calls = exactly(
      sync('writeFile', path('a'), 'text'),
      sync('truncate', path('a'), 1),
      sync('stat', path('a')),
    );
    expect(await differences(linux, host, calls)).toMatchObject([
      { where: 'tree', entry: '<root>/a', call: { name: 'truncate' }, fields: ['size', 'content'] },
    ]);
  });

  test('a copy in place of a hard link', async () => {
    const host = tampered((fs) => ({ linkSync: fs.copyFileSync }));
    const calls = exactly(sync('writeFile', path('a'), ''), sync('link', path('a'), path('b')));
    expect(await differences(linux, host, { ...calls, ignore: ['nlink'] })).toMatchObject([{ fields: ['ino'] }]);
  });

  test('a timestamp that should not have moved', async () => {
    const host = tampered((fs) => ({ accessSync: (file) => fs.chmodSync(file, 0o644) }));
    const calls = exactly(sync('writeFile', path('a'), ''), { ...sync('access', path('a')), timed: true });
    expect(await differences(linux, host, calls)).toMatchObject([{ where: 'times', fields: ['ctime'] }]);
  });

  test('what is in a folder that its owner cannot read', async () => {
    const host = tampered((fs) => ({ appendFileSync: (file) => fs.appendFileSync(file, 'other') }));
    const calls = exactly(sync('mkdir', path('a'), 0o300), sync('appendFile', path('a/b'), 'right'));
    expect(await differences(linux, host, calls)).toMatchObject([{ where: 'tree', fields: ['content'] }]);
  });

  for (const rules of [{ maxNameLength: 256 }, { appendIgnoresPosition: false }, { timeResolutionNs: 1e9 }]) {
    test(`with its own generator, a profile with ${JSON.stringify(rules)}`, async () => {
      const profile = defineProfile({ extends: 'linux', name: 'changed', ...rules });
      expect(await differences(linux, () => createFake(profile), { seed: 1, runs: 1000 })).toHaveLength(1);
    });
  }
});

test('counts what it skips and tolerates, and says when it cannot compare ctime', async () => {
  const frozen = () => createFake('linux', { clock: () => 1.7e12, umask: 0 });
  const comparison = await compareHosts(linux, frozen, {
    ...exactly(sync('mkdir', path('a')), sync('rmdir', path('a')), { ...sync('exists', path('a')), timed: true }),
    skip: ({ name }) => (name === 'rmdir' ? 'no removals' : undefined),
    tolerate: ({ fields }) => (fields.join() === 'mode' ? 'umask' : undefined),
  });
  expect(comparison).toMatchObject({
    calls: 2,
    skipped: { 'no removals': 1 },
    tolerated: { umask: 1 },
    ignored: ['ctime'],
  });
});

test('disposes of the hosts it has made, and leaves a given one empty', async ({ host }) => {
  const roots: string[] = [];
  const make = async () => {
    const made = await createTempHost();
    roots.push(made.root);
    return made;
  };
  await compareHosts(host, make, exactly(sync('mkdir', path('a/b'), { recursive: true }), sync('chmod', path('a'), 0)));
  expect(roots.map((root) => nodeFs.existsSync(root))).toEqual([false]);
  expect(host.fs.readdirSync(host.root)).toEqual([]);
});

describe('confinement', () => {
  test('no generated call reaches the folder around the scratch folder, even as root', async () => {
    const host = createFake('macos', { user: 'root', tree: { a: 'mine', b: { c: 'mine' } } });
    const sequences = callSequences({
      length: 60,
      only: ['mkdir', 'symlink', 'rename', 'cp', 'rm', 'chmod', 'link', 'writeFile'],
    });
    const state = () => [host.fs.readdirSync(host.root, { recursive: true }), host.fs.statSync(host.root).mode];
    const before = state();
    await compareHosts(host, host, { runs: 100, seed: 1, sequences });
    expect(state()).toEqual(before);
  });

  test('a link that is moved upwards again and again ends the sequence', async () => {
    const ratchet = Array.from({ length: 12 }, (_, step) => sync('symlink', '..', path(`${'up/'.repeat(step)}up`)));
    const { calls, endedEarly } = await compareHosts(linux, linux, exactly(...ratchet));
    expect({ calls, endedEarly }).toEqual({
      calls: 2,
      endedEarly: { 'the calls changed the folders above their root': 1 },
    });
  });

  test('the farthest climb stays inside, on the real disk', async ({ host }) => {
    requiresSymlinks();
    host.fs.writeFileSync(host.path.join(host.root, 'mine'), '');
    const climb = exactly(
      sync('mkdir', path('a/b'), { recursive: true }),
      sync('symlink', '../..', path('a/b/up'), 'dir'),
      sync('rename', path('a/b/up'), path('up')),
      sync('rm', path('up/../..'), { recursive: true, force: true }),
    );
    await compareHosts(host, host, climb);
    expect(host.fs.readdirSync(host.root)).toEqual(['mine']);
  });

  test('a copy into itself through a link is not made', async () => {
    const calls = exactly(
      sync('mkdir', path('a/b'), { recursive: true }),
      sync('symlink', 'a/b', path('l')),
      sync('cp', path('a'), path('l/c'), { recursive: true }),
    );
    expect((await compareHosts(linux, linux, calls)).skipped).toEqual({ 'a walk that might not end': 1 });
  });

  for (const call of [
    sync('unlink', '/project/file'),
    sync('close', 1),
    sync('symlink', '/project', path('a')),
    sync('symlink', 'C:file', path('a')),
    sync('symlink', 'a/..', path('b')),
    sync('rmdir', path('../_')),
    sync('rmdir', path('.. ')),
    sync('rmdir', path('../'.repeat(9))),
  ]) {
    test(`refuses ${call.name} of ${JSON.stringify(call.args[0])}`, async () => {
      await expect(compareHosts(linux, linux, exactly(call))).rejects.toThrow(
        /cannot keep .* inside its scratch folder/,
      );
    });
  }
});

test('names what is wrong with its arguments', async () => {
  await expect(compareHosts(linux, linux, { runs: 0 })).rejects.toThrow('runs must be a whole number from 1');
  await expect(compareHosts(linux, linux, { ignore: ['mesage' as never] })).rejects.toThrow('Did you mean message?');
  await expect(compareHosts(linux, nodeFs as never)).rejects.toThrow('Expected a host');
  expect(() => callSequences({ only: ['renameSync' as never] })).toThrow('Unknown call "renameSync"');
  expect(() => callSequences({ exept: [] } as never)).toThrow(/exept.*except/);
  expect(() => callSequences({ length: 1e6 })).toThrow('from 1 to 1000');
});
