import type { WatchCause, WatchListener } from '../../driver/driver.js';
import type { SystemRules } from '../profiles/profile.js';
import type { FolderNode } from './inode.js';
import type { InodeTable } from './inode-table.js';

type WatchEvent = Parameters<WatchListener>[0];

export interface Watcher {
  readonly id: number;
  /** What it calls the watched file or folder itself. */
  readonly name: string;
  readonly recursive: boolean;
  readonly listener: WatchListener;
}

/** Who watches what. */
export class Watchers {
  private readonly byInode = new Map<number, Set<Watcher>>();
  private readonly inodes: InodeTable;
  private readonly rules: SystemRules;

  constructor(inodes: InodeTable, rules: SystemRules) {
    this.inodes = inodes;
    this.rules = rules;
  }

  add(watcher: Watcher): void {
    this.byInode.set(watcher.id, (this.byInode.get(watcher.id) ?? new Set<Watcher>()).add(watcher));
  }

  remove(watcher: Watcher): void {
    const watchers = this.byInode.get(watcher.id);
    if (watchers?.delete(watcher) && watchers.size === 0) this.byInode.delete(watcher.id);
  }

  watchedIds(): number[] {
    return [...this.byInode.keys()];
  }

  /** Tells those who watch the folder, or one above it recursively, about one of its entries. */
  tellFolder(folderId: number, event: WatchEvent, name: string, cause?: WatchCause): void {
    if (this.byInode.size === 0) return;
    let folder = this.inodes.get(folderId) as FolderNode;
    for (let path = name; ;) {
      for (const watcher of this.byInode.get(folder.id) ?? []) {
        if (watcher.recursive || folder.id === folderId) watcher.listener(event, path, cause);
      }
      if (folder.parent === folder.id || folder.names === 0) return;
      path = folder.name + (this.rules.pathSyntax === 'windows' ? '\\' : '/') + path;
      folder = this.inodes.get(folder.parent) as FolderNode;
    }
  }

  tellInode(id: number, event: WatchEvent, cause?: WatchCause): void {
    if (this.rules.watches === 'inodes') this.tell(id, event, cause);
  }

  /** inotify sends one event for the inode's end and one for the watch's, and libuv passes on both. */
  tellGone(id: number): void {
    if (this.byInode.size === 0) return;
    this.tellInode(id, 'rename');
    this.tell(id, 'rename');
    this.byInode.delete(id);
  }

  private tell(id: number, event: WatchEvent, cause?: WatchCause): void {
    if (this.byInode.size === 0) return;
    for (const watcher of this.byInode.get(id) ?? []) watcher.listener(event, watcher.name, cause);
  }
}
