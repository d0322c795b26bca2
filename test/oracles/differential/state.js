// Questions about a call that is about to be made, for `skip`.

export const pathsOf = (call) => call.args.filter((argument) => argument?.kind === 'path').map(({ path }) => path);

export const isFake = ({ host }) => host.profile !== undefined;

export function statOf({ host, root }, path) {
  try {
    return host.fs.lstatSync(`${root}/${path}`);
  } catch {
    return undefined;
  }
}

/** Whether a descriptor is open on `path`, or with `deep` on something below it. */
export function isOpen(context, path, deep = false) {
  const { host, root, descriptors } = context;
  const stats = descriptors.size > 0 ? statOf(context, path) : undefined;
  if (!stats) return false;
  if ([...descriptors.values()].some((fd) => host.fs.fstatSync(fd).ino === stats.ino)) return true;
  if (!deep || !stats.isDirectory()) return false;
  return host.fs.readdirSync(`${root}/${path}`).some((name) => isOpen(context, `${path}/${name}`, true));
}

/** Whether the call would take away the name of something that is open. */
export function removesOpenEntry(call, context) {
  if (!isFake(context)) return false;
  const [first, second] = pathsOf(call);
  if (call.name === 'rename' || call.name === 'cp') return isOpen(context, second, call.name === 'cp');
  // libuv removes the destination of a copy that fails.
  if (call.name === 'copyFile') return statOf(context, first)?.isDirectory() && isOpen(context, second);
  return /^(unlink|rmdir|rm)$/.test(call.name) && isOpen(context, first, call.name === 'rm');
}

/** The stats of the file that the call is about, by its descriptor or its last path. */
export function statsOfSubject(call, context) {
  const fd = context.descriptors.get(call.args[0]?.id);
  if (fd !== undefined) return context.host.fs.fstatSync(fd);
  return pathsOf(call).length > 0 ? statOf(context, pathsOf(call).at(-1)) : undefined;
}

const NAMED_FLAGS = { r: ['O_RDONLY'], w: ['O_CREAT', 'O_TRUNC'], a: ['O_CREAT', 'O_APPEND'] };
const DEFAULT_FLAGS = { writeFile: 'w', appendFile: 'a', createWriteStream: 'w', copyFile: 'w', cp: 'w' };

/** The names of the flags that say whether the call creates, truncates, appends or only reads. */
export function flagsOf({ name, args }) {
  const flags = name === 'open' ? args[1] : (args[2]?.flag ?? args[1]?.flags ?? DEFAULT_FLAGS[name]);
  if (typeof flags !== 'string') return flags?.names ?? [];
  return /^rs?\+/.test(flags) ? [] : NAMED_FLAGS[flags[0]];
}
