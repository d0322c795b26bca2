// A linker as it is often first written. It is right on Linux, and has three bugs that show elsewhere.
import type { Host } from 'everyfs';

/** Links `path` to `target`, a path relative to the link's folder, and replaces an earlier link. */
export function naiveLink({ fs, path: paths }: Host, target: string, path: string): void {
  const isListed = fs.readdirSync(paths.dirname(path)).includes(paths.basename(path));
  if (isListed) {
    if (fs.readlinkSync(path) === target) return;
    fs.unlinkSync(path);
  }
  fs.symlinkSync(target, path);
}
