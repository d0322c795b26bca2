import os from 'node:os';
import path from 'node:path';
import { realFs } from '../driver/real-fs.js';

/** Where a server listens. */
export interface MeetingPlace {
  address: string;
  emptyFolder: string;
  remove(): void;
}

const FOLDER_NAME = /^everyfs-serve-(\d+)-\w{6}$/;
/** macOS allows a socket's path 103 bytes, and the names below take up to 40. */
const MAX_PARENT_BYTES = 60;

const remove = (folder: string): void => realFs.rmSync(folder, { recursive: true, force: true });

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Containers may share a temp folder, and each has process ids of its own. */
const markOfMachine = (folder: string): string => path.join(folder, `on-${encodeURIComponent(os.hostname())}`);

/** Test runners kill their workers, which then cannot tidy up. */
function removeAbandoned(parent: string): void {
  for (const name of realFs.readdirSync(parent)) {
    const pid = FOLDER_NAME.exec(name)?.[1];
    if (!pid || !hasEnded(Number(pid))) continue;
    const folder = path.join(parent, name);
    const isOurs = realFs.lstatSync(folder).uid === (process.geteuid?.() ?? 0);
    if (isOurs && realFs.existsSync(markOfMachine(folder))) remove(folder);
  }
}

/**
 * The socket is in a folder that only this user can enter. Windows has no such place for a pipe, and there the token
 * alone, which is asked for everywhere, keeps other users out.
 */
export function createMeetingPlace(): MeetingPlace {
  const isWindows = process.platform === 'win32';
  const parent = isWindows || Buffer.byteLength(os.tmpdir()) <= MAX_PARENT_BYTES ? os.tmpdir() : '/tmp';
  const folder = realFs.realpathSync(realFs.mkdtempSync(path.join(parent, `everyfs-serve-${process.pid}-`)));
  try {
    removeAbandoned(parent);
  } catch {
    // Another process is tidying up too.
  }
  const emptyFolder = path.join(folder, 'cwd');
  realFs.mkdirSync(emptyFolder);
  realFs.writeFileSync(markOfMachine(folder), '');
  const address = isWindows ? `\\\\.\\pipe\\${path.basename(folder)}` : path.join(folder, 's');
  return { address, emptyFolder, remove: () => remove(folder) };
}
