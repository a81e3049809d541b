// How many threads run a circuit.

import { availableCores } from "../../../kernels/internal.ts";
import type { Circuit } from "../state/circuit.ts";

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

/** A number of threads, and why. */
export interface ThreadChoice {
  readonly threads: number;
  readonly reason: string;
  /** Set if they are fewer than were wanted. */
  readonly remark?: string;
}

/** The threads for a circuit. `obstacle` says why it must stay on one, if it must. */
export function threadCount(
  circuit: Circuit,
  wanted: number | "auto",
  obstacle?: () => string | undefined,
): ThreadChoice {
  const sharers = circuit.spread?.world.neighbours ?? 1;
  const paying = (): number =>
    Math.floor(Math.min(availableCores() / sharers, workPerStep(circuit) / WORK_PER_THREAD));
  const threads = wanted === "auto" ? Math.max(1, paying()) : wanted;
  const reason = threads > 1 && obstacle?.();
  if (reason) return { threads: 1, reason, remark: `Staying on one thread: ${reason}.` };
  return {
    threads,
    reason: wanted === "auto"
      ? "so many pay for a network of this size on this machine's cores"
      : "it was asked for",
  };
}
