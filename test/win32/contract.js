// What both implementations of the Win32 interface must do. Plain JavaScript, since Windows Node runs it under Wine.
import assert from 'node:assert/strict';
import { decodeReparsePoint, encodeReparsePoint, FileAttribute, ReparseTag, VolumeFlag } from 'everyfs/win32';

const { readOnly, hidden, system, directory, archive, normal, reparsePoint } = FileAttribute;
const failsWith = (win32Code, call) => assert.throws(call, { name: 'Win32Error', win32Code });
const junctionTo = (target) => encodeReparsePoint({ kind: 'junction', target });

/** Each clause gets a new folder that holds `file`, `empty\` and `folder\inner`. */
export const CLAUSES = {
  'a new file is an archive, and a folder a directory'({ win32, at }) {
    assert.equal(win32.getFileAttributes(at('file')) & (archive | directory | readOnly), archive);
    assert.equal(win32.getFileAttributes(at('folder')) & (directory | reparsePoint), directory);
  },
  'a missing name is 2, and a missing folder 3'({ win32, at }) {
    for (const call of ['getFileAttributes', 'getReparsePoint', 'getReparseTag', 'deleteFile', 'removeDirectory']) {
      failsWith(2, () => win32[call](at('missing')));
      failsWith(3, () => win32[call](at('missing\\name')));
    }
    failsWith(2, () => win32.setFileAttributes(at('missing'), hidden));
  },
  'the empty path is 3'({ win32 }) {
    failsWith(3, () => win32.getFileAttributes(''));
  },
  'an illegal name is 123'({ win32, at }) {
    failsWith(123, () => win32.getFileAttributes(at('a?b')));
  },
  'an error names the path as it was given'({ win32, at }) {
    assert.throws(() => win32.deleteFile(at('missing')), {
      code: 'ERROR_FILE_NOT_FOUND',
      call: 'deleteFile',
      path: at('missing'),
    });
  },
  'hidden and system are kept'({ win32, at }) {
    win32.setFileAttributes(at('file'), hidden | system);
    assert.equal(win32.getFileAttributes(at('file')) & (hidden | system), hidden | system);
    win32.setFileAttributes(at('file'), normal);
    assert.equal(win32.getFileAttributes(at('file')) & (hidden | system), 0);
  },
  'a file with no attribute is normal'({ win32, at }) {
    win32.setFileAttributes(at('file'), normal);
    assert.equal(win32.getFileAttributes(at('file')), normal);
  },
  "read-only is Node's write bit"({ fs, win32, at }) {
    win32.setFileAttributes(at('file'), readOnly);
    assert.equal(fs.statSync(at('file')).mode & 0o777, 0o444);
    fs.chmodSync(at('file'), 0o666);
    assert.equal(win32.getFileAttributes(at('file')) & readOnly, 0);
  },
  'a read-only file cannot be deleted'({ win32, at }) {
    win32.setFileAttributes(at('file'), readOnly);
    failsWith(5, () => win32.deleteFile(at('file')));
    win32.setFileAttributes(at('file'), normal);
  },
  'files and empty folders are deleted, each by its own call'({ fs, win32, at }) {
    failsWith(5, () => win32.deleteFile(at('empty')));
    failsWith(267, () => win32.removeDirectory(at('file')));
    failsWith(145, () => win32.removeDirectory(at('folder')));
    win32.deleteFile(at('FILE'));
    win32.removeDirectory(at('empty'));
    assert.deepEqual(fs.readdirSync(at('')), ['folder']);
  },
  'a hard link shares its data'({ fs, win32, at }) {
    win32.createHardLink(at('語😀'), at('file'));
    fs.writeFileSync(at('file'), 'new');
    assert.equal(fs.readFileSync(at('語😀'), 'utf8'), 'new');
    assert.equal(fs.statSync(at('file')).nlink, 2);
  },
  'a hard link needs a file and a free name'({ win32, at }) {
    failsWith(183, () => win32.createHardLink(at('folder\\inner'), at('file')));
    failsWith(2, () => win32.createHardLink(at('new'), at('missing')));
    failsWith(5, () => win32.createHardLink(at('new'), at('empty')));
  },
  'paths may be long, and have slashes and dots'({ fs, win32, at }) {
    const long = `${'a'.repeat(200)}/${'b'.repeat(200)}`;
    fs.mkdirSync(at(long), { recursive: true });
    assert.ok(win32.getFileAttributes(at(`missing/../${long}`)) & directory);
  },
  'the volume preserves case'({ win32, at }) {
    assert.ok(win32.getVolumeFlags(at('file')) & VolumeFlag.casePreservedNames);
    assert.equal(win32.getVolumeFlags(at('folder')) & VolumeFlag.readOnly, 0);
  },
  'a plain file has no reparse tag'({ win32, at }) {
    assert.equal(win32.getReparseTag(at('file')), undefined);
  },
  'reparse: the volume says that it has them'({ win32, at }) {
    assert.ok(win32.getVolumeFlags(at('')) & VolumeFlag.reparsePoints);
  },
  'reparse: a plain file is 4390'({ win32, at }) {
    failsWith(4390, () => win32.getReparsePoint(at('file')));
    failsWith(4390, () => win32.deleteReparsePoint(at('file')));
  },
  'reparse: a junction is set, read, followed and taken off'({ fs, win32, at }) {
    win32.setReparsePoint(at('empty'), junctionTo(at('folder')));
    assert.deepEqual(win32.getReparsePoint(at('empty')), junctionTo(at('folder')));
    assert.equal(win32.getReparseTag(at('empty')), ReparseTag.mountPoint);
    assert.deepEqual(fs.readdirSync(at('empty')), ['inner']);
    win32.deleteReparsePoint(at('empty'));
    assert.deepEqual(fs.readdirSync(at('empty')), []);
  },
  'reparse: a junction needs an empty folder, sound bytes and no other tag'({ win32, at }) {
    const bytes = junctionTo(at('empty'));
    failsWith(145, () => win32.setReparsePoint(at('folder'), bytes));
    failsWith(4392, () => win32.setReparsePoint(at('empty'), bytes.subarray(0, -2)));
    win32.setReparsePoint(at('empty'), encodeReparsePoint({ kind: 'opaque', tag: 0x1234, data: Buffer.alloc(20, 1) }));
    failsWith(4394, () => win32.setReparsePoint(at('empty'), bytes));
    win32.deleteReparsePoint(at('empty'));
  },
  'symlink: each kind is made, and removed by its own call'({ fs, win32, at }) {
    win32.createSymbolicLink(at('to-file'), 'file', 'file');
    win32.createSymbolicLink(at('to-folder'), at('folder'), 'dir');
    assert.equal(win32.getFileAttributes(at('to-file')) & (directory | reparsePoint), reparsePoint);
    assert.equal(win32.getFileAttributes(at('to-folder')) & (directory | reparsePoint), directory | reparsePoint);
    assert.equal(decodeReparsePoint(win32.getReparsePoint(at('to-file'))).relative, true);
    assert.equal(fs.readlinkSync(at('to-folder')), at('folder'));
    win32.deleteFile(at('to-file'));
    win32.removeDirectory(at('to-folder'));
    assert.deepEqual(fs.readdirSync(at('folder')), ['inner']);
  },
};

export function runClause(name, { fs, root }, win32) {
  const folder = fs.mkdtempSync(`${root}\\clause-`);
  const at = (path) => `${folder}\\${path}`;
  fs.mkdirSync(at('empty'));
  fs.mkdirSync(at('folder'));
  for (const file of ['file', 'folder\\inner']) fs.writeFileSync(at(file), 'data');
  CLAUSES[name]({ fs, win32, at });
}
