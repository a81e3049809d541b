// One worker, which serves one memory for all its life.

import type { KernelImage } from "../backend.ts";
import { WAIT_MILLISECONDS } from "../ir/mod.ts";
import { mayBlock, startThread, type Thread, whenIdleFor } from "./platform.ts";
import { newDesk, SIGNALS, WORKER_SCRIPT } from "./worker_script.ts";

/** Starting a worker takes tens of milliseconds, so a free one waits this long for a new team. */
const LINGER_MILLISECONDS = 1000;
const START_SECONDS = 30;
/** How often a thread looks for a change before it sleeps: for some tens of microseconds. */
const SPINS = 8000;
const LONG_SPINS = 50 * SPINS;

const free = new WeakMap<WebAssembly.Memory, Set<Member>>();
let kernelCount = 0;

/** A worker of a team. */
export class Member {
  /** Why it is dead, once that is known. */
  death?: string;
  readonly #memory: WebAssembly.Memory;
  readonly #desk = newDesk();
  readonly #mayBlock = mayBlock();
  readonly #thread: Thread;
  readonly #loading = new Map<number, () => void>();
  #stopLingering?: () => void;

  /** A free worker of this memory, or else a new one. */
  static hire(memory: WebAssembly.Memory): Member {
    const [member] = free.get(memory) ?? [];
    if (member === undefined) return new Member(memory);
    member.#stopLingering!();
    return member;
  }

  private constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
    this.#thread = startThread(WORKER_SCRIPT, {
      onMessage: (id) => this.#loading.get(id as number)?.(),
      onDeath: (reason) => this.end(reason),
    });
    this.#post({ memory, desk: this.#desk });
    this.#thread.hold(false);
  }

  /** Sends a kernel, and gives its number once the worker is ready for it, or dead. */
  async load(image: KernelImage): Promise<number> {
    const id = ++kernelCount;
    if (this.death) return id;
    const timer = setTimeout(() => this.end("it did not start"), START_SECONDS * 1000);
    this.#thread.hold(true);
    try {
      await new Promise<void>((resolve) => {
        this.#loading.set(id, resolve);
        this.#post({ id, image });
      });
    } finally {
      clearTimeout(timer);
      this.#loading.delete(id);
      if (this.#loading.size === 0) this.#thread.hold(false);
    }
    return id;
  }

  /** Drops a kernel. */
  unload(id: number): void {
    if (!this.death) this.#post({ id });
  }

  /**
   * Starts a kernel. If that throws, the worker sets the i32 at the address `alarm`. `stayAwake`
   * has it expect the next job within a few milliseconds.
   */
  begin(id: number, alarm: number, stayAwake: boolean, args: readonly number[]): void {
    const { signals, job } = this.#desk;
    job.set([id, this.#memory.buffer.byteLength, alarm, args.length]);
    job.set(args, 4);
    signals[SIGNALS.spins] = stayAwake ? LONG_SPINS : SPINS;
    this.#ring(SIGNALS.given);
  }

  /** Blocks until the job is taken up or finished. A worker that takes too long is given up. */
  await(stage: "taken" | "finished", milliseconds: number): void {
    const { signals, error } = this.#desk;
    const before = signals[SIGNALS.given] - 1 | 0;
    const isPending = (): boolean => Atomics.load(signals, SIGNALS[stage]) === before;
    for (let spins = SPINS; spins > 0 && isPending();) spins--;
    // Waits are counted, and not timed, because the whole process may have been suspended.
    for (let waits = 0; !this.death && isPending(); waits++) {
      if (waits * WAIT_MILLISECONDS > milliseconds) return this.end("it stopped answering");
      if (this.#mayBlock) Atomics.wait(signals, SIGNALS[stage], before, WAIT_MILLISECONDS);
      else for (const end = Date.now() + WAIT_MILLISECONDS; isPending() && Date.now() < end;);
    }
    const length = Atomics.load(signals, SIGNALS.errorLength);
    if (length > 0) this.end(String.fromCharCode(...error.subarray(0, length)));
  }

  /** Frees it for another team on the same memory. If none comes soon, it ends. */
  release(): void {
    if (this.death) return;
    const members = free.get(this.#memory) ?? new Set();
    free.set(this.#memory, members.add(this));
    const cancel = whenIdleFor(LINGER_MILLISECONDS, () => this.end("it was idle"));
    this.#stopLingering = () => {
      cancel();
      members.delete(this);
    };
  }

  /** Ends the worker, if it has not ended by itself. */
  end(reason: string): void {
    if (this.death) return;
    this.death = reason;
    this.#stopLingering?.();
    this.#thread.end();
    for (const resolve of this.#loading.values()) resolve();
  }

  #post(message: unknown): void {
    // The count comes first, or the worker could read the mail and then wait for it.
    this.#ring(SIGNALS.mail);
    this.#thread.post(message);
  }

  #ring(counter: number): void {
    const { signals } = this.#desk;
    Atomics.add(signals, counter, 1);
    Atomics.add(signals, SIGNALS.bell, 1);
    Atomics.notify(signals, SIGNALS.bell);
  }
}
