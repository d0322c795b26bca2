import { inspect } from 'node:util';
import { requiresSymlinks } from 'everyfs';
import { test } from 'everyfs/vitest';
import * as fc from 'fast-check';
import { describe, expect } from 'vitest';
import { describeValue, expectSame, real, useScratchFolder } from './twins.js';

useScratchFolder();

const TREE = {
  'a/b/c/d.js': '',
  'a/b/e.ts': '',
  'a/.hidden/f.js': '',
  'a/B.js': '',
  'a/b/back': '->..',
  'x/a/b': '',
  'empty/': '',
  '.dot': '',
  'top.js': '',
  link: '->a',
  dangling: '->nowhere',
};

// prettier-ignore
const PATTERNS = [
  '*', '**', '**/', '*/', '**/*', '**/*.js', './**/*.js', './**', 'a/**', 'a/**/', 'a/*/*', '*/b', '**/b', '**/b/**', '**/b/*', '**/**/c', '.*',
  '**/.hidden/*', 'link/*', 'link/**', '*/b/e.ts', '**/back/*', '{a,x}/{b,a}/*', 'a/[a-c]*', 'a/b/?.+(ts|js)', '!(a)', 'a/./b', 'a/../*', '**/..',
  'a/**/../*.js', '../cwd/*', 'top.js', 'top.js/', 'a\\b\\*', 'missing/**', '', '.', ['**/*.js', '**/*.ts'], ['a/b/*', 'a/**', '*'],
];

const OPTIONS = [
  undefined,
  { cwd: 'a' },
  { withFileTypes: true },
  { cwd: 'a', withFileTypes: true, exclude: (entry: any) => entry.name === 'c' },
  { exclude: (path: string) => path.endsWith('b') },
  { exclude: ['**/c/**', '*.js', 'x/'] },
  { exclude: ['!(a)'] },
  { exclude: ['a/!(b)'] },
  { followSymlinks: true },
  { maxDepth: 2 },
];

describe.runIf('glob' in real)('glob', () => {
  for (const options of OPTIONS) {
    test(`finds what Node finds, in its order, with ${inspect(options, { breakLength: Infinity })}`, async () => {
      requiresSymlinks();
      await expectSame(inspect(options), TREE, async (fs) => {
        const found: Record<string, unknown> = {};
        for (const pattern of [...PATTERNS, `${process.cwd()}/a/*`, `${process.cwd()}/**/*.js`]) {
          const lazily = [];
          for await (const match of fs.promises.glob(pattern, options)) lazily.push(match);
          found[String(pattern)] = describeValue([fs.globSync(pattern, options), lazily]);
        }
        return found;
      });
    });
  }

  test('finds what Node finds with random patterns', async () => {
    requiresSymlinks();
    const name = fc.constantFrom('*', '**', 'a', 'b', '.', '.*', '?', '{a,x}', '*.js', '[ab]', '+(a|b)', '!(a)');
    const pattern = fc
      .tuple(fc.array(name, { minLength: 1, maxLength: 4 }), fc.constantFrom('', '', '/'))
      .map(([names, end]) => names.join('/') + end);
    const patterns = fc.array(pattern, { minLength: 1, maxLength: 2 });
    const options = fc.record(
      { exclude: patterns, maxDepth: fc.nat(3), followSymlinks: fc.boolean() },
      { requiredKeys: [] },
    );
    const cases = await fc.sample(fc.tuple(patterns, options), { seed: 1, numRuns: 500 });
    const found = await expectSame('random patterns', TREE, async (fs) =>
      Object.fromEntries(cases.map((args) => [JSON.stringify(args), fs.globSync(...args)])),
    );
    // One throw on both sides would compare equal, and no case would count.
    expect(found).not.toHaveProperty('fails');
  });
});
