// The parts of a network that a GPU cannot run.

import { ir } from "../../../kernels/mod.ts";
import type { Circuit } from "../state/circuit.ts";
import { RegeneratedSynapses } from "../state/regenerated.ts";
import { eventAssignments, type Synapses } from "../state/synapses.ts";
import { refusal } from "./launch.ts";

function obstacleIn(synapses: Synapses): string | undefined {
  const { program } = synapses;
  if (program.continuous.length > 0) return "it transmits a continuous value";
  if (program.dendritic) return "its delay is dendritic";
  if (synapses instanceof RegeneratedSynapses) return "its synapses are regenerated";
  // Some drivers end a long loop without a word.
  const drawsBinomial = ir.containing((expr) =>
    expr.kind === "external" && expr.name === "binomial"
  );
  const formulas = [...eventAssignments(program), ...program.summed].map(({ value }) => value);
  return [...formulas, ...program.system.slopes].some(drawsBinomial)
    ? "it draws binomial()"
    : undefined;
}

/** Refuses the first such part by name. */
export function refuseWhatNeedsCpu({ projections, hold }: Circuit): void {
  if (hold) throw refusal("the nodes of a Nest", "their code is for a CPU only");
  for (const synapses of projections) {
    const obstacle = obstacleIn(synapses);
    if (obstacle) throw refusal(synapses.label, obstacle);
  }
}
