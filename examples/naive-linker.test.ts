// The same properties pass for the link engine everywhere, and find the naive linker's bugs from any machine.
import { createFake, decorate, snapshotTree, trace, type Host, type ProfileName, type TraceEntry } from 'everyfs';
import { link } from 'everyfs/links';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { naiveLink } from './naive-linker.js';

type Linker = (host: Host, target: string, path: string) => unknown;
const engine: Linker = (host, target, path) => link(target, path, { host, overwrite: true });

const tree = { store: { a: 'A', b: 'B' }, out: {} };
const step = fc.record({ name: fc.constantFrom('x', 'X', 'y'), to: fc.constantFrom('a', 'b') });
const steps = fc.array(step, { minLength: 1 });

const showsTheData = (profile: ProfileName, linker: Linker) =>
  fc.property(steps, (sequence) => {
    const host = createFake(profile, { tree });
    for (const { name, to } of sequence) {
      linker(host, `../store/${to}`, `out/${name}`);
      expect(host.fs.readFileSync(`out/${name}`, 'utf8')).toBe(tree.store[to]);
    }
    expect(snapshotTree(host, { dir: 'store' })).toEqual(tree.store);
  });

const twiceChangesNothing = (profile: ProfileName, linker: Linker) =>
  fc.property(step, ({ name, to }) => {
    const host = createFake(profile, { tree });
    const log: TraceEntry[] = [];
    linker(host, `../store/${to}`, `out/${name}`);
    linker(decorate(host, trace(log)), `../store/${to}`, `out/${name}`);
    expect(log.filter((call) => call.writes)).toEqual([]);
  });

describe.each([showsTheData, twiceChangesNothing])('$name', (property: any) => {
  test.each(['linux', 'macos', 'windows', 'windows-unprivileged'])('holds for the engine on %s', async (profile) => {
    await fc.assert(property(profile, engine), { seed: 1, numRuns: 30 });
  });

  test('holds for the naive linker on linux', async () => {
    await fc.assert(property('linux', naiveLink), { seed: 1, numRuns: 30 });
  });
});

async function shrunkFailure(property) {
  try {
    await fc.assert(property, { seed: 1 });
  } catch (error) {
    // The inputs are plain data, which fast-check prints as JSON.
    return { input: JSON.parse(/^Counterexample: (.*)/m.exec(error.message)[1])[0], error: String(error.cause) };
  }
  throw new Error('The property held');
}

describe('the naive linker', () => {
  test('needs a privilege that Windows users often lack', async () => {
    const { input, error } = await shrunkFailure(showsTheData('windows-unprivileged', naiveLink));
    expect(input).toEqual([{ name: 'x', to: 'a' }]);
    expect(error).toContain('EPERM');
  });

  test('remakes a right link on Windows, where readlink answers with backslashes', async () => {
    const { input, error } = await shrunkFailure(twiceChangesNothing('windows', naiveLink));
    expect(input).toEqual({ name: 'x', to: 'a' });
    expect(error).toContain('to deeply equal []');
  });

  test('misses an earlier link whose name differs in case, on macOS', async () => {
    const { input, error } = await shrunkFailure(showsTheData('macos', naiveLink));
    expect(input.map(({ name }) => name).sort()).toEqual(['X', 'x']);
    expect(error).toContain('EEXIST');
  });
});
