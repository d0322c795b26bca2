import fs from 'node:fs';
import { requiresUnixModeBits, Skip } from 'everyfs';
import { test } from 'everyfs/vitest';
import { afterEach, expect, vi } from 'vitest';
import { oracleTool, runScript, runUnderWine, withMount } from './support/index.js';

afterEach(() => vi.unstubAllEnvs());

test('a missing oracle is a typed skip, and a failure where oracles are required', () => {
  vi.stubEnv('EVERYFS_ORACLES', '');
  expect(() => oracleTool('no-such-tool')).toThrow(Skip);
  vi.stubEnv('EVERYFS_ORACLES', 'required');
  expect(() => oracleTool('no-such-tool')).toThrow(/required, but no-such-tool cannot run/);
});

test('a script can import everyfs without root', async () => {
  requiresUnixModeBits();
  const source = `import { createTempHost } from 'everyfs';
    const { fs, root } = await createTempHost();
    console.log(fs.statSync(root).uid !== 0);`;
  expect(await runScript(source, { nonRoot: true })).toBe('true\n');
});

test('a script that fails is an error with its output', async () => {
  await expect(runScript('throw new Error("broken")')).rejects.toThrow(/exit code 1[^]*broken/);
});

test('a script runs on another Node', async () => {
  expect(await runScript('console.log(process.version)', { node: 24 })).toMatch(/^v24\./);
});

test('a script calls kernel32 under Wine', async () => {
  const source = `import koffi from 'koffi';
    console.log(koffi.load('kernel32.dll').func('uint32 GetCurrentProcessId()')() === process.pid);`;
  expect((await runUnderWine(source)).trim()).toBe('true');
});

for (const kind of ['exfat', 'ntfs'] as const) {
  test(`an ${kind} image is unmounted when the test throws`, async () => {
    let mounted = '';
    const failure = await withMount(kind, (folder) => {
      mounted = folder;
      expect(fs.readFileSync('/proc/mounts', 'utf8')).toContain(folder);
      throw new Error('on purpose');
    }).catch((error) => error);
    if (failure.message !== 'on purpose') throw failure;
    expect(fs.readFileSync('/proc/mounts', 'utf8')).not.toContain(mounted);
    expect(fs.existsSync(mounted)).toBe(false);
  });
}
