import { inspect } from 'node:util';
import { fail } from '../driver/errno.js';
import type { Decorator, Layer } from './decorator.js';
import { isFolder, peek, quietly } from './support/look.js';
import { destinationOf, reroute } from './support/reroute.js';
import { absolutePath, childOf, walk } from './support/walk.js';

const rootOf = ({ driver }: Layer): string => (driver.platform === 'win32' ? 'C:\\' : '/');

function realFolder(inner: Layer, dir: string): string {
  const path = absolutePath(inner, inner.root, dir);
  const stats = peek(() => inner.driver.stat(path));
  if (!stats || !isFolder(stats)) throw new Error(`chroot needs a folder that exists, and '${path}' is not one`);
  return quietly(() => inner.driver.realpath(path));
}

/** The folder's content under the new root, for absolute paths that have no link to follow. */
function shift(inner: Layer, top: string): Layer {
  const root = rootOf(inner);
  const driver = reroute(inner, (path) => {
    if (path.slice(0, root.length).toUpperCase() !== root) fail('ENOENT');
    return path.length === root.length ? top : childOf(inner, top, path.slice(root.length));
  });
  const resolve = (...paths: string[]): string => inner.path.resolve(root, ...paths);
  return { driver: { ...driver, cwd: () => root }, path: { ...inner.path, resolve }, root };
}

/**
 * Makes `dir` the whole filesystem: it becomes `/` (on Windows `C:\`), the host's root and its cwd. Neither `..`, an
 * absolute path nor a symlink leads out. This is a test aid and no security boundary.
 *
 * @param dir A folder that exists, absolute or relative to the host's root. Default: the root.
 * @example
 * decorate(await createTempHost(), chroot()).fs.mkdirSync('/etc');
 */
export function chroot(dir: string = '.'): Decorator {
  if (typeof dir !== 'string' || dir === '') throw new TypeError(`chroot needs a folder's path, not ${inspect(dir)}`);
  return {
    name: 'chroot',
    rootOf,
    wrap(inner) {
      const top = realFolder(inner, dir);
      const shifted = shift(inner, top);
      const driver = reroute(shifted, (path, { actsOn }, { name }) => {
        const destination = destinationOf(walk(shifted, path, actsOn));
        const movesRoot = name === 'rename' || name === 'rmdir' || name === 'removeDirectory';
        return movesRoot && destination.toUpperCase() === shifted.root ? fail('EBUSY') : destination;
      });
      return {
        ...driver,
        realpath: (path) => shifted.root + driver.realpath(path).slice(childOf(inner, top, '').length),
      };
    },
  };
}
