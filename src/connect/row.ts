// The targets of one source, while they are made.

const INSERTION_LIMIT = 24;
const DIGIT_BITS = 8;
const NONE = new Uint32Array(0);
const FIRST_ROOM = 256;
const places = new Uint32Array(1 << DIGIT_BITS);

/** Sorts `values` from `start` up to `end`. It is quick when they are few or nearly in order. */
export function insertionSort(values: Uint32Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    if (values[next - 1] <= value) continue;
    let place = next;
    for (; place > start && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

/** A growing list of targets, reused from source to source. */
export class Row {
  targets: Uint32Array = new Uint32Array(FIRST_ROOM);
  length = 0;
  #spare: Uint32Array = NONE;

  /** Makes room for `more` targets, and returns the array to write them to. */
  reserve(more: number): Uint32Array {
    if (this.length + more > this.targets.length) {
      const grown = new Uint32Array(Math.max(this.length + more, 2 * this.targets.length));
      grown.set(this.targets);
      this.targets = grown;
    }
    return this.targets;
  }

  append(targets: ArrayLike<number>): void {
    this.reserve(targets.length).set(targets, this.length);
    this.length += targets.length;
  }

  /** Drops `barred`, and the targets that do not lie from `start` up to `end`. */
  keepWithin(start: number, end: number, barred: number = -1): void {
    const { length, targets } = this;
    let kept = 0;
    for (let index = 0; index < length; index++) {
      const target = targets[index];
      if (target >= start && target < end && target !== barred) targets[kept++] = target;
    }
    this.length = kept;
  }

  /** Sorts by digits, in a time proportional to the length. */
  sort(): void {
    const { length, targets } = this;
    if (length <= INSERTION_LIMIT) return insertionSort(targets, 0, length);
    let differing = 0;
    let descents = 0;
    for (let index = 1; index < length; index++) {
      differing |= targets[index] ^ targets[0];
      descents |= targets[index] - targets[index - 1];
    }
    if (descents >= 0) return;
    if (this.#spare.length < length) this.#spare = new Uint32Array(targets.length);
    const bits = 32 - Math.clz32(differing);
    const width = Math.ceil(bits / Math.ceil(bits / DIGIT_BITS));
    for (let shift = 0; shift < bits; shift += width) this.#sortByDigit(shift, (1 << width) - 1);
  }

  #sortByDigit(shift: number, mask: number): void {
    const { length, targets } = this;
    const sorted = this.#spare;
    places.fill(0);
    for (let index = 0; index < length; index++) places[(targets[index] >>> shift) & mask]++;
    for (let digit = 0, place = 0; digit <= mask; digit++) {
      const count = places[digit];
      places[digit] = place;
      place += count;
    }
    for (let index = 0; index < length; index++) {
      sorted[places[(targets[index] >>> shift) & mask]++] = targets[index];
    }
    this.targets = sorted;
    this.#spare = targets;
  }
}

let idle: Row | undefined;

/** Lends `use` a row. Making one would cost a small projection as much as its edges do. */
export function withRow(use: (row: Row) => void): void {
  // A user's rule may build edges while its own row is in use.
  const row = idle ?? new Row();
  idle = undefined;
  use(row);
  if (row.targets.length === FIRST_ROOM) idle = row;
}
