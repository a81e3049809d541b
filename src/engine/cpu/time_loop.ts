// The kernel that runs a batch of steps.

import { ir } from "../../../kernels/mod.ts";
import { exchangeInterval, sourceNamesRead } from "./hazards.ts";
import type { PhaseRoutines } from "./domains.ts";

/** The threads that really run. If they are fewer than the plan's, each does several's work. */
export interface Crew {
  /** Emits a meeting of all of them, and gives whether they should go on. */
  meet(code: ir.Builder, thread: ir.Expr): ir.Expr;
}

/**
 * A routine of the thread, the first step, the end step and the number of threads that run it, which
 * is that of the crew or 1. It stores the step that it reached in `reached`. Each phase is a routine
 * of its own, so that engines optimise it during the first batch.
 */
export function timeLoop(
  routines: PhaseRoutines,
  reached: ir.IrBuffer,
  crew?: Crew,
): ir.Routine {
  const { plan, plan: { link }, faults } = routines;
  const interval = exchangeInterval(plan);
  const parameters = { thread: "u32", from: "i32", to: "i32", present: "u32" } as const;
  return ir.routine("time loop", parameters, (code, { thread, from, to, present }) => {
    const now = code.local("i32", from);
    /** The first step whose spikes the threads have not yet traded. */
    const untraded = code.local("i32", from);
    const going = code.local("bool", ir.TRUE);
    const goOnIf = (condition: ir.Expr): void => going.set(ir.and(going.get(), condition));
    const meet = (): void =>
      crew && code.if(ir.greater(present, 1), () => goOnIf(crew.meet(code, thread)));

    /** After a meeting, thread 0 talks to the other ranks while the rest wait. */
    function talk(emit: () => void): void {
      code.if(ir.equal(thread, 0), emit);
      meet();
    }

    function run(routine: ir.Routine, step: ir.Expr): void {
      if (!crew) code.call(routine, step, thread);
      else code.for(thread, routines.threads, (own) => code.call(routine, step, own), present);
    }

    function exchange(step: ir.Expr, takeIn: ir.Routine): void {
      const next = ir.add(step, 1);
      const isDue = ir.or(
        ir.greaterEqual(ir.sub(next, untraded.get()), interval),
        ir.equal(next, to),
      );
      code.if(isDue, () => {
        meet();
        if (link) talk(() => link.emitTrade(code, untraded.get(), next, faults.before(code, next)));
        // A quicker thread may already have failed in this step, which the others must not see yet.
        goOnIf(ir.not(link ? link.isStopped(code) : faults.before(code, step)));
        code.for(untraded.get(), next, (sent) => run(takeIn, sent));
        untraded.set(next);
      });
    }

    code.while(() => ir.and(ir.less(now.get(), to), going.get()), () => {
      const step = now.get();
      let justMet = false;
      for (const phase of plan.phases) {
        const routine = routines.routineOf(phase);
        const fenced = (crew || link) && sourceNamesRead(plan, phase);
        if (fenced && !justMet) meet();
        if (fenced && link) talk(() => link.emitFetch(code, fenced.group, fenced.names));
        if ((crew || link) && phase.kind === "exchange") exchange(step, routine);
        else run(routine, step);
        if (fenced) meet();
        justMet = Boolean(fenced);
      }
      now.set(ir.add(step, 1));
      if (!crew && !link) goOnIf(ir.not(faults.before(code, now.get())));
    });
    code.if(ir.equal(thread, 0), () => code.store(reached, 0, now.get()));
  });
}
