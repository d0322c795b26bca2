// The stored format: docs/ci-matrix.md describes it. A change that older readers would misread needs a new version.
import type { Finding } from '../probes/finding.js';
import type { SkipRecord } from './labels.js';

export const REPORT_VERSION = 1;

export interface HostRecord {
  name: string;
  platform?: string;
  root?: string;
  /** A feature whose probe failed is left out, and `error` says why. */
  features: Record<string, Finding>;
  /** JSON has `null` for Infinity. */
  measures?: Record<string, { value: number | null; evidence: string }>;
  error?: string;
}

export interface TestRecord {
  /** Relative to the project, with forward slashes, so that it is the same in every job. */
  file: string;
  /** With the names of its suites, and without its host. */
  name: string;
  project?: string | undefined;
  /** The host that `eachHost` gave it. */
  host?: string | undefined;
  /** Whether its host was anything but a real disk. */
  fake: boolean;
  status: 'passed' | 'failed' | 'skipped';
  skip?: SkipRecord | undefined;
  /** A skipped suite of node:test, which never declared the tests in it. */
  suite?: true | undefined;
}

/** `everyfs probe --json` writes `version` and `hosts`; the reporters write it all. */
export interface Report {
  version: typeof REPORT_VERSION;
  job?: string;
  runner?: string;
  node?: string;
  hosts: HostRecord[];
  tests?: TestRecord[];
}

export const NAME_SEPARATOR = ' > ';
