type Numbers = Uint16Array | Uint32Array | Float32Array | Float64Array;
type Kind<Items> = new (length: number) => Items;

/** A new chunk is as long as the tape, within these bounds. */
const CHUNK_ITEMS = { least: 64, most: 1 << 22 };
/** Fewer items than this are quicker to copy one by one, and smaller than a reference to them. */
const FEW = 16;

/** Numbers that grow at their end. What is written is never moved or overwritten. */
export class ChunkedTape<Items extends Numbers> {
  length = 0;
  #finished: Items[] = [];
  /** Its items from `#start` to `#end` come after the finished ones. */
  #chunk: Items;
  #start = 0;
  #end = 0;

  constructor(public kind: Kind<Items>) {
    this.#chunk = new kind(0);
  }

  /** Adds one item. */
  push(item: number): void {
    if (this.#end === this.#chunk.length) this.#beginChunk(1);
    this.#chunk[this.#end++] = item;
    this.length++;
  }

  /** Adds the items from `start` to `end`. */
  append(items: Numbers, start = 0, end: number = items.length): void {
    if (end - start < FEW) {
      for (let at = start; at < end; at++) this.push(items[at]);
      return;
    }
    while (start < end) {
      if (this.#end === this.#chunk.length) this.#beginChunk(end - start);
      const count = Math.min(end - start, this.#chunk.length - this.#end);
      this.#chunk.set(items.subarray(start, start += count), this.#end);
      this.#end += count;
      this.length += count;
    }
  }

  /** Adds items that will never change, without a copy. */
  share(items: Items): void {
    if (items.length < FEW) return this.append(items);
    this.#finish();
    this.#finished.push(items);
    this.length += items.length;
  }

  /** Keeps further items in another kind of array, and gives all of them in that. */
  become(kind: Kind<Items>): void {
    if (kind === this.kind) return;
    this.kind = kind;
    this.#leaveChunk(0);
  }

  /** The items, as views that stay good. They must not be changed. */
  pieces(): Items[] {
    return [...this.#finished, this.#chunk.subarray(this.#start, this.#end) as Items];
  }

  /** A copy of the items. */
  copy(): Items {
    return this.copyAs(this.kind);
  }

  /** A copy of the items in some kind of array. */
  copyAs<Other extends Numbers>(kind: Kind<Other>): Other {
    const all = new kind(this.length);
    let filled = 0;
    for (const piece of this.pieces()) {
      all.set(piece, filled);
      filled += piece.length;
    }
    return all;
  }

  /** A tape that keeps the present items, whatever becomes of this one. It shares their memory. */
  snapshot(): ChunkedTape<Items> {
    const other = new ChunkedTape(this.kind);
    other.#finished = this.pieces();
    other.length = this.length;
    return other;
  }

  /** Forgets the first `count` items. */
  drop(count: number): void {
    this.#finish();
    this.length = Math.max(0, this.length - count);
    this.#finished = this.#finished.flatMap((piece) => {
      const skipped = Math.min(count, piece.length);
      count -= skipped;
      return skipped === piece.length ? [] : [piece.subarray(skipped) as Items];
    });
  }

  /** Takes a copy of these items in place of its own. */
  replace(items: Numbers): void {
    this.clear();
    this.append(items);
  }

  /** Forgets the items, and lets go of their memory. */
  clear(): void {
    this.#leaveChunk(0);
    this.#finished = [];
    this.length = 0;
  }

  #finish(): void {
    if (this.#end === this.#start) return;
    this.#finished.push(this.#chunk.subarray(this.#start, this.#end) as Items);
    this.#start = this.#end;
  }

  #beginChunk(wanted: number): void {
    const { least, most } = CHUNK_ITEMS;
    // Shared items take no room, so the chunk before bounds the next one too.
    const grown = Math.min(this.length, 2 * this.#chunk.length);
    this.#leaveChunk(Math.min(Math.max(least, grown, wanted), most));
  }

  #leaveChunk(nextLength: number): void {
    const next = new this.kind(nextLength);
    this.#finish();
    this.#chunk = next;
    this.#start = this.#end = 0;
  }
}
