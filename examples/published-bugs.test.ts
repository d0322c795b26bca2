// Bugs of published packages that only show on macOS or Windows, on any machine, with no change to those packages.
import 'everyfs/register';
import { createFake, defineProfile, withHost } from 'everyfs';
import fsExtra from 'fs-extra';
import fsExtra7 from 'fs-extra-7';
import { expect, test } from 'vitest';
import writeFileAtomic from 'write-file-atomic';

const tree = { 'file.txt': 'precious' };

test.each(['macos', 'windows'] as const)(
  'fs-extra 7.0.0 deletes a file when it changes its case, on %s',
  async (profile) => {
    const fake = createFake(profile, { tree });
    await expect(withHost(fake, () => fsExtra7.move('file.txt', 'FILE.txt', { overwrite: true }))).rejects.toThrow(
      'ENOENT',
    );
    expect(fake.fs.readdirSync('.')).toEqual([]);
  },
);

test.each(['macos', 'windows'] as const)('fs-extra 11 renames it, on %s', async (profile) => {
  const fake = createFake(profile, { tree });
  await withHost(fake, () => fsExtra.move('file.txt', 'FILE.txt', { overwrite: true }));
  expect(fake.fs.readdirSync('.')).toEqual(['FILE.txt']);
});

test('fs-extra 11 deletes it too where each spelling has its own inode number, as on some network mounts', async () => {
  const fake = createFake(defineProfile({ extends: 'macos', name: 'share', inodeNumbers: 'per-spelling' }), { tree });
  await expect(withHost(fake, () => fsExtra.move('file.txt', 'FILE.txt', { overwrite: true }))).rejects.toThrow(
    'ENOENT',
  );
  expect(fake.fs.readdirSync('.')).toEqual([]);
});

test('write-file-atomic 5.0.1 gets EPERM on Windows while a reader has the target open', async () => {
  const fake = createFake('windows', { tree });
  const reader = fake.fs.openSync('file.txt', 'r');
  await expect(withHost(fake, () => writeFileAtomic('file.txt', 'new'))).rejects.toThrow(/^EPERM.*rename/);
  fake.fs.closeSync(reader);
  await withHost(fake, () => writeFileAtomic('file.txt', 'new'));
  expect(fake.fs.readFileSync('file.txt', 'utf8')).toBe('new');
});
