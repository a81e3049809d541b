// Where threads meet inside a kernel. A thread that is early spins, because sleeping and waking
// cost more than a small step. If its spinning is in vain, as when threads share a core, it spins
// less the next time.

import * as ir from "../ir/mod.ts";
import { WORDS_PER_CACHE_LINE } from "../heap.ts";

/** About a millisecond, which a virtual machine can take to wake a thread. */
const MAX_SPINS = 1 << 21;
const MAX_HALVINGS = 16;
/** So many halvings do not come from a passing delay. */
const CROWDED_HALVINGS = 4;
/** The most runs between two tries of long spins. */
const MAX_BACKOFF = 64;
/** About as long as one atomic wait. */
const SPINS_PER_WAIT = 1 << 24;

/** How long a thread waits for the others before it takes one of them for dead. */
export const PATIENCE_MILLISECONDS = 30000;

/** Positions in a barrier's state. */
export const BARRIER = { arrivals: 0, sleepers: 1, alarm: 2, sleeps: 3 } as const;
/** Positions in each thread's own line of it. */
const OWN = { halvings: 0, leastHalvings: 1, goal: 2 } as const;

/** The number of i32 in a barrier's state: a shared cache line, and one for each thread. */
export const barrierLength = (threads: number): number => (threads + 1) * WORDS_PER_CACHE_LINE;

/**
 * A routine of the thread's number. It returns 1 when all threads have called it, or 0 if one of
 * them never will. `leaderSleeps` says whether thread 0 is allowed to.
 */
export function barrier(state: ir.IrBuffer, threads: number, leaderSleeps: boolean): ir.Routine {
  return ir.routine("barrier", { thread: "u32" }, (code, { thread }) => {
    const arrivals = (): ir.Expr => code.atomic("load", state, BARRIER.arrivals);
    const isCalm = (): ir.Expr => ir.equal(code.atomic("load", state, BARRIER.alarm), 0);
    const own = (field: keyof typeof OWN): ir.Expr =>
      ir.add(ir.mul(ir.add(thread, 1), WORDS_PER_CACHE_LINE), OWN[field]);
    const ticket = ir.add(code.atomic("add", state, BARRIER.arrivals, 1), 1);
    const goal = ir.add(code.load(state, own("goal")), threads);
    code.store(state, own("goal"), goal);
    const isShort = (count: ir.Expr): ir.Expr => ir.less(ir.sub(count, goal), 0);
    const passed = code.local("bool", ir.TRUE);

    function spin(limit: ir.Operand): void {
      const left = code.local("u32", limit);
      code.while(
        () => ir.and(isShort(arrivals()), ir.notEqual(left.get(), 0)),
        () => left.set(ir.sub(left.get(), 1)),
      );
    }

    function sleep(): void {
      const waits = code.local("u32", 0);
      code.atomic("add", state, BARRIER.sleepers, 1);
      code.atomic("add", state, BARRIER.sleeps, 1);
      let seen: ir.Expr;
      code.while(() => ir.and(isShort(seen = arrivals()), isCalm()), () => {
        code.if(
          leaderSleeps ? ir.TRUE : ir.notEqual(thread, 0),
          () => code.atomic("wait", state, BARRIER.arrivals, seen),
          () => spin(SPINS_PER_WAIT),
        );
        waits.set(ir.add(waits.get(), 1));
        code.if(
          ir.greater(waits.get(), PATIENCE_MILLISECONDS / ir.WAIT_MILLISECONDS),
          () => code.atomic("store", state, BARRIER.alarm, 1),
        );
      });
      code.atomic("add", state, BARRIER.sleepers, -1);
      passed.set(isCalm());
    }

    code.if(isShort(ticket), () => {
      const halvings = code.load(state, own("halvings"));
      spin(ir.shiftRight(ir.constant("u32", MAX_SPINS), halvings));
      const inVain = isShort(arrivals());
      const change = ir.select(inVain, ir.constant("i32", 1), -1);
      const least = code.load(state, own("leastHalvings"));
      code.store(state, own("halvings"), ir.clamp(ir.add(halvings, change), least, MAX_HALVINGS));
      code.if(inVain, sleep);
    }, () => {
      code.if(
        ir.notEqual(code.atomic("load", state, BARRIER.sleepers), 0),
        () => code.atomic("notify", state, BARRIER.arrivals),
      );
    });
    return ir.convert("u32", passed.get());
  });
}

/** Carries what spinning has shown from one run to the next. */
export class SpinHistory {
  #backoff = 1;
  /** How many more runs spin briefly. Threads that sleep cannot tell when cores are free again. */
  #briefRuns = 0;

  /**
   * Readies a barrier's state for a run, and gives whether the threads met in the last one and seem
   * to have cores to themselves. `slowness` is the log2 of how much longer a spin takes than usual.
   */
  prepare(state: Int32Array, slowness: number): boolean {
    const met = state[BARRIER.arrivals] !== 0;
    let halvings = 0;
    for (let line = WORDS_PER_CACHE_LINE; line < state.length; line += WORDS_PER_CACHE_LINE) {
      halvings = Math.max(halvings, state[line + OWN.halvings]);
    }
    if (this.#briefRuns > 0) this.#briefRuns--;
    else if (halvings < slowness + CROWDED_HALVINGS) this.#backoff = 1;
    else this.#briefRuns = this.#backoff = Math.min(2 * this.#backoff, MAX_BACKOFF);
    const least = slowness + (this.#briefRuns > 0 ? CROWDED_HALVINGS : 0);
    state.fill(0);
    for (let line = WORDS_PER_CACHE_LINE; line < state.length; line += WORDS_PER_CACHE_LINE) {
      state[line + OWN.halvings] = state[line + OWN.leastHalvings] = least;
    }
    return met && least === 0;
  }
}
