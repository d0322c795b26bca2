import { NotModelledError } from '../driver/not-modelled.js';
import { pathByteLength } from '../driver/raw-path.js';
import type { Caller } from './caller.js';
import { readOverlayFolder } from './overlay.js';
import { may, MAY_EXECUTE } from './permissions.js';
import type { Situation } from './profiles/situations.js';
import type { FileTree } from './tree/file-tree.js';
import type { FolderNode, Inode } from './tree/inode.js';
import { absoluteWindowsPath, NULL_DEVICE_ROOT, rootKey, windowsRoot } from './windows-path.js';

/** What a lookup does with a link in the last component. */
export type LastLink =
  /** Follows it, as `stat` does. */
  | 'follow'
  /** Follows it only before a slash, as `lstat` does. */
  | 'stop'
  /** Means the entry itself, slash or no slash, as `unlink` does. */
  | 'entry'
  /** Follows it unless a slash comes after, as `open` does when it may create. */
  | 'create';

/** Where a path leads: a folder, a name in it, and what has that name, if anything. */
export interface Place {
  readonly folder: FolderNode;
  readonly name: string;
  readonly key: string;
  readonly node: Inode | undefined;
  /** Anything but `name` means `node` itself, which is no entry of `folder`. */
  readonly last: 'name' | '.' | '..' | 'root';
  readonly trailingSlash: boolean;
  /** The key of the alternate data stream of `node` that the path names. */
  readonly stream: string | undefined;
  /** What is wrong with the last name. Some calls report other faults first. */
  readonly problem: Situation | undefined;
}

const STREAM = /^([^:]+):([^:]*)(:\$DATA)?$/i;

function problemOfMissing(tree: FileTree, folder: FolderNode, name: string): Situation | undefined {
  if (name === '' || folder.names === 0) return 'missing';
  if (tree.rules.checksNamesOn === 'lookup') return folder.volume.names.problem(name);
  return folder.volume.names.isTooLong(name) ? 'nameTooLong' : undefined;
}

function isDeletePending(tree: FileTree, folder: FolderNode, key: string, id: number): boolean {
  return tree.pendingDeletes.get(id)?.some((entry) => entry.folder === folder.id && entry.key === key) === true;
}

function findRoot(caller: Caller, root: string): Inode | Situation {
  const { roots, inodes } = caller.tree;
  // Most roots are spelled as their keys are.
  const id = roots.get(root) ?? roots.get(rootKey(root));
  if (id !== undefined) return may(caller, inodes.get(id), 0) ? inodes.get(id) : 'denied';
  const key = rootKey(root);
  if (/^\\\\\.\\(?!VOLUME\{)/.test(key)) throw new NotModelledError('lookup', `the device ${root}`);
  return key.startsWith('\\\\') && !key.startsWith('\\\\.') ? 'missingShare' : 'missingFolder';
}

function rootAbove(tree: FileTree, folder: FolderNode): FolderNode {
  while (folder.parent !== folder.id) folder = tree.folder(folder.parent);
  return folder;
}

/** The index after a run of separators. It never reads past the end, which would cost V8 its fast code. */
function skip(text: string, separator: string, index: number): number {
  const code = separator.charCodeAt(0);
  while (index < text.length && text.charCodeAt(index) === code) index++;
  return index;
}

function placeOfItself(folder: FolderNode, node: Inode, last: Place['last']): Place {
  return { folder, name: '', key: '', node, last, trailingSlash: false, stream: undefined, problem: undefined };
}

/**
 * The one routine that turns a path into a place, a component at a time. It throws for nothing that a real lookup
 * could meet, so that a miss is cheap. With a `trail`, it records the names passed, from the root on, as `realpath`
 * does.
 */
export function walk(caller: Caller, path: string, lastLink: LastLink, trail?: string[]): Place | Situation {
  const { tree } = caller;
  const { rules } = tree;
  const isPosix = rules.pathSyntax === 'posix';
  const separator = isPosix ? '/' : '\\';
  if (path === '') return 'missingFolder';
  // libuv cannot convert it, so no `..` gets to remove the bad name.
  if (!isPosix && !path.isWellFormed()) return 'invalidUtf8';
  let text = isPosix ? path : absoluteWindowsPath(caller.process.cwdText, path);
  if (text.length * 3 > rules.maxPathLength && !(trail && isPosix)) {
    if ((isPosix ? pathByteLength(text) : text.length) > rules.maxPathLength) return 'pathTooLong';
  }
  let folder = tree.folder(caller.process.cwd.id);
  let hops = 0;
  /** The first link followed in the last component, and whether a file link was followed before it. */
  let lastLinkNode: Inode | undefined;
  let crossedFileLink = false;

  restart: for (;;) {
    let start = 0;
    if (text[0] === separator || (!isPosix && text[1] === ':')) {
      const root = isPosix ? '' : windowsRoot(text);
      const node = root === '' && !isPosix ? rootAbove(tree, folder) : findRoot(caller, root);
      if (typeof node === 'string') return node;
      if (node.type !== 'folder')
        return rootKey(root) === NULL_DEVICE_ROOT ? placeOfItself(folder, node, 'root') : 'missing';
      folder = node;
      trail?.splice(0, trail.length, folder.name);
      start = root.length;
    }
    let last: Place['last'] = 'root';
    for (;;) {
      start = skip(text, separator, start);
      if (start >= text.length) {
        const isFileLink = crossedFileLink || (lastLinkNode?.link?.reparse && lastLinkNode.type !== 'folder');
        return isFileLink ? 'fileLinkToFolder' : placeOfItself(folder, folder, last);
      }
      let end = text.indexOf(separator, start);
      if (end < 0) end = text.length;
      let name = text.slice(start, end);
      start = skip(text, separator, end);
      const isLast = start >= text.length;
      const isDots = name.length <= 2 && (name === '.' || name === '..');
      // The C library's realpath works dots out for itself, so it needs no right to search for them.
      if (!(isDots && trail) && !may(caller, folder, MAY_EXECUTE)) return 'denied';
      if (isDots) {
        last = name as '.' | '..';
        if (last === '..' && folder.parent !== folder.id) trail?.pop();
        const reached = last === '..' ? tree.folder(folder.parent) : folder;
        if (isLast && isPosix) return placeOfItself(folder, reached, last);
        folder = reached;
        continue;
      }

      if (folder.unread !== undefined) folder = readOverlayFolder(caller, folder);
      const typed = name;
      let stream: string | undefined;
      if (!isPosix && isLast && folder.volume.rules.namedStreams && name.includes(':')) {
        const [, base, streamName = '', type] = STREAM.exec(name) ?? [];
        if (base === undefined || (streamName === '' && !type) || streamName.length > 255) return 'illegalName';
        name = base;
        stream = streamName === '' ? undefined : (folder.volume.fold?.(streamName) ?? streamName);
      }
      name = folder.volume.names.stored(name);
      // A key folds to itself, so a name that is found as it is needs no folding.
      let key = name;
      let id = folder.entries.idOf(key);
      if (id === 0 && folder.fold !== undefined && (key = folder.fold(name)) !== name) id = folder.entries.idOf(key);
      const node = id === 0 ? undefined : tree.inodes.get(id);
      let problem = node ? undefined : problemOfMissing(tree, folder, name);
      if (node && tree.pendingDeletes.size > 0 && isDeletePending(tree, folder, key, id)) problem = 'deletePending';
      const trailingSlash = isPosix && end < text.length;

      if (node?.link && node.link.onLookup !== 'ignore' && !problem) {
        const follows =
          !isLast ||
          lastLink === 'follow' ||
          (trailingSlash ? lastLink === 'stop' || rules.trailingSlashFollowsLink : lastLink === 'create');
        if (follows) {
          if (node.link.onLookup !== 'follow') return node.link.onLookup;
          if (++hops > rules.maxLinkHops) return 'linkLoop';
          if (node.link.route === '') return 'missing';
          if (isLast) lastLinkNode ??= node;
          else if (node.link.reparse && node.type !== 'folder') crossedFileLink = true;
          tree.markRead(node);
          text = node.link.route + (stream === undefined ? text.slice(end) : typed.slice(typed.indexOf(':')));
          continue restart;
        }
      }
      if (node) trail?.push(rules.realpathSpelling === 'stored' ? folder.entries.nameOf(key) : typed);
      if (isLast) {
        if (crossedFileLink) return 'fileLinkToFolder';
        if (node && lastLinkNode?.link?.reparse && (node.type === 'folder') !== (lastLinkNode.type === 'folder')) {
          return node.type === 'folder' ? 'fileLinkToFolder' : 'folderLinkToFile';
        }
        return { folder, name, key, node, last: 'name', trailingSlash, stream, problem };
      }
      if (problem) return problem;
      if (!node) return 'missingFolder';
      if (node.type !== 'folder') return 'notAFolder';
      folder = node;
    }
  }
}

/** The place of a path whose folder exists. What is wrong with its last name is left to the caller. */
export function locate(caller: Caller, path: string, lastLink: LastLink, trail?: string[]): Place {
  const place = walk(caller, path, lastLink, trail);
  return typeof place === 'string' ? caller.tree.refuse(place) : place;
}

export type Found = Place & { readonly node: Inode };

/** Why nothing can be found at this place, if that is so. */
export function whyAbsent({ node, problem, trailingSlash, stream }: Place): Situation | undefined {
  if (problem) return problem;
  if (!node || (stream !== undefined && !node.streams?.has(stream))) return 'missing';
  return trailingSlash && node.type !== 'folder' ? 'notAFolder' : undefined;
}

/** The place of something that exists. */
export function find(caller: Caller, path: string, lastLink: LastLink, trail?: string[]): Found {
  const place = locate(caller, path, lastLink, trail);
  const absence = whyAbsent(place);
  return absence ? caller.tree.refuse(absence) : (place as Found);
}

/** A folder's own path. */
export function pathOf(tree: FileTree, folder: FolderNode): string {
  const names = [folder.name];
  while (folder.parent !== folder.id) names.push((folder = tree.folder(folder.parent)).name);
  return joinTrail(tree, names.reverse());
}

export function joinTrail(tree: FileTree, trail: readonly string[]): string {
  const separator = tree.rules.pathSyntax === 'posix' ? '/' : '\\';
  return trail.length === 1 ? trail[0] + separator : trail.join(separator);
}
