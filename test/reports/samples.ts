export const NO_LINKS = { type: 'MissingFeature', feature: 'symlinks', reason: 'symlink failed with EPERM' };

export const passed = (name: string, more = {}) => ({
  file: 'a.test.js',
  name,
  fake: false,
  status: 'passed',
  ...more,
});
export const skipped = (name: string, more = {}) => passed(name, { status: 'skipped', skip: NO_LINKS, ...more });

export function report(job: string, tests: object[], symlinks = true): any {
  const features = { symlinks: { available: symlinks, evidence: 'tried' } };
  return { version: 1, job, hosts: [{ name: 'real', features }], tests };
}
