import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { requiresSymlinks } from 'everyfs';
import { test } from 'everyfs/vitest';
import { describe } from 'vitest';
import { node } from '../../src/driver/versions.js';
import { call, expectSame, FORMS, real, useScratchFolder } from './twins.js';

useScratchFolder();

const TREE = {
  f: 'hello',
  'd/e/g': 'deep',
  'd/h/i': '',
  'd/up': '->../empty',
  'empty/': '',
  toFile: '->f',
  toDeep: '->d/e',
  dangling: '->nowhere',
  loop: '->loop',
};

// prettier-ignore
const PATHS = [
  'f', 'f/', 'f/x', 'f/x/y', 'd', 'd/', './d/e/.', 'd/e/..', 'empty', 'new', 'new/', 'new/a/../b/c', 'toFile', 'toDeep', 'toDeep/',
  'toDeep/../h', 'dangling', 'dangling/a/b', 'loop', 'loop/x', `new/${'n'.repeat(300)}/x`, 'lone\ud800',
];

const CALLS: [string, ...any[]][] = [
  ['lstat', { throwIfNoEntry: false }],
  ['stat', { throwIfNoEntry: false, bigint: true }],
  ['mkdir', { recursive: true }],
  ['opendir'],
  ['readdir', { withFileTypes: true }],
  ['readdir', { recursive: true }],
  ['readdir', { recursive: true, withFileTypes: true }],
  ['readFile'],
  ['readlink', 'hex'],
  ['realpath'],
  ['rm'],
  ['rm', { force: true }],
  ['rm', { recursive: true }],
  ['rm', { recursive: true, force: true }],
  ['rmdir', { recursive: true }],
  ['truncate', 2],
  ['writeFile', ''],
];

describe.each(FORMS)('the %s form', (form) => {
  for (const [name, ...rest] of CALLS) {
    test(`${name}(path, ${inspect(rest)}) treats each kind of path as Node does`, async () => {
      requiresSymlinks();
      for (const file of PATHS) {
        // The async forms remove entries in parallel, and here one of them is on the path to the others.
        if (form !== 'sync' && name.startsWith('rm') && file.includes('e/..')) continue;
        // Node 20 does this one during the call, and throws its errors. We keep to the callback.
        if (
          form === 'callback' &&
          name === 'readdir' &&
          rest[0]?.recursive &&
          !node.direntListingFollowsLinks &&
          !file.startsWith('d/')
        )
          continue;
        await expectSame(`${name} ${file.slice(0, 20)} ${inspect(rest)}`, TREE, (fs) =>
          call(fs, form, name, file, ...rest),
        );
      }
    });
  }

  test('takes Buffers and URLs for paths', async () => {
    for (const convert of [Buffer.from, (file: string) => pathToFileURL(path.resolve(file))] as ((
      file: string,
    ) => unknown)[]) {
      for (const [name, ...rest] of [
        ['readdir', { withFileTypes: true }],
        ['realpath'],
        ['readFile'],
        ['opendir'],
        ['cp', 'copy', { recursive: true }],
        ...(form === 'callback'
          ? []
          : [
              ['readdir', { recursive: true }],
              ['readdir', { recursive: true, withFileTypes: true }],
            ]),
      ] as typeof CALLS) {
        for (const file of ['d', 'mi ssing']) {
          await expectSame(`${name} ${file}`, { 'd/é/f': '' }, (fs) => call(fs, form, name, convert(file), ...rest));
        }
      }
    }
  });

  test('keeps names that are not UTF-8', async () => {
    const name = Buffer.from([0x64, 0x2f, 0xff, 0xc3]);
    await expectSame('bytes', { 'd/': '' }, async (fs) => [
      await call(fs, form, 'stat', name),
      await call(fs, form, 'writeFile', name, 'x'),
      await call(fs, form, 'readdir', 'd'),
      await call(fs, form, 'readdir', 'd', 'buffer'),
      await call(fs, 'promise', 'readdir', '.', { recursive: true, encoding: 'buffer' }),
      await call(fs, form, 'cp', 'd', 'copy', { recursive: true, filter: () => true }),
      await call(fs, form, 'rm', 'd', { recursive: true }),
    ]);
  });

  test('removes as much as Node does from a tree with a locked folder', async () => {
    for (const mode of [0o000, 0o300, 0o500, 0o600]) {
      await expectSame(mode.toString(8), { 'd/locked/f': '' }, (fs) => {
        real.chmodSync('d/locked', mode);
        return call(fs, form, 'rm', 'd', { recursive: true });
      });
    }
  });
});
