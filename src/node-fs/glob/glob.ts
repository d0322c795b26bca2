import { node } from '../../driver/versions.js';
import type { Io } from '../io.js';
import { runPromise } from '../run.js';
import { later, type Work } from '../work.js';
import { checkGlobOptions, checkPatterns } from './glob-options.js';
import { GlobWalk } from './glob-walk.js';

export function* glob(io: Io, patterns: unknown, given: unknown): Work<unknown[]> {
  if (io.form === 'callback' && !node.globChecksAtOnce) yield* later('glob', () => {});
  const options = checkGlobOptions(io, given);
  const walk = new GlobWalk(io, checkPatterns(io, patterns), options);
  if (io.form === 'callback' && node.globChecksAtOnce) yield* later('glob', () => {});
  const results: unknown[] = [];
  for (let matches; (matches = yield* walk.next()).length > 0;) {
    for (const { path, entry } of matches) {
      if (!options.withFileTypes) results.push(path);
      else if (io.form !== 'sync') results.push(entry);
      // The sync form looks each match up again, so its `parentPath` is relative if `cwd` is.
      else results.push(yield* walk.tree.entry(io.path.isAbsolute(path) ? path : io.path.join(options.root, path)));
    }
  }
  return results;
}

export async function* globLazily(io: Io, patterns: unknown, given: unknown): AsyncGenerator<unknown, void> {
  const options = checkGlobOptions(io, given);
  const walk = new GlobWalk(io, checkPatterns(io, patterns), options);
  for (let matches; (matches = await runPromise(io, () => walk.next())).length > 0;) {
    for (const { path, entry } of matches) yield options.withFileTypes ? entry : path;
  }
}
