/** A full group is committed at once. That holds up the sockets, and so pushes back on publishers. */
const MAX_GROUP = 2000;

export type Done = (error?: Error) => void;

/** Gathers what comes in one turn of the event loop, so that it shares one write to the disk. Keeps the order. */
export class GroupCommit<Item> {
  private readonly commit: (items: Item[]) => void;
  private queue: { item: Item; done?: Done }[] = [];
  private scheduled?: NodeJS.Immediate;

  constructor(commit: (items: Item[]) => void) {
    this.commit = commit;
  }

  add(item: Item, done?: Done): void {
    if (this.queue.push({ item, done }) >= MAX_GROUP) this.flush();
    else this.scheduled ??= setImmediate(() => this.flush());
  }

  flush(): void {
    clearImmediate(this.scheduled);
    this.scheduled = undefined;
    const group = this.queue;
    if (group.length === 0) return;
    this.queue = [];
    let failure: Error | undefined;
    try {
      this.commit(group.map(({ item }) => item));
    } catch (error) {
      failure = error as Error;
    }
    // A callback may add more, which must not be answered before the rest of this group.
    queueMicrotask(() => {
      for (const { done } of group) done?.(failure);
    });
  }
}
