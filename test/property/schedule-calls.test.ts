import * as fc from 'fast-check';
import { createFake, createTempHost, decorate, trace } from 'everyfs';
import { scheduleCalls } from 'everyfs/fast-check';
import { expect, test } from 'vitest';

/** Two callers run `task` at once, in each order that the scheduler picks. */
function race(task, holds, makeHost = createFake) {
  const property = fc.asyncProperty(fc.scheduler(), async (scheduler) => {
    const plain = await makeHost();
    try {
      // Decorated twice, as a scheduler must outlast that.
      const { fs, root } = decorate(decorate(plain, scheduleCalls(scheduler)), trace([]));
      const file = `${root}/file`;
      const results = await scheduler.waitFor(Promise.all(['long text', 'ab'].map((text) => task(fs, file, text))));
      return holds(fs.readFileSync(file, 'utf8'), results);
    } finally {
      await plain[Symbol.asyncDispose]?.();
    }
  });
  return fc.assert(property, { seed: 1 });
}

const isOneText = (content) => content === 'long text' || content === 'ab';

test.for([createFake, createTempHost])('two writeFile calls can mix their texts (%#)', async (makeHost) => {
  const result = race((fs, file, text) => fs.promises.writeFile(file, text), isOneText, makeHost);
  await expect(result).rejects.toThrow(/Counterexample[^]*open [^]*open [^]*write[^]*write/);
});

test('writing aside and renaming cannot', async () => {
  const save = async (fs, file, text) => {
    await fs.promises.writeFile(file + text, text);
    await fs.promises.rename(file + text, file);
  };
  await expect(race(save, isOneText)).resolves.toBeUndefined();
});

test('a lock that is checked and then taken lets both in, and an exclusive one does not', async () => {
  const oneWins = (_, results) => results.filter(Boolean).length === 1;
  const checkThenTake = (fs, file) =>
    new Promise((done) => fs.access(file, (free) => (free ? fs.writeFile(file, '', () => done(true)) : done(false))));
  const take = (fs, file) => new Promise((done) => fs.writeFile(file, '', { flag: 'wx' }, (taken) => done(!taken)));
  await expect(race(checkThenTake, oneWins)).rejects.toThrow('Counterexample');
  await expect(race(take, oneWins)).resolves.toBeUndefined();
});

test('the host under it is not scheduled', async () => {
  const [scheduler] = await fc.sample(fc.scheduler(), { seed: 1, numRuns: 1 });
  const fake = createFake();
  const made = decorate(fake, scheduleCalls(scheduler)).fs.promises.mkdir('late');
  await decorate(fake).fs.promises.mkdir('early');
  expect([fake.fs.readdirSync('.'), scheduler.count()]).toEqual([['early'], 1]);
  await scheduler.waitFor(made);
  expect(() => scheduleCalls(fc.scheduler())).toThrow('the scheduler that fc.scheduler() gives');
});
