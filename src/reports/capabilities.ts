import { features } from '../features/features.js';
import { measures } from '../features/measures.js';
import type { Host } from '../host/host.js';
import { ProbeError } from '../probes/probe-error.js';
import type { HostRecord } from './report.js';
import type { Cell, Table } from './table.js';

/** Runs every built-in probe. One that fails is left out, and the first such failure is in `error`. */
export function capabilitiesOf(host: Host): HostRecord {
  let failure: ProbeError | undefined;
  function answers<Answer>(probes: Record<string, { check(host: Host): Answer }>): Record<string, Answer> {
    const found: Record<string, Answer> = {};
    for (const [name, probe] of Object.entries(probes)) {
      try {
        found[name] = probe.check(host);
      } catch (error) {
        if (!(error instanceof ProbeError)) throw error;
        failure ??= error;
      }
    }
    return found;
  }
  const { name, platform, root } = host;
  const record = { name, platform, root, features: answers(features), measures: answers(measures) };
  return failure ? { ...record, error: failure.message } : record;
}

function rowsOf(hosts: HostRecord[], withEvidence: boolean): Cell[][] {
  function rows<Answer extends { evidence: string }>(
    answersOf: (host: HostRecord) => Record<string, Answer> | undefined,
    cellOf: (answer: Answer) => Cell,
  ): Cell[][] {
    const columns = hosts.map((host) => new Map(Object.entries(answersOf(host) ?? {})));
    return [...new Set(columns.flatMap((column) => [...column.keys()]))].map((name) => {
      const answers = columns.map((column) => column.get(name));
      return [name, ...answers.map((it) => it && cellOf(it)), ...(withEvidence ? [answers[0]?.evidence] : [])];
    });
  }
  return [
    ...rows(
      (host) => host.features,
      ({ available }) => available,
    ),
    ...rows(
      (host) => host.measures,
      ({ value }) => value ?? Infinity,
    ),
  ];
}

/** Features by host. A single host leaves room for the evidence. */
export function capabilityTable(hosts: HostRecord[], withEvidence: boolean = false): Table {
  const headings = ['feature', ...hosts.map(({ name }) => name), ...(withEvidence ? ['evidence'] : [])];
  return { headings, rows: rowsOf(hosts, withEvidence) };
}
