import fs from 'node:fs';
import { createFake, decorate, readOnly } from 'everyfs';
import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { codeOf } from '../decorators/support.js';
import { withImage, withMount } from './support/index.js';

const { O_CREAT, O_DIRECTORY, O_NOFOLLOW, O_TRUNC, O_WRONLY, W_OK } = fs.constants;
const LINKS = { 'to-file': 'file', 'to-dir': 'dir', dangling: 'none', deep: 'no/ne', loop: 'loop' };
const NAMES = ['file', 'dir', 'new', 'no/new', 'file/x', 'dir/.', 'dir/..', 'x'.repeat(300), ...Object.keys(LINKS)];
const FLAGS = ['w', 'wx', 'r+', O_CREAT, O_TRUNC, O_WRONLY | O_NOFOLLOW, O_CREAT | O_NOFOLLOW, O_WRONLY | O_DIRECTORY];

function fill(api, root: string) {
  api.mkdirSync(`${root}/dir`);
  for (const name of ['file', 'dir/other']) api.writeFileSync(`${root}/${name}`, 'data');
  for (const [name, target] of Object.entries(LINKS)) api.symlinkSync(target, `${root}/${name}`);
}

function outcomes(api, root: string) {
  const callsOn = (path: string) => [
    ...FLAGS.map((flags) => ['open', path, flags]),
    ...['mkdir', 'mkdtemp', 'rmdir', 'unlink'].map((name) => [name, path]),
    ['chmod', path, 0o700],
    ['lutimes', path, 1, 1],
    ['access', path, W_OK],
    ['symlink', 'file', path],
    ...['rename', 'link', 'copyFile'].flatMap((name) => [
      [name, path, `${root}/new`],
      [name, `${root}/dir/other`, path],
    ]),
  ];
  return NAMES.flatMap((name) => [...callsOn(`${root}/${name}`), ...callsOn(`${root}/${name}/`)]).map(
    ([name, ...args]) => {
      const code = codeOf(() => {
        const result = api[`${name}Sync`](...args);
        if (name === 'open') api.closeSync(result);
      });
      return `${name}(${args.join().replaceAll(root, '')}): ${code}`;
    },
  );
}

test('readOnly gives the errors of a read-only mount', async () => {
  const fake = createFake('linux', { user: 'root' });
  fill(fake.fs, fake.root);
  const onMount = await withImage('ntfs', async (image) => {
    await withMount('ntfs', (root) => fill(fs, root), { image });
    return withMount('ntfs', (root) => outcomes(fs, root), { image, options: ['ro'] });
  });
  expect(outcomes(decorate(fake, readOnly()).fs, fake.root)).toEqual(onMount);
});
