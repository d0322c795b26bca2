import { inspect } from 'node:util';
import type { Layer } from '../decorator.js';

/**
 * Picks paths, with `/` between names on every platform.
 *
 * - A glob knows `*`, `**`, `?` and `{a,b}`. One with no slash matches a name in any folder, and a relative one starts
 *   at the host's root.
 * - A RegExp is tried on the path from the root, and on the absolute path.
 * - A function gets the absolute path in the host's own syntax.
 */
export type PathPattern = string | RegExp | ((path: string) => boolean);

const GLOB_TOKEN = /(?<=^|\/)\*\*\/|\/\*\*$|\*+|\{[^{}]*,[^{}]*\}|[^]/gu;

function globSource(glob: string): string {
  return glob.replaceAll(GLOB_TOKEN, (token) => {
    if (token === '**/') return '(?:.*/)?';
    if (token === '/**') return '(?:/.*)?';
    if (token.startsWith('*')) return token === '*' ? '[^/]*' : '.*';
    if (token === '?') return '[^/]';
    if (token.length > 2) return `(?:${token.slice(1, -1).split(',').map(globSource).join('|')})`;
    return token.replace(/[$()+.[\\\]^{|}]/, '\\$&');
  });
}

export function checkPathPattern(pattern: unknown, owner: string): void {
  if ((typeof pattern === 'string' && pattern !== '') || typeof pattern === 'function') return;
  if (Object.prototype.toString.call(pattern) === '[object RegExp]') return;
  throw new TypeError(`${owner} needs a glob, a RegExp or a function as path, but got ${inspect(pattern)}`);
}

/** A test for absolute paths of the layer. */
export function compilePathPattern(pattern: PathPattern, { path: syntax, root }: Layer): (path: string) => boolean {
  if (typeof pattern === 'function') return pattern;
  const slashed = (path: string): string => path.replaceAll(syntax.sep, '/');
  const fromRoot = (path: string): string => slashed(syntax.relative(root, path));
  if (typeof pattern !== 'string') {
    // Unlike `test`, `search` keeps no state in a global RegExp.
    return (path) => fromRoot(path).search(pattern) >= 0 || slashed(path).search(pattern) >= 0;
  }
  const glob = slashed(pattern).replace(/(?<=[^/:])\/+$/, '');
  const matcher = new RegExp(`^${globSource(glob.replace(/^\.\//, ''))}$`, 'su');
  if (syntax.isAbsolute(pattern)) return (path) => matcher.test(slashed(path));
  return (path) => matcher.test(glob.includes('/') ? fromRoot(path) : syntax.basename(path));
}
