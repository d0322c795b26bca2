import type { ProfileName } from '../fakes/profiles/index.js';
import { createFake } from '../fakes/create-fake.js';
import { createRealHost } from '../host/real-host.js';
import { compareHosts, HostsDifferError, type Comparison } from '../property/compare/compare-hosts.js';
import type { Field } from '../property/compare/observation.js';

export interface VerifyJob {
  /** An empty folder, which the job has to itself. */
  folder: string;
  profile: ProfileName;
  seed: number;
  runs: number;
  ignore: Field[];
}

export type VerifyMessage = { soFar: Comparison } | { error: string };

const MAX_DIFFERENCES = 50;

function currentUser(): 'root' | { uid: number; gid: number; groups: number[] } | undefined {
  const uid = process.geteuid?.();
  if (uid === undefined) return undefined;
  return uid === 0 ? 'root' : { uid, gid: process.getegid!(), groups: process.getgroups!() };
}

/** Runs in a process of its own, and sends its state after each sequence. */
export async function runVerifyJob(job: VerifyJob, send: (message: VerifyMessage) => void): Promise<void> {
  const { folder, profile, ...options } = job;
  const user = currentUser();
  process.umask(0o022);
  // A clock that never shows one time twice spares the wait for its next tick.
  let now = Date.now();
  const clock = (): number => (now = Math.max(now + 0.01, Date.now()));
  try {
    await compareHosts(createRealHost(folder), () => createFake(profile, { clock, ...(user && { user }) }), {
      ...options,
      maxDifferences: MAX_DIFFERENCES,
      onProgress: (soFar) => send({ soFar }),
    });
  } catch (error) {
    if (!(error instanceof HostsDifferError)) send({ error: String((error as Error).message) });
  }
}
