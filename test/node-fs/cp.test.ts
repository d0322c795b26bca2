import { inspect } from 'node:util';
import { requiresSymlinks } from 'everyfs';
import { test } from 'everyfs/vitest';
import { describe } from 'vitest';
import { call, expectSame, FORMS, real, useScratchFolder } from './twins.js';

useScratchFolder();

// Each folder has one entry, since Node copies in the disk's order and a failure would leave either half.
const TREE = {
  f: 'source',
  g: 'old',
  'files/sub/x': 'new',
  'filled/sub/x': 'old',
  'links/x': '->../f',
  'folderLinks/x': '->../files',
  'brokenLinks/x': '->nowhere',
  'otherLinks/x': '->../g',
  'plain/x': 'plain',
  'chain/x': '->../chained',
  chained: '->f',
  'nested/x/': '',
  toFile: '->f',
  toFolder: '->files',
  dangling: '->nowhere',
};

const pairs = (sources: string[], destinations: string[]) =>
  sources.flatMap((src) => destinations.map((dest) => [src, dest]));

const PAIRS = [
  ...pairs(['f', 'files', 'toFile', 'toFolder', 'dangling'], ['new', 'g', 'filled', 'toFile', 'dangling']),
  ...pairs(['links', 'folderLinks', 'brokenLinks', 'plain'], ['new', 'otherLinks', 'plain']),
  ...pairs(['f', 'files'], ['a/b/new', 'files/sub/new', 'new/']),
  ['missing', 'new'],
  ['chain', 'new'],
  ['files', 'new/.'],
  ['files', 'dangling/new'],
  ['f', 'f/new'],
  ['./f', './f/new'],
  ['plain', 'nested'],
];

const OPTIONS = [
  {},
  { recursive: true },
  { recursive: true, force: false },
  { recursive: true, force: false, errorOnExist: true },
  { recursive: true, dereference: true },
  { recursive: true, verbatimSymlinks: true, preserveTimestamps: true },
  { recursive: true, preserveTimestamps: true, filter: () => true },
];

describe.each(FORMS.filter((form) => form !== 'callback'))('the %s form', (form) => {
  for (const options of OPTIONS) {
    test(`copies as Node does with ${inspect(options, { breakLength: Infinity })}`, async () => {
      requiresSymlinks();
      for (const [src, dest] of PAIRS) {
        const isUsed = (name: string) =>
          /^(f|g|files|chained)$/.test(name) || [src, dest].some((path) => path.startsWith(name));
        const tree = Object.fromEntries(Object.entries(TREE).filter(([path]) => isUsed(path.split('/')[0])));
        await expectSame(`${src} ${dest} ${Object.keys(options).slice(1)}`, tree, (fs) => {
          for (const path of ['f', 'files', 'files/sub', 'files/sub/x']) {
            real.chmodSync(path, 0o750);
            real.utimesSync(path, 1, 2.0625);
          }
          return call(fs, form, 'cp', src, dest, options);
        });
      }
    });
  }
});

for (const form of FORMS) {
  test(`the ${form} form fails as Node does on what it may not read or write`, async () => {
    for (const [path, mode] of [
      ['d/sub/f', 0],
      ['d/sub', 0o500],
      ['into', 0o500],
      ['into/sub', 0o500],
      ['into/sub/f', 0o400],
    ] as const) {
      for (const dest of ['into', 'into/new']) {
        await expectSame(`${path} ${dest}`, { 'd/sub/f': 'new', 'into/sub/f': 'old' }, (fs) => {
          real.chmodSync(path, mode);
          return call(fs, form, 'cp', 'd', dest, { recursive: true });
        });
      }
    }
  });

  test(`the ${form} form asks its filter as Node does`, async () => {
    for (const answer of [(src: string) => !src.endsWith('b'), async () => false, () => JSON.parse('{')]) {
      await expectSame(String(answer), { 'd/a/b/c': '' }, async (fs) => {
        const asked: unknown[] = [];
        const filter = (...paths: [string]) => (asked.push(paths), answer(paths[0]));
        return [await call(fs, form, 'cp', 'd', 'e', { recursive: true, filter }), asked];
      });
    }
  });
}
