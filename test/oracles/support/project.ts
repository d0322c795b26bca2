import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const CHECKOUT = path.join(import.meta.dirname, '../../..');

export interface ProjectOptions {
  /** Packages to install beside everyfs, such as `fast-check`. */
  packages?: string[];
  /** More files or folders for the project: its own name for each, and the path to copy from. */
  copy?: Record<string, string>;
}

const dependenciesOf = (folder: string): string[] =>
  Object.keys(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')).dependencies ?? {});

const copy = (from: string, to: string) =>
  fs.cpSync(from, to, { recursive: true, dereference: true, filter: (file) => !/\.(d\.ts|map)$/.test(file) });

function install(project: string, names: string[]): void {
  for (const name of names) {
    const [from, to] = [CHECKOUT, project].map((folder) => path.join(folder, 'node_modules', name));
    // A dependency that is not at the top was nested in its parent, and came along with it.
    if (fs.existsSync(to) || !fs.existsSync(from)) continue;
    copy(from, to);
    install(project, dependenciesOf(from));
  }
}

function openToEveryone(project: string): void {
  for (const name of ['.', ...fs.readdirSync(project, { recursive: true, encoding: 'utf8' })]) {
    fs.chmodSync(path.join(project, name), 0o755);
  }
}

/**
 * Runs `use` in a throwaway project with the built package installed and an empty, writable `tmp` folder.
 * It is a copy that anyone can read, which the checkout may not be.
 */
export async function withProject<Result>(options: ProjectOptions, use: (project: string) => Promise<Result>) {
  const project = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'everyfs-oracle-')));
  try {
    for (const name of ['package.json', 'dist']) {
      copy(path.join(CHECKOUT, name), path.join(project, 'node_modules/everyfs', name));
    }
    install(project, [...dependenciesOf(CHECKOUT), ...(options.packages ?? [])]);
    for (const [name, from] of Object.entries(options.copy ?? {})) copy(from, path.join(project, name));
    openToEveryone(project);
    fs.mkdirSync(path.join(project, 'tmp'));
    fs.chmodSync(path.join(project, 'tmp'), 0o777);
    return await use(project);
  } finally {
    fs.rmSync(project, { recursive: true, force: true, maxRetries: 3 });
  }
}
