import type { SkipRecord } from './labels.js';
import { type HostRecord, NAME_SEPARATOR, type Report, REPORT_VERSION, type TestRecord } from './report.js';

export interface UnprovenTest {
  file: string;
  name: string;
  /** Why it was skipped on the real disks, or on the fakes where it was given no real one. */
  skips: (SkipRecord & { jobs: string[] })[];
}

export interface MergedReport {
  version: typeof REPORT_VERSION;
  /** One for each host of each job, named after the job. */
  jobs: HostRecord[];
  /** How many different tests the reports hold. */
  tests: number;
  ranInNoJob: UnprovenTest[];
  ranOnlyOnFakes: UnprovenTest[];
}

export interface ReportFile {
  path: string;
  report: Report;
}

type Run = TestRecord & { job: string };

/** An expected failure ran the code and saw what it does. */
const ran = ({ status, skip }: TestRecord): boolean => status !== 'skipped' || skip?.type === 'ExpectedFailure';

/** A job is named by its report, else by its file, and by both where two reports have one name. */
function jobNames(files: ReportFile[]): string[] {
  return files.map(({ path, report: { job } }) => {
    if (job === undefined) return path;
    return files.filter(({ report }) => report.job === job).length > 1 ? `${job} (${path})` : job;
  });
}

/** The runs of each test, over all jobs and hosts. */
function runsByTest(files: ReportFile[], jobs: string[]): Run[][] {
  const tests = new Map<string, Run[]>();
  for (const [index, { report }] of files.entries()) {
    // Two tests in a file may share a name, and the one that ran must not vouch for the other.
    const namesakes = new Map<string, number>();
    for (const test of report.tests ?? []) {
      const place = JSON.stringify([test.file, test.name, test.project, test.host]);
      const nth = (namesakes.get(place) ?? 0) + 1;
      namesakes.set(place, nth);
      const key = JSON.stringify([test.file, test.name, nth]);
      const runs = tests.get(key) ?? [];
      runs.push({ ...test, job: jobs[index]! });
      tests.set(key, runs);
    }
  }
  return [...tests.values()];
}

/** Drops a suite that one job skipped whole, where another job lists its tests: those speak for it. */
function withoutOpenedSuites(tests: Run[][]): Run[][] {
  const opened = new Set<string>();
  for (const { file, name } of tests.map((runs) => runs[0]!)) {
    for (let at = name.indexOf(NAME_SEPARATOR); at >= 0; at = name.indexOf(NAME_SEPARATOR, at + 1)) {
      opened.add(JSON.stringify([file, name.slice(0, at)]));
    }
  }
  return tests.filter(
    (runs) => !runs.every(({ suite, file, name }) => suite && opened.has(JSON.stringify([file, name]))),
  );
}

function describe(runs: Run[]): UnprovenTest {
  const real = runs.filter(({ fake }) => !fake);
  const skips = new Map<string, UnprovenTest['skips'][number]>();
  for (const { skip, job } of (real.length > 0 ? real : runs).filter((run) => !ran(run))) {
    const { type, feature, reason } = skip ?? { type: 'Untyped', reason: '' };
    const key = JSON.stringify([type, feature, reason]);
    const entry = skips.get(key) ?? { type, feature, reason, jobs: [] };
    if (!entry.jobs.includes(job)) entry.jobs.push(job);
    skips.set(key, entry);
  }
  const { file, name } = runs[0]!;
  return { file, name, skips: [...skips.values()] };
}

const byFile = (a: UnprovenTest, b: UnprovenTest): number => Number(a.file > b.file) - Number(a.file < b.file);

export function mergeReports(files: ReportFile[]): MergedReport {
  const jobs = jobNames(files);
  const tests = withoutOpenedSuites(runsByTest(files, jobs));
  const unproven = tests.filter((runs) => !runs.some((run) => ran(run) && !run.fake));
  return {
    version: REPORT_VERSION,
    jobs: files.flatMap(({ report: { hosts } }, index) =>
      hosts.map((host) => ({ ...host, name: hosts.length > 1 ? `${jobs[index]}: ${host.name}` : jobs[index]! })),
    ),
    tests: tests.length,
    ranInNoJob: unproven
      .filter((runs) => !runs.some(ran))
      .map(describe)
      .sort(byFile),
    ranOnlyOnFakes: unproven
      .filter((runs) => runs.some(ran))
      .map(describe)
      .sort(byFile),
  };
}
