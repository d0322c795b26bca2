import { isObject } from '../support/arguments.js';
import { decodeJson, encodingOfJson } from '../support/decode-json.js';
import { type Report, REPORT_VERSION } from './report.js';

/** The message says what is wrong, to follow the file's name. */
export class BadReportError extends Error {}

function decode(bytes: Uint8Array): string {
  try {
    return decodeJson(bytes);
  } catch {
    const encoding = encodingOfJson(bytes);
    throw new BadReportError(`is not valid ${encoding.toUpperCase()}: it is cut short, or saved in another encoding`);
  }
}

/** Returns what is wrong with the value at `path`, if anything. */
type Check = (value: unknown, path: string) => string | undefined;

function must(description: string, holds: (value: unknown) => boolean): Check {
  return (value, path) => {
    if (holds(value)) return undefined;
    return value === undefined ? `${path} is missing` : `${path} is not ${description}`;
  };
}

function firstProblem<Item>(
  items: Item[],
  check: (item: Item, index: number) => string | undefined,
): string | undefined {
  for (const [index, item] of items.entries()) {
    const problem = check(item, index);
    if (problem) return problem;
  }
  return undefined;
}

const text = must('a string', (value) => typeof value === 'string');
const flag = must('true or false', (value) => typeof value === 'boolean');
const anObject = must('an object', isObject);

function optional(check: Check): Check {
  return (value, path) => (value === undefined ? undefined : check(value, path));
}

function list(check: Check): Check {
  return (value, path) =>
    must('a list', Array.isArray)(value, path) ??
    firstProblem(value as unknown[], (item, index) => check(item, `${path}[${index}]`));
}

function map(check: Check): Check {
  return (value, path) =>
    anObject(value, path) ?? firstProblem(Object.entries(value as object), ([key, it]) => check(it, `${path}.${key}`));
}

/** Fields that are not named are let through, so that a field can be added without a new version. */
function fields(checks: Record<string, Check>): Check {
  return (value, path) =>
    anObject(value, path) ??
    firstProblem(Object.entries(checks), ([key, check]) =>
      check((value as Record<string, unknown>)[key], path ? `${path}.${key}` : key),
    );
}

const host = fields({
  name: text,
  features: map(fields({ available: flag, evidence: text })),
  measures: optional(map(fields({ value: must('a number', (it) => it === null || typeof it === 'number') }))),
  error: optional(text),
});

const test = fields({
  file: text,
  name: text,
  project: optional(text),
  host: optional(text),
  fake: flag,
  status: must('passed, failed or skipped', (it) => it === 'passed' || it === 'failed' || it === 'skipped'),
  skip: optional(fields({ type: text, feature: optional(text), reason: text })),
  suite: optional(flag),
});

const report = fields({ job: optional(text), hosts: list(host), tests: optional(list(test)) });

function parseJson(source: string): unknown {
  if (source.trim() === '') throw new BadReportError('is empty');
  try {
    return JSON.parse(source);
  } catch (error) {
    throw new BadReportError(`is damaged, or not JSON: ${(error as Error).message}`);
  }
}

export function parseReport(bytes: Uint8Array): Report {
  const value = parseJson(decode(bytes));
  const version = (value as Partial<Report> | null)?.version;
  if (typeof version === 'number' && version > REPORT_VERSION) {
    throw new BadReportError(
      `is a version ${version} report, and this everyfs reads version ${REPORT_VERSION}: upgrade it`,
    );
  }
  if (version !== REPORT_VERSION) throw new BadReportError(`is not an everyfs report: it has no "version": 1`);
  const problem = report(value, '');
  if (problem) throw new BadReportError(`is damaged: ${problem}`);
  return value as Report;
}
