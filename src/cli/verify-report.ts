import { createRequire } from 'node:module';
import os from 'node:os';
import { realFs } from '../driver/real-fs.js';
import type { Comparison } from '../property/compare/compare-hosts.js';
import type { VerifyJob } from './verify-job.js';

/** A sequence during which Node ended. */
export interface Crash {
  seed: number;
  ending: string;
}

/** It names no folder and no user, so that it can be posted as it is. */
export interface VerifyReport extends Omit<Comparison, 'differences'> {
  version: 1;
  profile: string;
  machine: Record<string, string>;
  differences: { seed: number; count: number; script: string }[];
  crashes: Crash[];
}

function describeMachine(folder: string): Record<string, string> {
  return {
    everyfs: (createRequire(import.meta.url)('everyfs/package.json') as { version: string }).version,
    node: `${process.versions.node} (libuv ${process.versions.uv})`,
    system: `${os.type()} ${os.release()} ${process.arch}`,
    'statfs type': `0x${realFs.statfsSync(folder).type.toString(16)}`,
    ...(process.geteuid && { user: process.geteuid() === 0 ? 'root' : 'not root' }),
  };
}

function addTallies(tallies: Record<string, number>[]): Record<string, number> {
  const total: Record<string, number> = {};
  for (const [reason, count] of tallies.flatMap(Object.entries)) total[reason] = (total[reason] ?? 0) + count;
  return total;
}

/** `parts` has a comparison for each stretch between crashes. */
export function toReport(job: VerifyJob, parts: Comparison[], crashes: Crash[]): VerifyReport {
  const sum = (name: 'sequences' | 'calls' | 'succeeded'): number =>
    parts.reduce((total, part) => total + part[name], 0);
  return {
    version: 1,
    profile: job.profile,
    machine: describeMachine(job.folder),
    seed: job.seed,
    sequences: sum('sequences'),
    calls: sum('calls'),
    succeeded: sum('succeeded'),
    ignored: [...new Set([...job.ignore, ...parts.flatMap((part) => part.ignored)])],
    skipped: addTallies(parts.map((part) => part.skipped)),
    tolerated: addTallies(parts.map((part) => part.tolerated)),
    endedEarly: addTallies(parts.map((part) => part.endedEarly)),
    differences: parts.flatMap((part) => part.differences).map(({ seed, count, script }) => ({ seed, count, script })),
    crashes,
  };
}

export function printReport(report: VerifyReport): string {
  const { profile, sequences, calls, succeeded, differences } = report;
  const replay = (seed: number): string => `everyfs verify --profile ${profile} --seed ${seed} --runs 1`;
  const tally = (label: string, counts: Record<string, number>): string[][] =>
    Object.entries(counts).map(([reason, count]) => [label, `${count}: ${reason}`]);
  const rows = [
    ...Object.entries(report.machine),
    ['profile', profile],
    ['sequences', `${sequences}, from seed ${report.seed}`],
    ['calls', `${calls}, of which ${Math.round((100 * succeeded) / Math.max(calls, 1))}% succeeded`],
    ...(report.ignored.length > 0 ? [['not compared', report.ignored.join(', ')]] : []),
    ...tally('calls skipped', report.skipped),
    ...tally('tolerated', report.tolerated),
    ...tally('ended early', report.endedEarly),
    ...report.crashes.map(({ seed, ending }) => ['Node crashed', `${ending} in: ${replay(seed)}`]),
  ];
  const verdict =
    differences.length === 0
      ? `No difference between this disk and the ${profile} profile.`
      : `${differences.length} ${differences.length === 1 ? 'kind' : 'kinds'} of difference between this disk and the ${profile} profile. ` +
        'Please send this report to the maintainers of everyfs.';
  return [
    rows.map(([label, value]) => `${label!.padEnd(14)} ${value}`).join('\n'),
    ...differences.map(
      ({ seed, count, script }) => `// In ${count} of ${sequences} sequences: ${replay(seed)}\n${script}`,
    ),
    verdict,
  ].join('\n\n');
}
