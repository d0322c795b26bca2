import { createFake, snapshotTree } from 'everyfs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileData } from '../../src/fakes/tree/file-data.js';
import { outcome } from './support.js';

const path = fc.array(fc.constantFrom('a', 'B', 'b'), { minLength: 1, maxLength: 2 }).map((names) => names.join('/'));
const call = fc.oneof(
  fc.tuple(fc.constantFrom('writeFileSync', 'appendFileSync'), path, fc.string({ maxLength: 3 })),
  fc.tuple(fc.constantFrom('mkdirSync', 'unlinkSync', 'rmdirSync', 'truncateSync'), path),
  fc.tuple(fc.constantFrom('renameSync', 'linkSync', 'symlinkSync', 'copyFileSync'), path, path),
  fc.tuple(fc.constant('chmodSync'), path, fc.constantFrom(0o755, 0o555)),
);
const play = (fake, [name, ...args]) => outcome(() => fake.fs[name](...args));

test.each(['linux', 'windows'])('on %s, every fork is what its own history alone would have made', async (profile) => {
  const steps = fc.array(fc.tuple(fc.nat(), fc.option(call, { freq: 6 })), { minLength: 40, maxLength: 80 });
  const create = () => createFake(profile, { capacity: 12 });
  const property = fc.property(steps, (history) => {
    const lines = [{ fake: create(), calls: [], results: [] }];
    for (const [pick, step] of history) {
      const line = lines[pick % lines.length];
      if (step === null) {
        lines.push({ fake: line.fake.fork(), calls: [...line.calls], results: [...line.results] });
      } else {
        line.calls.push(step);
        line.results.push(play(line.fake, step));
      }
    }
    for (const { fake, calls, results } of lines) {
      const alone = create();
      expect(results).toEqual(calls.map((step) => play(alone, step)));
      expect(snapshotTree(fake, { modes: true })).toEqual(snapshotTree(alone, { modes: true }));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a fork is as if every handle had closed, and leaves the original open', () => {
  const fake = createFake('windows', { capacity: 4, tree: { a: '1234' } });
  const fd = fake.fs.openSync('a');
  fake.fs.unlinkSync('a');
  const fork = fake.fork();
  expect(fork.fs.readdirSync('.')).toEqual([]);
  expect(outcome(() => fork.fs.writeFileSync('b', '1234'))).toBe('ok');
  expect(fake.fs.readFileSync(fd, 'utf8')).toBe('1234');
});

test('file data behaves as one flat buffer, across chunks, holes and copies', async () => {
  const position = fc.oneof(fc.nat(20), fc.integer({ min: 65_500, max: 65_560 }), fc.nat(200_000));
  const step = fc.tuple(fc.constantFrom('write', 'truncate', 'share'), position, fc.oneof(fc.nat(50), fc.nat(70_000)));
  const contentOf = (data) => {
    const bytes = Buffer.alloc(data.size + 2, 0xff);
    return bytes.subarray(1, 1 + data.read(bytes, 1, data.size + 1, 0));
  };
  const property = fc.property(fc.array(step, { maxLength: 12 }), fc.boolean(), (steps, sparse) => {
    const data = new FileData();
    const copies = [];
    let model = Buffer.alloc(0);
    for (const [index, [kind, at, extra]] of steps.entries()) {
      if (kind === 'share') copies.push([data.share(), model]);
      if (kind === 'truncate') {
        data.truncate(at, sparse);
        model = Buffer.concat([model, Buffer.alloc(at)]).subarray(0, at);
      }
      if (kind === 'write') {
        const bytes = Buffer.alloc(extra + 1, `${index}abc`);
        const predicted = data.usedAfterWrite(at, bytes.length, sparse);
        data.write(bytes, 0, bytes.length, at, sparse);
        expect(data.used).toBe(predicted);
        model = Buffer.concat([model, Buffer.alloc(Math.max(0, at + bytes.length - model.length))]);
        bytes.copy(model, at);
      }
    }
    for (const [copy, expected] of [...copies, [data, model]]) expect(contentOf(copy).equals(expected)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
