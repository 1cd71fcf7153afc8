/** Keeps the values that were asked for last, so that plants with the same model share what is made from it. */
export class RecentlyUsed<Value> {
  private readonly capacity: number;
  /** A map keeps the order of insertion, so its first key is the stalest. */
  private readonly values = new Map<string, Value>();

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get(key: string, make: () => Value): Value {
    const value = this.values.get(key) ?? make();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.capacity) this.values.delete(this.values.keys().next().value as string);
    return value;
  }
}
