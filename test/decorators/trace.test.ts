import { caseInsensitive, createFake, decorate, trace } from 'everyfs';
import { expect, test } from 'vitest';
import { codeOf } from './support.js';

test('a log prints a call on each line', () => {
  const log = [];
  const { fs } = decorate(createFake(), trace(log));
  const fd = fs.openSync('a\nb', 'w');
  fs.writeSync(fd, 'hello', 2);
  fs.closeSync(fd);
  fs.statSync('a\nb');
  fs.readdirSync('.');
  fs.existsSync('c');
  codeOf(() => fs.renameSync('c', 'd'));
  expect(log.map(String)).toEqual([
    "open('a\\nb', O_WRONLY|O_CREAT|O_TRUNC, 0o666)",
    'write(<a\\nb>, 5 bytes, at 2) -> 5',
    'close(<a\\nb>)',
    "stat('a\\nb') -> file 0o644, 7 bytes",
    "scandir('.') -> [ 'a\\nb' ]",
    "exists('c') -> false",
    "rename('c', 'd') -> ENOENT",
  ]);
  expect(log.map((entry) => entry.writes)).toEqual([true, true, false, false, false, false, true]);
  expect(log.at(-1)).toEqual({ call: 'rename', args: ['c', 'd'], paths: ['c', 'd'], writes: true, error: 'ENOENT' });
});

test('it keeps the bytes that were moved, though the buffer is used again', async () => {
  const log = [];
  const handle = await decorate(
    createFake(),
    trace((entry) => log.push(entry)),
  ).fs.promises.open('a', 'w');
  const buffer = Buffer.from('hello');
  await handle.write(buffer, 1, 3);
  buffer.fill(0);
  await handle.close();
  expect(String(log.find((entry) => entry.call === 'write').args[1])).toBe('ell');
});

test('Win32 calls are logged', () => {
  const log = [];
  codeOf(() => decorate(createFake('windows'), trace(log)).win32.deleteFile('a'));
  expect(log.join()).toBe("deleteFile('a') -> ERROR_FILE_NOT_FOUND");
});

test("under another decorator, it shows the call that results and not that decorator's lookups", () => {
  const log = [];
  decorate(createFake('linux', { tree: { a: '' } }), trace(log), caseInsensitive()).fs.unlinkSync('A');
  expect(log.join()).toBe("unlink('/home/user/project/a')");
});
