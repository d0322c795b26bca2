import { test } from 'everyfs/vitest';
import { expect } from 'vitest';
import { runUnderWine } from './support/index.js';

// Windows Node's own layer beside ours, over the same libuv. Wine has no links, so none are made.
const SCRIPT = String.raw`
import real from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { createFake, createTempHost, decorate, faults } from 'everyfs';

process.noDeprecation = true;
const host = await createTempHost();
const ours = decorate(host, faults([])).fs;
const cwd = path.join(host.root, 'cwd');
const all = { recursive: true };
const CALLS = [
  ['stat', 'missing'], ['stat', 'f/x', { throwIfNoEntry: false }], ['stat', 'a?b', { throwIfNoEntry: false }], ['stat', ''],
  ['stat', Buffer.from('d/missing')], ['mkdir', Buffer.from('x/y'), all], ['mkdir', Buffer.from('f/x/y'), all],
   ['stat', pathToFileURL(path.join(cwd, 'mi ssing'))], ['stat', new URL('file:///no-drive')],
  ['stat', '/everyfs-missing'], ['stat', '\\\\?\\' + cwd + '\\missing'], ['stat', 'missing/'], ['rename', 'missing', 'd/../x'],
  ['readFile', 'd'], ['readFile', 'd', 'utf8'], ['writeFile', 'd', 'x'], ['writeFile', 'f', 'x', { flag: 'as' }], ['truncate', 'd'],
  ['mkdir', 'x/y/z', all], ['mkdir', 'd/x/', all], ['mkdir', 'f/x/y', all], ['mkdir', 'f', all], ['mkdir', 'x/a?/b', all], ['mkdir', 'C:\\', all],
  ['mkdir', 'Q:\\x', all], ['mkdtemp', 'missing/tmp-'], ['mkdtemp', 'd/tmp-'], ['readdir', 'd/', all], ['readdir', 'f'],
  ['readdir', './d', { ...all, withFileTypes: true }], ['opendir', 'missing'], ['opendir', 'f'], ['readlink', 'f'],
  ['realpath', 'D/E'], ['realpath', 'd/missing/x'], ['realpath', 'Q:\\x'], ['realpath', '\\\\?\\' + cwd],
  ['symlink', 'a/b', 'missing/link'], ['symlink', '/a/b', 'missing/link'], ['symlink', 'd', 'missing/link', 'junction'],
  ['rm', 'd'], ['rm', 'missing'], ['rm', 'd', all], ['rm', 'locked'], ['rm', 'f/x', { force: true }], ['rm', 'held', all], ['rmdir', 'd', all],
  ['cp', 'd', 'copy', all], ['cp', 'd', 'copy'], ['cp', 'd', 'd/e/copy', all], ['cp', 'f', 'F'], ['cp', 'f', 'd'], ['cp', 'd', 'f', all],
  ['cp', 'missing', 'copy'], ['cp', 'f', 'x/y/copy'], ['cp', 'f', 'locked'],
  ['cp', 'd', 'copy', { ...all, filter(src) { throw new Error(src); } }],
  ['glob', '**/*.TXT'], ['glob', 'd\\*'], ['glob', cwd + '/d/*'],
];

async function outcome(fs, form, [name, ...args]) {
  real.mkdirSync(path.join(cwd, 'd/e'), all);
  real.mkdirSync(path.join(cwd, 'held'));
  process.chdir(cwd);
  for (const file of ['f', 'd/e/g.txt', 'locked']) real.writeFileSync(file, file);
  real.chmodSync('locked', 0o444);
  const held = real.openSync('held/f', real.constants.O_CREAT | 0x10000000);
  const method = form === 'sync' ? fs[name + 'Sync'] : form === 'promise' ? fs.promises[name] : promisify(fs[name]);
  const result = await (async () => method(...args))().catch((error) => ({ ...error, message: error.message }));
  real.closeSync(held);
  const tree = real.readdirSync('.', all);
  process.chdir(host.root);
  real.rmSync(cwd, all);
  return JSON.stringify([result, tree], (key, value) => (value?.constructor === Object ? Object.entries(value).sort() : value))
    .replaceAll(/tmp-(?!XXXXXX)\w{6}/g, 'tmp-');
}

const differences = [];
let compared = 0;
for (const call of CALLS.filter(([name]) => name in real)) {
  for (const form of call[0] === 'glob' ? ['sync'] : ['sync', 'promise']) {
    const [expected, actual] = [await outcome(real, form, call), await outcome(ours, form, call)];
    if (expected !== actual) differences.push({ call: form + ' ' + JSON.stringify(call), expected, actual });
    compared++;
  }
}
const keysOf = (fs) => Object.keys(fs.constants).sort();
process.chdir(path.dirname(host.root));
await host[Symbol.asyncDispose]();
console.log(JSON.stringify({ differences, compared, constants: [keysOf(createFake('windows').fs), keysOf(real)] }));
`;

test('the node:fs layer does on a win32 driver what Windows Node does under Wine', async () => {
  const { differences, compared, constants } = JSON.parse(await runUnderWine(SCRIPT));
  expect(differences).toEqual([]);
  expect(compared).toBeGreaterThan(100);
  expect(constants[0]).toEqual(constants[1]);
});
