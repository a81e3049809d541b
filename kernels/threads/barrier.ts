// Where threads meet inside a kernel. A thread that is early spins, because sleeping and waking
// cost more than a small step. If its spinning is in vain, as when threads share a core, it spins
// less the next time.

import * as ir from "../ir/mod.ts";

const WORDS_PER_CACHE_LINE = 16;
/** About as long as it takes to wake a thread: a tenth of a millisecond. */
const MAX_SPINS = 1 << 18;
const MAX_HALVINGS = 13;
/** About as long as one atomic wait. */
const SPINS_PER_WAIT = 1 << 24;

/** How long a thread waits for the others before it takes one of them for dead. */
export const PATIENCE_MILLISECONDS = 30000;

/** Positions in a barrier's state, which is all zeros at the start of a run. */
export const BARRIER = { arrivals: 0, sleepers: 1, alarm: 2 } as const;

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
    const ownLine = ir.mul(ir.add(thread, 1), WORDS_PER_CACHE_LINE);
    const ticket = ir.add(code.atomic("add", state, BARRIER.arrivals, 1), 1);
    const goal = ir.add(code.load(state, ir.add(ownLine, 1)), threads);
    code.store(state, ir.add(ownLine, 1), goal);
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
      const halvings = code.load(state, ownLine);
      spin(ir.shiftRight(ir.constant("u32", MAX_SPINS), halvings));
      const inVain = isShort(arrivals());
      const change = ir.select(inVain, ir.constant("i32", 2), -1);
      code.store(state, ownLine, ir.clamp(ir.add(halvings, change), 0, MAX_HALVINGS));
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
