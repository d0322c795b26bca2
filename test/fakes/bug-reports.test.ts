// What Node users have reported from real Windows and macOS machines, each shown here on a fake.
import { createFake, defineProfile } from 'everyfs';
import { encodeReparsePoint, FileAttribute } from 'everyfs/win32';
import { expect, test } from 'vitest';

const ROOT = 'C:\\Users\\user\\project';
const withFields = (fields) => expect.objectContaining(fields);

// https://github.com/nodejs/node/issues/47783
test('a symlink fails outside an elevated shell', () => {
  const { fs } = createFake('windows-unprivileged', { tree: { from: {} } });
  expect(() => fs.symlinkSync('from', 'to')).toThrow(/^EPERM: operation not permitted, symlink 'from' -> /);
});

// https://github.com/nodejs/node/issues/41093
test('a hidden file can be read and appended to, but not written anew', () => {
  const { fs, win32 } = createFake('windows', { tree: { '.rc': 'a' } });
  win32.setFileAttributes('.rc', FileAttribute.hidden);
  expect(() => fs.writeFileSync('.rc', 'b')).toThrow(withFields({ code: 'EPERM', errno: -4048, syscall: 'open' }));
  fs.appendFileSync('.rc', 'c');
  expect(fs.readFileSync('.rc', 'utf8')).toBe('ac');
});

// https://github.com/nodejs/node/issues/3177
test('a file opened for appending cannot be truncated, as it can on a Mac', () => {
  const shrink = ({ fs }) => fs.ftruncateSync(fs.openSync('log', 'a+'), 0);
  expect(() => shrink(createFake('windows'))).toThrow('EPERM: operation not permitted, ftruncate');
  expect(() => shrink(createFake('macos'))).not.toThrow();
});

// https://github.com/nodejs/node/issues/34936
test('a colon in a name leaves an empty file under a shorter name', () => {
  const { fs } = createFake('windows');
  fs.writeFileSync('report 12:30.txt', 'text');
  expect(fs.readdirSync('.')).toEqual(['report 12']);
  expect(fs.statSync('report 12').size).toBe(0);
});

// https://github.com/nodejs/node/issues/18549
test('writing a file anew drops its alternate streams', () => {
  const { fs } = createFake('windows', { tree: { notes: 'old' } });
  fs.writeFileSync('notes:extra', 'kept?');
  fs.writeFileSync('notes', 'new');
  expect(() => fs.readFileSync('notes:extra')).toThrow(withFields({ code: 'ENOENT' }));
});

// https://github.com/nodejs/node/issues/65817
test('a hard link on an exFAT drive claims that the file is a directory', () => {
  const { fs } = createFake('windows', { mounts: { 'X:\\': 'exfat' } });
  fs.writeFileSync('X:\\one', '');
  expect(() => fs.linkSync('X:\\one', 'X:\\two')).toThrow(
    "EISDIR: illegal operation on a directory, link 'X:\\one' -> 'X:\\two'",
  );
});

// https://github.com/npm/node-which/issues/157
test('an app-execution alias is there for access, and denied to stat', () => {
  const { fs, win32 } = createFake('windows', { tree: { 'paint.exe': '' } });
  const alias = { kind: 'app-exec-link', target: 'C:\\Apps\\paint.exe', packageId: 'Paint_1', appId: 'Paint_1!App' };
  win32.setReparsePoint('paint.exe', encodeReparsePoint(alias));
  expect(() => fs.accessSync('paint.exe')).not.toThrow();
  expect(() => fs.statSync('paint.exe')).toThrow(`EACCES: permission denied, stat '${ROOT}\\paint.exe'`);
});

// https://github.com/paulmillr/chokidar/issues/1380
test('a folder cannot be renamed while a folder in it is watched', () => {
  const { fs } = createFake('windows', { tree: { outer: { inner: {} } } });
  const watcher = fs.watch('outer/inner');
  expect(() => fs.renameSync('outer', 'renamed')).toThrow(withFields({ code: 'EPERM', dest: `${ROOT}\\renamed` }));
  watcher.close();
  expect(() => fs.renameSync('outer', 'renamed')).not.toThrow();
});

// https://github.com/yuanchuan/find/issues/22, with a Node from before libuv 1.49
test('a file that was removed while open is not missing but forbidden', () => {
  const { fs } = createFake(defineProfile({ extends: 'windows', deleteWhileOpen: 'pending' }));
  fs.openSync('temp', 'w');
  fs.unlinkSync('temp');
  expect(() => fs.lstatSync('temp')).toThrow(`EPERM: operation not permitted, lstat '${ROOT}\\temp'`);
});

// https://github.com/11ty/eleventy-plugin-vite/pull/34
test('a folder cannot be renamed over an empty one', () => {
  const { fs } = createFake('windows', { tree: { built: { a: '' }, site: {} } });
  expect(() => fs.renameSync('built', 'site')).toThrow(withFields({ code: 'EPERM', syscall: 'rename' }));
});

// https://github.com/likun7981/hlink/issues/146
test('making the root of a drive is not "exists" but forbidden', () => {
  const { fs } = createFake('windows', { mounts: { 'L:\\': 'windows' } });
  expect(() => fs.mkdirSync('L:\\')).toThrow("EPERM: operation not permitted, mkdir 'L:\\'");
});

// https://github.com/nodejs/node/issues/11422
test('on a Mac the temp folder is not its own real path', () => {
  const fake = createFake('macos');
  const { temp } = fake.profile.folders;
  fake.chdir(temp);
  expect(temp).toMatch(/^\/var\/folders\//);
  expect([fake.fs.realpathSync(temp), fake.cwd()]).toEqual([`/private${temp}`, `/private${temp}`]);
});

// https://github.com/PerryTS/perry/issues/3752
test('on a Mac unlinking a folder is EPERM, where code written on Linux looks for EISDIR', () => {
  const { fs } = createFake('macos', { tree: { folder: {} } });
  expect(() => fs.unlinkSync('folder')).toThrow("EPERM: operation not permitted, unlink 'folder'");
});
