import { inspect } from 'node:util';
import { describe, test } from 'vitest';
import { node } from '../../src/driver/versions.js';
import { call, describeValue, expectSame, FORMS, real, settled, useScratchFolder } from './twins.js';

useScratchFolder();

const TREE = { f: 'hello' };
const FD = Symbol('an open descriptor');
const BYTES = Symbol('a new buffer');
const VECTOR = Symbol('a list of new buffers');

// No small whole number is among them, since that could be a descriptor of the test runner's.
// prettier-ignore
const ODD_VALUES = [
  undefined, null, true, -1, 1.5, NaN, 987_654, 2 ** 53, 5n, '', 'tmp-', "it's a\0long string, of over 28 letters",
  Symbol('s'), {}, [], new URL('http://localhost/'),
];

// Node's C++ aborts on a symbol, and prints a bigint, a long string or a huge number in a way of its own.
const ODD_DESCRIPTORS = [undefined, null, true, -1, 1.5, NaN, 987_654, 2 ** 31, '', {}, []];

/** A valid call of each function. Every argument, and every option, is replaced in turn by each odd value. */
const CALLS: [string, ...unknown[]][] = [
  ['access', 'f', 4],
  ['appendFile', 'f', 'x', { encoding: 'utf8', flag: 'a', mode: 0o644, flush: false }],
  ['chmod', 'f', 0o600],
  ['chown', 'f', -1, -1],
  ['copyFile', 'f', 'g', 0],
  ['cp', 'f', 'g', { force: true, recursive: false, mode: 0, filter: undefined, verbatimSymlinks: false }],
  ['fchmod', FD, 0o600],
  ['fchown', FD, -1, -1],
  ['fdatasync', FD],
  ['fstat', FD, { bigint: false, signal: undefined }],
  ['fsync', FD],
  ['ftruncate', FD, 2],
  ['futimes', FD, 1, 2],
  ['lchown', 'f', -1, -1],
  ['link', 'f', 'g'],
  ['lstat', 'f', { bigint: false, signal: undefined }],
  ['lutimes', 'f', 1, 2],
  ['mkdir', 'd', { recursive: true, mode: 0o755 }],
  ['mkdtemp', 'no/tmp-', { encoding: 'utf8' }],
  ['open', 'missing', 'r', 0o644],
  ['opendir', '.', { encoding: 'utf8' }],
  ['read', FD, BYTES, 1, 2, 1],
  ['read', FD, BYTES, { offset: 1, length: 2, position: 1 }],
  ['readdir', '.', { encoding: 'utf8', withFileTypes: true, recursive: false }],
  ['readFile', 'f', { encoding: 'latin1', flag: 'r', signal: undefined, buffer: undefined }],
  ['readFile', 'f', 'utf8'],
  ['readlink', 'f', 'utf8'],
  ['readv', FD, VECTOR, 1],
  ['realpath', 'f', { encoding: 'utf8' }],
  ['realpath.native', 'f', 'buffer'],
  ['rename', 'f', 'g'],
  ['rm', 'f', { force: false, recursive: false, maxRetries: 0, retryDelay: 0 }],
  ['rmdir', 'f', { maxRetries: 0, retryDelay: 0 }],

  ['stat', 'f', { bigint: false, signal: undefined }],
  ['stat', 'missing', { throwIfNoEntry: false }],
  ['statfs', 'f', { bigint: false }],
  ['symlink', 'f', 'g', 'file'],
  ['truncate', 'f', 2],
  ['unlink', 'f'],
  ['utimes', 'f', 1, 2],
  ['write', FD, BYTES, 1, 2, 1],
  ['write', FD, BYTES, { offset: 1, length: 2, position: 1 }],
  ['write', FD, 'abc', 1, 'latin1'],
  ['writeFile', 'g', 'x', { encoding: 'latin1', flag: 'w', mode: 0o644, flush: true, signal: undefined }],
  ['writeFile', 'g', 'x'],
  ['writev', FD, VECTOR, 1],
  ['glob', '*', { cwd: '.', exclude: undefined, withFileTypes: false, followSymlinks: false, maxDepth: 1 }],
  ['glob', [], { cwd: '.' }],
];

/** The FileHandle method for each call that takes a descriptor. */
const methodFor = (name: string) => ({ fdatasync: 'datasync' })[name] ?? name.replace(/^f/, '');

function* variations(name: string, args: unknown[]) {
  yield args;
  if (args.length > 1) yield args.slice(0, -1);
  for (const [index, arg] of args.entries()) {
    for (const odd of arg === FD || (name === 'truncate' && index === 0) ? ODD_DESCRIPTORS : ODD_VALUES) {
      yield args.with(index, odd);
      if (arg?.constructor !== Object) continue;
      for (const key of Object.keys(arg)) yield args.with(index, { ...arg, [key]: odd });
    }
  }
}

/** Before Node 24, `FileHandle.read` hands its length to C++ unchecked. */
function abortsNode(name: string, args: any[]) {
  const length = args[2]?.constructor === Object ? args[2].length : args[3];
  return name === 'read' && !node.checksPositionFirst && length != null && !Number.isInteger(length);
}

function fillIn(args: unknown[], fd: number) {
  const made = { [FD]: fd, [BYTES]: Buffer.from('wxyz'), [VECTOR]: [Buffer.from('w'), new Uint16Array(1)] };
  return args.map((arg) => (typeof arg === 'symbol' && arg in made ? made[arg as never] : arg));
}

describe.each(FORMS)('the %s form', (form) => {
  const takesFd = (args: unknown[]) => args[0] === FD;
  const exists = ([name, ...args]: (typeof CALLS)[number]) =>
    name.split('.')[0] in real && !(form === 'promise' && !takesFd(args) && /glob|native/.test(name));

  test.each(CALLS.filter(exists))('%s checks its arguments as Node does', async (name, ...valid) => {
    const usesHandle = form === 'promise' && takesFd(valid);
    for (const args of variations(name, valid)) {
      if (name === 'mkdtemp' && args[0] === '') continue; // Its random name has nothing to tell it by.
      if (usesHandle && (!takesFd(args) || abortsNode(name, args))) continue;
      await expectSame(`${name} ${inspect(args, { breakLength: Infinity })}`, TREE, async (fs) => {
        if (!takesFd(args)) return call(fs, form, name, ...fillIn(args, -1));
        const handle = await fs.promises.open('f', 'r+');
        const filled = fillIn(args, handle.fd);
        const outcome = await (usesHandle
          ? settled(handle[methodFor(name)](...filled.slice(1)))
          : call(fs, form, name, ...filled));
        await handle.close();
        return [outcome, describeValue(filled[1])];
      });
    }
  });
});

test.each(FORMS)('%s: the arguments that the table above cannot vary', async (form) => {
  await expectSame('recursive', TREE, (fs) => call(fs, form, 'rmdir', 'f', { recursive: false }));

  await expectSame('bigint', TREE, (fs) => call(fs, 'sync', 'read', 987_654, Buffer.alloc(1), 0, 1, -(2n ** 64n)));
});

test.each(CALLS.filter(([name]) => name in real && !['rm', 'symlink'].includes(name)))(
  '%s refuses a callback that is no function',
  async (name, ...valid) => {
    await expectSame(name, TREE, (fs) => fs[name](...fillIn(valid, 987_654), 'no function'));
  },
);
