// Engines do not count a shared memory towards their next collection, so dropped ones would pile
// up. Those that are given back are used again, for as long as they have not been collected.

/** A memory, and how far it has been written to. */
export interface UsedMemory {
  readonly memory: WebAssembly.Memory;
  readonly dirtyBytes: number;
}

const spare: { memory: WeakRef<WebAssembly.Memory>; dirtyBytes: number }[] = [];

/** A shared memory that can grow to `maximum` pages. */
export function takeSharedMemory(maximum: number): UsedMemory {
  for (let entry; (entry = spare.pop());) {
    const memory = entry.memory.deref();
    if (memory) return { memory, dirtyBytes: entry.dirtyBytes };
  }
  return { memory: new WebAssembly.Memory({ initial: 1, maximum, shared: true }), dirtyBytes: 0 };
}

/** Gives back a shared memory that no one uses any more. */
export function returnSharedMemory({ memory, dirtyBytes }: UsedMemory): void {
  spare.push({ memory: new WeakRef(memory), dirtyBytes });
}
