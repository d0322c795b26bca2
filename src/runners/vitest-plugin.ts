import type { Plugin, TestProjectInlineConfiguration, ViteUserConfig } from 'vitest/config';
import { type ProfileName, resolveProfile } from '../fakes/profiles/index.js';
import { entryPath } from '../remote/entry-path.js';
import { isObject, rejectUnknownKeys, rejectValue } from '../support/arguments.js';

export interface EveryfsPluginOptions {
  /** Runs the whole suite once for each, as a project of that name. `'real'` is this machine, unchanged. */
  profiles?: readonly (ProfileName | 'real')[] | undefined;
  /** Real folders that tests on a profile can read, besides the project. */
  overlays?: readonly string[] | undefined;
}

const NO_PROJECTS =
  'The `profiles` of the everyfs plugin become the projects of the root config, so they cannot be used with or inside ' +
  'other projects. For those, use `everyfs run --profile <name> -- vitest run`.';

function checkOptions(options: EveryfsPluginOptions): void {
  if (!isObject(options)) {
    rejectValue('The options of the everyfs plugin', "an object, such as { profiles: ['windows'] }", options);
  }
  rejectUnknownKeys('option of the everyfs plugin', options, ['profiles', 'overlays']);
  const { profiles = ['real'], overlays = [] } = options;
  const isTextList = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === 'string');
  if (!isTextList(profiles) || profiles.length === 0) rejectValue('profiles', 'a list of one or more names', profiles);
  if (!isTextList(overlays)) rejectValue('overlays', 'a list of folders', overlays);
  for (const name of profiles) if (name !== 'real') resolveProfile(name);
}

/** Before the user's own set-up files, which may load the code under test. */
function addSetupFile(config: ViteUserConfig): void {
  const test = (config.test ??= {});
  test.setupFiles = [...new Set([entryPath('vitest-setup'), test.setupFiles ?? []].flat())];
}

function projectFor(name: string, overlays: readonly string[]): TestProjectInlineConfiguration {
  const env = {
    EVERYFS_PROJECT: JSON.stringify({ name, overlays }),
    ...(name !== 'real' && { EVERYFS_PROFILE: name }),
  };
  return { extends: true, plugins: [{ name: 'everyfs:project', config: addSetupFile }], test: { name, env } };
}

/**
 * Turns on `withHost` in each test file. With `profiles`, it runs the suite once as each of those systems.
 *
 * @example
 * export default defineConfig({ plugins: [everyfs({ profiles: ['linux', 'macos', 'windows'] })] });
 */
export function everyfs(options: EveryfsPluginOptions = {}): Plugin {
  checkOptions(options);
  const { profiles, overlays = [] } = options;
  return {
    name: 'everyfs',
    config(config) {
      // Each project reads the config file again, and so meets this plugin again.
      if (!profiles || config.test?.env?.EVERYFS_PROJECT) return addSetupFile(config);
      const test = (config.test ??= {});
      if (test.projects) throw new Error(NO_PROJECTS);
      test.projects = [...new Set(profiles)].map((name) => projectFor(name, overlays));
    },
    configureVitest({ project }) {
      if (profiles && !project.config.env?.EVERYFS_PROJECT) throw new Error(NO_PROJECTS);
      const { pool, env } = project.config;
      if (env?.EVERYFS_PROFILE && pool.startsWith('vm')) {
        throw new Error(`The ${pool} pool keeps its own copies of Node's modules: run profiles in forks or threads`);
      }
    },
  };
}
