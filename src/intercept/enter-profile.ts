import { onRealDisk } from '../driver/real-fs.js';
import { openProcess } from '../fakes/create-fake.js';
import type { ProfileName } from '../fakes/profiles/index.js';
import { createHost, standInOf } from '../host/host.js';
import { createProjectFake } from './project-fake.js';
import { routeTo } from './route-to.js';
import { enterWholeProcess } from './whole-process.js';

/** Puts this thread on a new fake of its own, over the real project. */
export function enterProfile(name: ProfileName, overlays: readonly string[]): void {
  const { fake, project } = onRealDisk(() => createProjectFake(name, overlays));
  const view = openProcess(fake)!;
  const { driver } = view;
  const host = createHost({ name, root: fake.root, driver, standIn: () => standInOf(fake) });
  enterWholeProcess({ ...routeTo(fake), host, driver }, view, project);
}
