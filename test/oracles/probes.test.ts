import fs from 'node:fs';
import os from 'node:os';
import { NotApplicable } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { answersIn, EXFAT_FUSE, EXT4_AS_ROOT, EXT4_AS_USER, WINE } from '../probes/answers.js';
import { runScript, runUnderWine, withMount } from './support/index.js';

const PROBE = `
  import fs from 'node:fs';
  import os from 'node:os';
  import path from 'node:path';
  import { features, hostFrom, measures } from 'everyfs';
  const root = fs.mkdtempSync(path.join(process.argv[2] ?? os.tmpdir(), 'probe-'));
  const host = hostFrom(fs, { root });
  const check = (all) => Object.fromEntries(Object.entries(all).map(([name, it]) => [name, it.check(host)]));
  console.log(JSON.stringify({ features: check(features), measures: check(measures) }));
  fs.rmdirSync(root); // Fails if anything is left.
`;

const MKFIFOS: [string, string[]][] = [
  ['koffi', ['koffi', `@koromix/koffi-linux-${process.arch}`]],
  ['the mkfifo program', []],
];

function requiresExt4() {
  const EXT4_SUPER_MAGIC = 0xef53;
  if (fs.statfsSync(os.tmpdir()).type !== EXT4_SUPER_MAGIC) throw new NotApplicable('the temp folder is not on ext4');
}

test('ext4, as root', async () => {
  requiresExt4();
  if (process.getuid?.() !== 0) throw new NotApplicable('this is not root');
  expect(answersIn(JSON.parse(await runScript(PROBE)))).toEqual(EXT4_AS_ROOT);
});

test.each(MKFIFOS)('ext4, as another user, with %s', async (_, packages) => {
  requiresExt4();
  // With koffi, an empty PATH shows that the program is not what answers.
  const env = packages.length > 0 ? { PATH: '/nowhere' } : {};
  const found = JSON.parse(await runScript(PROBE, { nonRoot: true, packages, env }));
  expect(answersIn(found)).toEqual(EXT4_AS_USER);
  expect(found.measures.maxNameLength.evidence.endsWith('pathconf says 255')).toBe(packages.length > 0);
});

test.each([22, 24, 26] as const)('ext4, on Node %i', async (node) => {
  requiresExt4();
  expect(answersIn(JSON.parse(await runScript(PROBE, { node, nonRoot: true })))).toEqual(EXT4_AS_USER);
});

test.each(MKFIFOS)('an exFAT image, with %s', async (_, packages) => {
  const output = await withMount('exfat', (folder) => runScript(PROBE, { args: [folder], packages }));
  expect(answersIn(JSON.parse(output))).toEqual(EXFAT_FUSE);
});

test('a full exFAT image is an error, never a missing feature', async () => {
  await withMount('exfat', async (folder) => {
    fs.mkdirSync(`${folder}/work`);
    expect(() => fs.writeFileSync(`${folder}/filler`, Buffer.alloc(64 * 2 ** 20))).toThrow('ENOSPC');
    const script = `
      import fs from 'node:fs';
      import { features, hostFrom } from 'everyfs';
      features.symlinks.check(hostFrom(fs, { root: process.argv[2] }));
    `;
    await expect(runScript(script, { args: [`${folder}/work`] })).rejects.toThrow(/ProbeError.*ENOSPC/);
    expect(fs.readdirSync(`${folder}/work`)).toEqual([]);
  });
});

test('Windows Node under Wine', async () => {
  const found = JSON.parse(await runUnderWine(PROBE));
  expect(answersIn(found)).toEqual(WINE);
  expect(found.features.symlinks.evidence).toBe('symlink reported success but created nothing');
});
