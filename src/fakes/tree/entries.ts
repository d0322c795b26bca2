/** An inode's id, with the name beside it where that differs from the key. */
type Entry = number | { readonly id: number; readonly name: string };

const REMOVED = 0;

/** A folder's names, by key. A fork's copy holds only its own changes, over the names that the two share. */
export class Entries {
  size = 0;
  private own = new Map<string, Entry>();
  private shared: ReadonlyMap<string, Entry> | undefined = undefined;

  /** The inode's id, or 0. */
  idOf(key: string): number {
    const entry = this.own.get(key) ?? this.shared?.get(key) ?? REMOVED;
    return typeof entry === 'number' ? entry : entry.id;
  }

  nameOf(key: string): string {
    const entry = this.own.get(key) ?? this.shared?.get(key);
    return typeof entry === 'object' ? entry.name : key;
  }

  add(key: string, name: string, id: number): void {
    this.own.set(key, name === key ? id : { id, name });
    this.size++;
  }

  remove(key: string): void {
    if (this.shared?.has(key)) this.own.set(key, REMOVED);
    else this.own.delete(key);
    this.size--;
  }

  forEach(visit: (name: string, id: number) => void): void {
    const visitEntry = (entry: Entry, key: string): void => {
      if (typeof entry === 'object') visit(entry.name, entry.id);
      else if (entry !== REMOVED) visit(key, entry);
    };
    this.shared?.forEach((entry, key) => this.own.has(key) || visitEntry(entry, key));
    this.own.forEach(visitEntry);
  }

  /** A copy to change. This one must not change again. */
  copy(): Entries {
    if (this.shared && this.own.size > this.shared.size) this.flatten(this.shared);
    const copy = new Entries();
    copy.size = this.size;
    copy.shared = this.shared ?? this.own;
    if (this.shared) copy.own = new Map(this.own);
    return copy;
  }

  private flatten(shared: ReadonlyMap<string, Entry>): void {
    this.own = new Map([...new Map([...shared, ...this.own])].filter(([, entry]) => entry !== REMOVED));
    this.shared = undefined;
  }
}
