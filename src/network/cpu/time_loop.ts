// The kernel that runs a batch of steps.

import { ir } from "../../../kernels/mod.ts";
import { exchangeInterval, readsAcrossThreads } from "./hazards.ts";
import type { PhaseRoutines } from "./phase_routines.ts";

/** Emits a meeting of all threads, and gives whether they should go on. */
export type Barrier = (code: ir.Builder) => ir.Expr;

/**
 * A routine of the thread, the first step and the end step, which stores the step that it reached in
 * `reached`. Each phase is a routine of its own, so that engines optimise it during the first batch.
 */
export function timeLoop(
  routines: PhaseRoutines,
  reached: ir.IrBuffer,
  barrier?: Barrier,
): ir.Routine {
  const { plan, faults } = routines;
  const interval = exchangeInterval(plan);
  const parameters = { thread: "u32", from: "i32", to: "i32" } as const;
  return ir.routine("time loop", parameters, (code, { thread, from, to }) => {
    const now = code.local("i32", from);
    /** The first step whose spikes the threads have not yet traded. */
    const untraded = code.local("i32", from);
    const going = code.local("bool", ir.TRUE);
    const goOnIf = (condition: ir.Expr): void => going.set(ir.and(going.get(), condition));

    function exchange(step: ir.Expr, takeIn: ir.Routine, meet: Barrier): void {
      const next = ir.add(step, 1);
      const isDue = ir.or(
        ir.greaterEqual(ir.sub(next, untraded.get()), interval),
        ir.equal(next, to),
      );
      code.if(isDue, () => {
        goOnIf(meet(code));
        // A quicker thread may already have failed in this step, which the others must not see yet.
        goOnIf(ir.not(faults.before(code, step)));
        code.for(untraded.get(), next, (sent) => code.call(takeIn, sent, thread));
        untraded.set(next);
      });
    }

    code.while(() => ir.and(ir.less(now.get(), to), going.get()), () => {
      const step = now.get();
      let justMet = false;
      for (const phase of plan.phases) {
        const routine = routines.routineOf(phase);
        const fenced = barrier && readsAcrossThreads(plan, phase);
        if (fenced && !justMet) goOnIf(barrier(code));
        if (barrier && phase.kind === "exchange") exchange(step, routine, barrier);
        else code.call(routine, step, thread);
        if (fenced) goOnIf(barrier(code));
        justMet = Boolean(fenced);
      }
      now.set(ir.add(step, 1));
      if (!barrier) goOnIf(ir.not(faults.before(code, now.get())));
    });
    code.if(ir.equal(thread, 0), () => code.store(reached, 0, now.get()));
  });
}
