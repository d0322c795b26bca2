import path from 'node:path';
import { realFs } from '../driver/real-fs.js';
import { createFake } from '../fakes/create-fake.js';
import type { Fake } from '../fakes/fake.js';
import { defineProfile, type Profile, type ProfileName, resolveProfile } from '../fakes/profiles/index.js';
import { createSpelling, isWithin } from './spelling.js';

export interface ProjectFake {
  fake: Fake;
  /** The real folders that show in it. */
  project: string[];
}

/** The outermost package around `cwd`, so that a workspace's other packages and hoisted dependencies are in it. */
function projectAround(cwd: string): string {
  let project = cwd;
  for (let folder = cwd; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (realFs.existsSync(path.join(folder, 'package.json'))) project = folder;
  }
  return project;
}

function realFolder(folder: string): string {
  if (!realFs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new TypeError(`The overlay ${JSON.stringify(folder)} is not a folder`);
  }
  const real = realFs.realpathSync.native(folder);
  if (real === '/') throw new TypeError('The root folder cannot be an overlay: start in the folder of a project');
  return real;
}

/** macOS leads `/tmp` to `/private/tmp`. A project below such a link must stay where Node has loaded it from. */
function withoutLinksAbove(profile: Profile, folders: string[]): Profile {
  const links = Object.entries(profile.systemLinks);
  const kept = links.filter(([link]) => !folders.some((folder) => isWithin(link, folder)));
  if (kept.length === links.length) return profile;
  return defineProfile({ extends: profile, name: profile.name, systemLinks: Object.fromEntries(kept) });
}

/** A fake whose cwd is the real one, with the real project and `overlays` laid over it at their own paths. */
export function createProjectFake(name: ProfileName, overlays: readonly string[]): ProjectFake {
  const cwd = realFs.realpathSync.native('.');
  const root = projectAround(cwd);
  // It may be a link to a folder elsewhere.
  const dependencies = [path.join(root, 'node_modules')].filter((folder) => realFs.existsSync(folder));
  const folders = [...new Set([root, ...dependencies, ...overlays].map(realFolder))];
  const project = folders.filter((folder) => !folders.some((other) => other !== folder && isWithin(other, folder)));

  const profile = resolveProfile(name);
  const { hostPathOf } = createSpelling(profile.platform, project);
  const mounts = Object.fromEntries(project.map((overlay) => [hostPathOf(overlay), { overlay }]));
  const fake = createFake(withoutLinksAbove(profile, Object.keys(mounts)), { mounts });
  fake.chdir(hostPathOf(cwd));
  return { fake, project };
}
