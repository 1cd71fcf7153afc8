import { createHash } from "node:crypto";

/** A seeded source of choices. */
export class Draw {
  private readonly name: string;
  private count = 0;

  constructor(name: string) {
    this.name = name;
  }

  between(low: number, high: number): number {
    const word = createHash("sha256")
      .update(`${this.name}/${this.count++}`)
      .digest()
      .readUInt32BE();
    return low + ((high - low) * word) / 2 ** 32;
  }

  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.between(0, 1) }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}
