import { checkChoice, describeValue } from '../support/arguments.js';

const LINK_KINDS = ['file-symlink', 'dir-symlink', 'junction', 'hardlink', 'cygwin', 'copy'] as const;

/**
 * The ways to make one path show another's data.
 *
 * @example
 * const kind: LinkKind | undefined = linkKind('current');
 */
export type LinkKind = (typeof LINK_KINDS)[number];

export interface LinkChoice {
  /** The kind to try first. `auto`, the default, is the symlink that fits the target. */
  kind?: LinkKind | 'auto' | undefined;
  /**
   * The kinds to try next, in order; those that do not fit the target are passed over.
   * Default: `['junction', 'hardlink']` after `auto`, and none after an exact kind.
   */
  fallback?: readonly LinkKind[] | undefined;
}

export function isSymlinkKind(kind: string | undefined): kind is 'file-symlink' | 'dir-symlink' {
  return kind === 'file-symlink' || kind === 'dir-symlink';
}

export function checkLinkChoice({ kind, fallback }: LinkChoice, where: string): void {
  checkChoice(kind, ['auto', ...LINK_KINDS], `${where}: kind`);
  if (fallback === undefined) return;
  if (!Array.isArray(fallback)) {
    throw new TypeError(`${where}: fallback must be an array of link kinds, not ${describeValue(fallback)}`);
  }
  for (const each of fallback) checkChoice(each ?? null, LINK_KINDS, `${where}: each fallback`);
}
