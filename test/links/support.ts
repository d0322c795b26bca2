import { createFake, decorate, features, hostFrom, trace, type Host, type TraceEntry } from 'everyfs';
import { test } from 'everyfs/vitest';
import { memfs } from 'memfs';
import { PROFILE_NAMES } from '../../src/fakes/profiles/index.js';

const MEMFS = { name: 'memfs', create: () => hostFrom(memfs().fs, { root: '/project', name: 'memfs' }) };

/** The real disk, every profile and memfs. */
export const testEveryHost = test.eachHost(['real', ...PROFILE_NAMES, MEMFS]);

/** The same host, rooted in a new empty folder. */
export function emptyFolderOn(host: Host): Host {
  return { ...host, root: host.fs.mkdtempSync(host.path.join(host.root, 'run-')) };
}

export function abilitiesOf(host: Host) {
  return {
    symlinks: features.symlinks.available(host),
    junctions: features.junctions.available(host),
    hardlinks: features.hardlinks.available(host),
    ignoresCase: features.caseInsensitive.available(host),
  };
}

/** The calls that `action` makes on the host that it is given. */
export function callsOf(host: Host, action: (host: Host) => unknown): TraceEntry[] {
  const log: TraceEntry[] = [];
  action(decorate(host, trace(log)));
  return log;
}

export const writesOf = (host: Host, action: (host: Host) => unknown) =>
  callsOf(host, action).filter((call) => call.writes);

export function errorOf(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error');
}

/** A fake with a file and a folder to link to. */
export function project(profile: Parameters<typeof createFake>[0]) {
  return createFake(profile, { tree: { 'a.txt': 'A', 'b.txt': 'B', v1: { app: '1' }, v2: { app: '2' }, out: {} } });
}
