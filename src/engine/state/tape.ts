type Numbers = Uint32Array | Float32Array | Float64Array;

const FIRST_CAPACITY = 256;

/** A typed array that grows at its end. */
export class Tape<Items extends Numbers> {
  /** The items, followed by unused room. */
  items: Items;
  length = 0;

  constructor(public kind: new (length: number) => Items) {
    this.items = new kind(FIRST_CAPACITY);
  }

  /** Adds one item. */
  push(item: number): void {
    if (this.length === this.items.length) this.#grow(1);
    this.items[this.length++] = item;
  }

  /** Adds many items. */
  append(items: ArrayLike<number>): void {
    if (this.length + items.length > this.items.length) this.#grow(items.length);
    this.items.set(items, this.length);
    this.length += items.length;
  }

  /** Holds its items in another kind of array from now on. */
  become(kind: new (length: number) => Items): void {
    if (kind === this.kind) return;
    this.kind = kind;
    this.#move(this.items.length);
  }

  /** The items, without a copy. The view is good until the next change. */
  view(): Items {
    return this.items.subarray(0, this.length) as Items;
  }

  /** A copy of the items. */
  copy(): Items {
    return this.items.slice(0, this.length) as Items;
  }

  /** Forgets the first `count` items. */
  drop(count: number): void {
    this.items.copyWithin(0, count, this.length);
    this.length = Math.max(0, this.length - count);
  }

  /** Takes these items in place of its own. */
  replace(items: ArrayLike<number>): void {
    this.clear();
    this.append(items);
  }

  /** Forgets the items, and gives their memory back. */
  clear(): void {
    this.items = new this.kind(FIRST_CAPACITY);
    this.length = 0;
  }

  #grow(more: number): void {
    this.#move(Math.max(2 * this.items.length, this.length + more));
  }

  #move(capacity: number): void {
    const items = new this.kind(capacity);
    items.set(this.view());
    this.items = items;
  }
}
