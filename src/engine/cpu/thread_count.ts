// How many threads run a plan.

import { availableCores } from "../../../kernels/internal.ts";
import type { Plan } from "../plan/plan.ts";
import type { Circuit } from "../state/circuit.ts";
import { singleThreadReason } from "../tasks/meetings.ts";

/** The updates of a state in each step that outweigh a thread's meetings and its start. */
const WORK_PER_THREAD = 30000;
/** So many synapses cost about as much as one state, as only few carry a spike in a step. */
const SYNAPSES_PER_STATE = 100;

function workPerStep({ groups, projections, spread }: Circuit): number {
  let work = 0;
  for (const { size, program } of groups) work += size * program.system.states.length;
  work /= spread?.world.size ?? 1;
  for (const { size, program } of projections) {
    const everyStep = [...program.system.states, ...program.summed, ...program.continuous];
    work += size * (everyStep.length + 1 / SYNAPSES_PER_STATE);
  }
  return work;
}

/** The number of threads, and a remark if the plan does not allow those that were wanted. */
export function threadCount(
  plan: Plan,
  wanted: number | "auto",
): { threads: number; remark?: string } {
  const sharers = plan.circuit.spread?.world.neighbours ?? 1;
  const paying = (): number =>
    Math.floor(Math.min(availableCores() / sharers, workPerStep(plan.circuit) / WORK_PER_THREAD));
  const threads = wanted === "auto" ? Math.max(1, paying()) : wanted;
  const reason = threads > 1 && singleThreadReason(plan.tasks);
  return reason ? { threads: 1, remark: `Staying on one thread: ${reason}.` } : { threads };
}
