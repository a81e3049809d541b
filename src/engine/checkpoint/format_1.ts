// Brings the parts of a checkpoint of format 1 into today's form.

import type { Circuit } from "../state/circuit.ts";
import { archiveName } from "./archives.ts";
import type { PartRead } from "./container.ts";
import { storeIdentity } from "./stores.ts";

/** Format 1 lists these among the variables of each of NEST's synapse models. */
const CIRCUMSTANCES = "Kminus Kminus_nearest Kminus_triplet count elapsed is_first posts".split(
  " ",
);

/** Format 1 numbers the archives and the currents of noise generators, as "process 0" and so on. */
function placeProcesses(parts: Map<string, PartRead>, { projections }: Circuit): void {
  const noisy = projections.flatMap(({ feed }, at) =>
    feed?.kind === "noise" ? `projection ${at}` : []
  );
  for (const [name, part] of [...parts].filter(([name]) => name.startsWith("process "))) {
    const { kind, population } = part.identity;
    const owner = kind === "archive" ? undefined : parts.get(noisy.shift() ?? "");
    if (kind === "archive") parts.set(archiveName(population as number, 0), part);
    else if (owner === undefined) continue;
    else for (const [key, value] of part.values) owner.values.set(key, value);
    parts.delete(name);
  }
}

/** Format 1 has no text of NEST's synapse models. It knows them by their names, in other parts. */
function renameNestSynapses(parts: Map<string, PartRead>, { projections }: Circuit): void {
  projections.forEach((synapses, at) => {
    const identity = parts.get(`projection ${at}`)?.identity;
    const names = String(identity?.["list of variables"]).split(", ");
    if (identity === undefined || !CIRCUMSTANCES.every((name) => names.includes(name))) return;
    identity["list of variables"] = names.filter((name) => !CIRCUMSTANCES.includes(name)).join(
      ", ",
    );
    identity.equations = storeIdentity(synapses).equations;
    for (const detail of ["equations or statements", "units of parameters"]) {
      delete identity[detail];
    }
  });
}

/** Changes the parts in place. What does not fit the circuit is left for the usual refusals. */
export function upgradeFormat1(parts: Map<string, PartRead>, circuit: Circuit, kind: string): void {
  placeProcesses(parts, circuit);
  if (kind === "Nest") renameNestSynapses(parts, circuit);
}
