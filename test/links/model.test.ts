// Random commands run against the engine and against a model that knows only what the host can do.
import { buildTree, type Host } from 'everyfs';
import { link, linkKind, linkTree, removeLink, type LinkKind } from 'everyfs/links';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { abilitiesOf, emptyFolderOn, testEveryHost } from './support.js';

type Data = string | { [name: string]: Data };

const STORE: Record<string, Data> = { f1: 'one', f2: 'two', d1: { x: 'in one' }, d2: { x: 'in two', sub: { y: '' } } };

/** An entry of the folder `out`. One with no kind is a real file or folder. */
interface Slot {
  name: string;
  data: Data;
  kind?: LinkKind;
  source?: string;
  isAbsolute?: boolean;
}

class Model {
  readonly slots = new Map<string, Slot>();
  readonly can: ReturnType<typeof abilitiesOf>;

  constructor(can: Model['can']) {
    this.can = can;
  }

  key = (name: string) => (this.can.ignoresCase ? name.toLowerCase() : name);
  get = (name: string) => this.slots.get(this.key(name));
  set = (slot: Slot) => this.slots.set(this.key(slot.name), slot);
  delete = (name: string) => this.slots.delete(this.key(name));

  allows(kind: LinkKind) {
    if (kind.endsWith('symlink')) return this.can.symlinks;
    return { junction: this.can.junctions, hardlink: this.can.hardlinks }[kind] ?? true;
  }
}

const isFolder = (data: Data) => typeof data !== 'string';
const isSame = (a: Data, b: Data) => JSON.stringify(a) === JSON.stringify(b);
const at = (host: Host, ...names: string[]) => host.path.join(host.root, ...names);

function read(host: Host, path: string): Data {
  if (host.fs.statSync(path).isFile()) return host.fs.readFileSync(path, 'utf8');
  return Object.fromEntries(host.fs.readdirSync(path).map((name) => [name, read(host, host.path.join(path, name))]));
}

function checkHost(model: Model, host: Host) {
  expect(read(host, at(host, 'store'))).toEqual(STORE);
  const slots = [...model.slots.values()];
  const listed = host.fs.readdirSync(at(host, 'out'));
  expect(listed.map(model.key).sort()).toEqual([...model.slots.keys()].sort());
  for (const { name, kind, data } of slots) {
    expect(linkKind(at(host, 'out', name), { host })).toBe(kind);
    if (kind !== 'cygwin') expect(read(host, at(host, 'out', name))).toEqual(data);
    if (kind === undefined) expect(listed).toContain(name);
  }
}

function command<Args>(name: string, args: fc.Arbitrary<Args>, run: (model: Model, host: Host, args: Args) => void) {
  return args.map((values) => ({
    check: () => true,
    run(model: Model, host: Host) {
      run(model, host, values);
      checkHost(model, host);
    },
    toString: () => `${name}(${fc.stringify(values)})`,
  }));
}

const name = fc.constantFrom('a', 'A', 'b', 'a.moved');
const kind = fc.constantFrom<LinkKind>('file-symlink', 'dir-symlink', 'junction', 'hardlink', 'cygwin', 'copy');
const UNFIT = { file: ['dir-symlink', 'junction'], folder: ['file-symlink', 'hardlink'] };

const linkCommand = command(
  'link',
  fc.record({
    name,
    source: fc.constantFrom(...Object.keys(STORE)),
    isAbsolute: fc.boolean(),
    kind: fc.oneof(fc.constant('auto' as const), kind),
    fallback: fc.option(fc.uniqueArray(kind, { maxLength: 3 }), { nil: undefined, freq: 2 }),
    overwrite: fc.boolean(),
  }),
  (model, host, { name, source, isAbsolute, ...options }) => {
    const data = STORE[source];
    const target = isAbsolute ? at(host, 'store', source) : `../store/${source}`;
    const run = () => link(target, at(host, 'out', name), { host, ...options });
    const asked =
      options.kind === 'auto'
        ? ['file-symlink', 'dir-symlink', ...(options.fallback ?? ['junction', 'hardlink'])]
        : [options.kind, ...(options.fallback ?? [])];
    const kinds = asked.filter((each) => !UNFIT[isFolder(data) ? 'folder' : 'file'].includes(each)) as LinkKind[];
    const old = model.get(name);
    const keepsSpelling = old?.kind !== 'junction' && old?.kind !== 'hardlink';
    const isRight = old?.kind
      ? old.source === source && (!keepsSpelling || old.isAbsolute === isAbsolute)
      : old && isSame(old.data, data);
    if (isRight && kinds.includes(old!.kind ?? 'copy')) {
      expect(run()).toMatchObject({ kind: old!.kind ?? 'copy', action: 'unchanged' });
    } else if (old && !(old.kind && options.overwrite)) {
      expect(run).toThrow(/^EEXIST/);
    } else if (!kinds.some((each) => model.allows(each))) {
      expect(run).toThrow(kinds.length === 0 ? /^(EISDIR|ENOTDIR): cannot make/ : /refused each kind/);
    } else {
      const made = kinds.find((each) => model.allows(each));
      expect(run()).toMatchObject({ kind: made, action: old ? 'replaced' : 'created' });
      const stored = host.fs.readdirSync(at(host, 'out')).find((each) => model.key(each) === model.key(name))!;
      model.set(made === 'copy' ? { name: stored, data } : { name: stored, data, kind: made, source, isAbsolute });
    }
  },
);

const removeCommand = command('removeLink', name, (model, host, name) => {
  const run = () => removeLink(at(host, 'out', name), { host });
  const old = model.get(name);
  if (!old?.kind) return expect(run).toThrow(old ? /^EINVAL/ : /^ENOENT/);
  run();
  model.delete(name);
});

const buildCommand = command(
  'buildTree',
  fc.record({
    spec: fc.dictionary(name, fc.constantFrom<Data>('mine', 'yours', {}), { maxKeys: 3, noNullPrototype: true }),
    onConflict: fc.constantFrom('fail' as const, 'move' as const),
  }),
  (model, host, { spec, onConflict }) => {
    const run = () => buildTree(host, { out: spec }, { onConflict });
    const wanted = Object.keys(spec).map(model.key);
    const isKept = (name: string, old = model.get(name)) =>
      old?.name === name && (isFolder(spec[name]) ? isFolder(old.data) && !old.kind : old.data === spec[name]);
    const inTheWay = Object.keys(spec).filter((name) => model.get(name) && !isKept(name));
    if (new Set(wanted).size < wanted.length || (inTheWay.length > 0 && onConflict === 'fail')) {
      return expect(run).toThrow(/^EEXIST/);
    }
    run();
    const taken = [...model.slots.keys(), ...Object.keys(spec)].map((each) => each.toLowerCase());
    for (const name of inTheWay) {
      const old = model.get(name)!;
      let spare = `${old.name}.moved`;
      for (let count = 2; taken.includes(spare.toLowerCase()); count++) spare = `${old.name}.moved.${count}`;
      model.delete(name);
      model.set({ ...old, name: spare });
    }
    for (const [name, data] of Object.entries(spec)) if (!model.get(name)) model.set({ name, data });
  },
);

const mirrorCommand = command('linkTree', fc.constantFrom('d1', 'd2'), (model, host, source) => {
  const options = { host, fallback: ['hardlink', 'copy'] as const, overwrite: true };
  const run = () => linkTree(at(host, 'store', source), at(host, 'out', 'mirror'), options);
  const old = model.get('mirror');
  // The links to the other source are replaced, but its copies are real files.
  if (old && old.source !== source && !model.can.symlinks && !model.can.hardlinks)
    return expect(run).toThrow(/^EEXIST/);
  expect(run().steps.length === 0).toBe(old?.source === source);
  model.set({ name: 'mirror', source, data: { ...(old?.data as object), ...(STORE[source] as object) } });
});

testEveryHost('the engine does what its model says', async ({ host }) => {
  const can = abilitiesOf(host);
  const commands = [linkCommand, linkCommand, linkCommand, removeCommand, buildCommand, mirrorCommand];
  await fc.assert(
    fc.property(fc.commands(commands, { maxCommands: 14, size: 'max' }), (sequence) => {
      const real = emptyFolderOn(host);
      buildTree(real, { store: STORE, out: {} });
      fc.modelRun(() => ({ model: new Model(can), real }), sequence);
    }),
    { seed: 5, numRuns: Number(process.env.EVERYFS_MODEL_RUNS ?? 40) },
  );
});
