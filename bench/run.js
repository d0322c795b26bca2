// npm run bench [-- name...]: prints Markdown tables. The names are those of workloads.js, and startup, memory, scale.
import { execFileSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { PROFILES, SUBJECTS } from './subjects.js';
import { WORKLOADS } from './workloads.js';

const hasVfs = process.allowedNodeEnvironmentFlags.has('--experimental-vfs');
const subjects = Object.keys(SUBJECTS).filter((name) => hasVfs || name !== 'node:vfs');
const sections = [...Object.keys(WORKLOADS), 'startup', 'memory', 'scale'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : sections;
const failures = new Set();

const unknown = chosen.find((name) => !sections.includes(name));
if (unknown) {
  console.error(`Unknown benchmark "${unknown}". There are: ${sections.join(', ')}`);
  process.exit(2);
}

function measure(kind, subject, ...sizes) {
  const flags = ['--expose-gc', '--no-warnings', ...(subject === 'node:vfs' ? ['--experimental-vfs'] : [])];
  const args = [...flags, path.join(import.meta.dirname, 'measure.js'), kind, subject, ...sizes.map(String)];
  const result = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  if (result.failure && PROFILES.includes(subject)) throw new Error(`${subject}, ${kind}: ${result.failure}`);
  if (result.failure) failures.add(`${subject}: ${result.failure}`);
  return result;
}

/** Subjects take turns, so that a slow spell of the machine falls on all of them. Each keeps its best turn. */
function inTurns(turns, figureOf) {
  const rounds = Array.from({ length: turns }, () => subjects.map(figureOf));
  const bestAt = (index) => rounds.map((round) => round[index]).sort((a, b) => a - b)[0];
  return Object.fromEntries(subjects.map((subject, index) => [subject, bestAt(index)]));
}

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function table(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => '---'));
}

function compare(title, target, unit, figures) {
  const bestPeer = Math.min(
    ...subjects.filter((name) => !PROFILES.includes(name)).map((name) => figures[name] ?? Infinity),
  );
  const cells = subjects.map((name) => {
    if (figures[name] === undefined) return '-';
    if (name === 'memfs') return `${figures.memfs.toFixed(0)} ${unit}`;
    const ratio = figures.memfs / figures[name];
    const misses = PROFILES.includes(name) && (ratio < target || figures[name] > bestPeer);
    return `${ratio.toFixed(ratio < 1 ? 2 : 1)}x${misses ? ' (miss)' : ''}`;
  });
  row(title, `${target}x`, ...cells);
}

console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model.trim()}.`);
if (chosen.some((name) => name !== 'scale')) table('times better than memfs', 'target', ...subjects);
for (const [kind, { title, target }] of Object.entries(WORKLOADS)) {
  if (chosen.includes(kind))
    compare(
      title,
      target,
      'ms',
      inTurns(3, (subject) => measure(kind, subject).ms),
    );
}
// The kernel needs no loading, and its memory is not the process's.
const inProcess = (figureOf) => (subject) => (subject === 'tmpfs' ? undefined : figureOf(subject));
if (chosen.includes('startup')) {
  compare(
    'the import and a first filesystem',
    1,
    'ms',
    inTurns(
      11,
      inProcess((subject) => measure('startup', subject).ms),
    ),
  );
}
if (chosen.includes('memory')) {
  const megabytes = (subject) => measure('tree', subject, 100_000, 100).bytes / 1e6 || undefined;
  compare('memory for 100,000 small files', 2, 'MB', inTurns(1, inProcess(megabytes)));
}
if (chosen.includes('scale')) {
  table('profile', 'files', 'in each folder', 'µs a file', 'bytes a file', 'building ÷ (`fork()` and a write)');
  for (const profile of PROFILES) {
    for (const [count, perFolder] of [1e5, 1e6].flatMap((size) => [100, size].map((each) => [size, each]))) {
      const { ms, bytes, forkMs } = measure('tree', profile, count, perFolder);
      const counts = [count, perFolder].map((number) => number.toLocaleString('en'));
      row(
        profile,
        ...counts,
        ((1000 * ms) / count).toFixed(1),
        Math.round(bytes / count),
        `${Math.round(ms / forkMs)}x`,
      );
    }
  }
}
for (const failure of failures) console.log(`\nDid not run: ${failure}`);
