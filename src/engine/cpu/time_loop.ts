// The kernel that runs a batch of steps.

import { ir } from "../../../kernels/mod.ts";
import { HOLD_MARKS } from "../state/hold.ts";
import { meetingsOf, tradeInterval } from "../tasks/meetings.ts";
import { type Slot, SLOTS, type Task } from "../tasks/task.ts";
import type { Domains } from "./domains.ts";

/** The threads that really run. If they are fewer than the plan's, each does several's work. */
export interface Crew {
  /** Emits a meeting of all of them, and gives whether they should go on. */
  meet(code: ir.Builder, thread: ir.Expr): ir.Expr;
}

/** Whether a task's events may wait for the next run. */
function canWait(task: Task): boolean {
  return task.slot === "sent" && task.domain === "rows" && task.synapses.sending.waits;
}

/**
 * A routine of the thread, the first step, the end step and the number of threads that run it, which
 * is that of the crew or 1. It stores the step that it reached in `reached`. Each task is a routine
 * of its own, so that engines optimise it during the first batch.
 */
export function timeLoop(domains: Domains, reached: ir.IrBuffer, crew?: Crew): ir.Routine {
  const { plan, plan: { tasks, link, circuit: { hold } }, threads } = domains;
  const faults = plan.faults(threads);
  const isShared = crew !== undefined || link !== undefined;
  const interval = Math.min(tradeInterval(tasks), link?.longestInterval ?? Infinity);
  const meetings = isShared ? meetingsOf(tasks, link !== undefined) : [];
  const stages = tasks.map((task, k) => ({
    task,
    routine: domains.routineOf(task),
    meeting: meetings[k],
  }));
  const inSlot = (slot: Slot) => stages.filter(({ task }) => task.slot === slot);
  const waiting = stages.filter(({ task }) => canWait(task));
  const parameters = { thread: "u32", from: "i32", to: "i32", members: "u32" } as const;
  return ir.routine("time loop", parameters, (code, { thread, from, to, members }) => {
    const now = code.local("i32", from);
    /** The first step whose events the threads have not yet traded. */
    const untraded = code.local("i32", from);
    const going = code.local("bool", ir.TRUE);
    const goOnIf = (condition: ir.Expr): void => going.set(ir.and(going.get(), condition));
    const meet = (): void =>
      crew && code.if(ir.greater(members, 1), () => goOnIf(crew.meet(code, thread)));
    const mark = (name: keyof typeof HOLD_MARKS): ir.Expr =>
      code.load(hold!.marks, HOLD_MARKS[name]);

    /** After a meeting, thread 0 talks to the other ranks while the rest wait. */
    function talk(emit: () => void): void {
      code.if(ir.equal(thread, 0), emit);
      meet();
    }

    function run(routine: ir.Routine, step: ir.Expr): void {
      const present = now.get();
      if (!crew) code.call(routine, step, thread, present);
      else code.for(thread, threads, (own) => code.call(routine, step, own, present), members);
    }

    function meetBefore({ meeting }: typeof stages[number]): void {
      if (meeting?.waits) meet();
      if (link && meeting.fetches.size > 0) talk(() => link.emitFetch(code, meeting.fetches));
    }

    /** At the first step of a run, the events that have waited for it pass in their usual order. */
    function release(step: ir.Expr): void {
      code.if(ir.equal(step, mark("runStart")), () => {
        code.for(mark("heldBefore"), ir.min(step, mark("heldFrom")), (sent) => {
          for (const { routine } of waiting) run(routine, sent);
        });
      });
    }

    function takeIn(sent: ir.Expr): void {
      for (const routine of domains.sentRoutines()) run(routine, sent);
      for (const stage of inSlot("sent")) {
        const { task, routine } = stage;
        meetBefore(stage);
        code.if(
          canWait(task) ? ir.less(sent, mark("heldFrom")) : ir.TRUE,
          () => run(routine, sent),
        );
      }
    }

    function trade(step: ir.Expr): void {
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
        code.for(untraded.get(), next, takeIn);
        untraded.set(next);
      });
    }

    code.while(() => ir.and(ir.less(now.get(), to), going.get()), () => {
      const step = now.get();
      for (const slot of SLOTS) {
        if (slot === "input" && waiting.length > 0) release(step);
        if (slot === "sent") (isShared ? trade : takeIn)(step);
        for (const stage of slot === "sent" ? [] : inSlot(slot)) {
          meetBefore(stage);
          run(stage.routine, step);
        }
      }
      now.set(ir.add(step, 1));
      if (!isShared) goOnIf(ir.not(faults.before(code, now.get())));
    });
    code.if(ir.equal(thread, 0), () => code.store(reached, 0, now.get()));
  });
}
