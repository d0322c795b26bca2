// Each subject loads its library and gives a function that makes a new, empty filesystem.
import realFs from 'node:fs';

const fake = (profile) => async () => {
  const { createFake } = await import('everyfs');
  return () => {
    const { fs, root, path, fork } = createFake(profile);
    return { fs, root, sep: path.sep, fork };
  };
};

function withRoot(fs, close) {
  // As many levels as a fake's root has.
  const root = '/home/user/project';
  fs.mkdirSync(root, { recursive: true });
  return { fs, root, sep: '/', close };
}

export const PROFILES = ['linux', 'macos', 'windows'];

export const SUBJECTS = {
  ...Object.fromEntries(PROFILES.map((profile) => [profile, fake(profile)])),

  async memfs() {
    const { memfs } = await import('memfs');
    return () => withRoot(memfs().fs);
  },

  async 'mock-fs'() {
    const { default: mock } = await import('mock-fs');
    return () => {
      mock({}, { createCwd: false, createTmp: false });
      return withRoot(realFs, mock.restore);
    };
  },

  async tmpfs() {
    if (realFs.statfsSync('/dev/shm').type !== 0x01021994) throw new Error('/dev/shm is not a tmpfs');
    const parent = realFs.mkdtempSync('/dev/shm/everyfs-bench-');
    process.on('exit', () => realFs.rmSync(parent, { recursive: true }));
    return () => ({ fs: realFs, root: realFs.mkdtempSync(`${parent}/`), sep: '/' });
  },

  async 'node:vfs'() {
    const { create } = await import('node:vfs');
    return () => withRoot(create());
  },
};
