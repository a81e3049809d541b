// The kernel that runs a batch of steps.

import { ir } from "../../../kernels/mod.ts";
import { HOLD_MARKS } from "../state/hold.ts";
import { type Meeting, meetingsOf, tradeInterval } from "../tasks/meetings.ts";
import { canWait, type Slot, SLOTS } from "../tasks/task.ts";
import type { Domains } from "./domains.ts";
import type { Job } from "./job.ts";
import type { Stamps } from "./stamps.ts";
import { type Stretch, WorkTable } from "./work_table.ts";

/** The threads that really run. If they are fewer than the plan's, each does several's work. */
export interface Crew {
  /** Emits a meeting of all of them, and gives whether they should go on. */
  meet(code: ir.Builder, thread: ir.Expr): ir.Expr;
}

/** The jobs of a slot from one meeting to the next. */
interface Stage {
  readonly slot: Slot;
  readonly meeting?: Meeting;
  readonly jobs: Job[];
}

/** The stages of a step, and the jobs whose events may wait for the next run. */
function stagesOf(domains: Domains, isShared: boolean): { stages: Stage[]; waiting: Stretch } {
  const { tasks, link } = domains.plan;
  const meetings = isShared ? meetingsOf(tasks, link !== undefined) : [];
  const stages: Stage[] = [];
  const waiting: Job[] = [];
  tasks.forEach((task, k) => {
    const [{ slot }, meeting, job] = [task, meetings[k], domains.jobOf(task)];
    if (slot !== stages.at(-1)?.slot || meeting?.waits) stages.push({ slot, meeting, jobs: [] });
    stages.at(-1)!.jobs.push(job);
    if (canWait(task)) waiting.push(job);
  });
  stages.unshift({ slot: "start", jobs: domains.channels.opening }, {
    slot: "sent",
    jobs: domains.sentJobs(),
  });
  stages.push({ slot: "end", jobs: domains.channels.closing });
  return { stages, waiting };
}

/**
 * A routine of the thread, the first step, the end step, the number of threads that run it, which
 * is that of the crew or 1, and the address of its table. It stores the step that it reached in
 * `reached`. Each kind of job is a routine of its own, which engines optimise during the first
 * batch.
 */
export function timeLoop(
  domains: Domains,
  stamps: Stamps,
  reached: ir.IrBuffer,
  crew?: Crew,
): { routine: ir.Routine; table: WorkTable } {
  const { plan, plan: { tasks, link, buffers, circuit: { hold } }, threads } = domains;
  const faults = plan.faults(threads);
  const isShared = crew !== undefined || link !== undefined;
  const interval = isShared ? Math.min(tradeInterval(tasks), link?.longestInterval ?? Infinity) : 1;
  const { stages, waiting } = stagesOf(domains, isShared);
  const table = new WorkTable(buffers, stamps, [...stages.map(({ jobs }) => jobs), waiting]);

  const parameters = {
    thread: "u32",
    from: "i32",
    to: "i32",
    members: "u32",
    rows: "u32",
  } as const;
  const routine = ir.routine("time loop", parameters, (code, given) => {
    const { thread, from, to, members, rows } = given;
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

    function run(jobs: Stretch, step: ir.Expr): void {
      const present = now.get();
      const runShare = (own: ir.Expr): void => table.emit(code, jobs, rows, [step, own, present]);
      if (!crew) runShare(thread);
      else if (jobs.length > 0) code.for(thread, threads, runShare, members);
    }

    function runSlot(slot: Slot, step: ir.Expr): void {
      for (const { meeting, jobs } of stages.filter((stage) => stage.slot === slot)) {
        if (meeting?.waits) meet();
        if (link && meeting?.fetches.size) talk(() => link.emitFetch(code, meeting.fetches));
        run(jobs, step);
      }
    }

    /** At the first step of a run, the events that have waited for it pass in their usual order. */
    function release(step: ir.Expr): void {
      code.if(ir.equal(step, mark("runStart")), () => {
        code.for(mark("heldBefore"), ir.min(step, mark("heldFrom")), (sent) => run(waiting, sent));
      });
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
        code.for(untraded.get(), next, (sent) => runSlot("sent", sent));
        untraded.set(next);
      });
    }

    code.while(() => ir.and(ir.less(now.get(), to), going.get()), () => {
      const step = now.get();
      for (const slot of SLOTS) {
        if (slot === "input" && waiting.length > 0) release(step);
        if (slot === "sent" && isShared) trade(step);
        else runSlot(slot, step);
      }
      now.set(ir.add(step, 1));
      if (!isShared) goOnIf(ir.not(faults.before(code, now.get())));
    });
    code.if(ir.equal(thread, 0), () => code.store(reached, 0, now.get()));
  });
  return { routine, table };
}
