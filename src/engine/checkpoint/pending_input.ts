// What is on its way to a population's inputs, with a row for each coming step.

import type { Group } from "../state/group.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { State, Stateful } from "../state/stateful.ts";
import { STATELESS } from "./parts.ts";

/** More than a ring for the longest delay. */
const MAX_STEPS = 1 << 18;

function nameOf({ variable, apart }: Pick<InputRing, "variable" | "apart">): string {
  return apart ? `${variable} apart` : variable;
}

/** Which inputs have a ring depends on the weights so far, so rings go by their variable. */
export function pendingInput(group: Group): Stateful {
  const { circuit, size, rings } = group;
  return {
    ...STATELESS,
    state() {
      const state: State = {};
      for (const ring of rings) {
        const kind = ring.sums.element === "f32" ? Float32Array : Float64Array;
        const bytes = ring.slots * size * kind.BYTES_PER_ELEMENT;
        circuit.heap.requireOfMachine(bytes, `Saving the input on its way to ${group.label}`);
        const sums = new kind(ring.slots * size);
        for (let ahead = 0; ahead < ring.slots; ahead++) {
          sums.set(ring.row(circuit.step + ahead), ahead * size);
          circuit.spread?.complete(group, sums.subarray(ahead * size, (ahead + 1) * size));
        }
        state[`pending steps ${nameOf(ring)}`] = ring.slots;
        state[`pending ${nameOf(ring)}`] = sums;
      }
      return state;
    },
    stage(saved) {
      const present = [...group.program.variables.keys()]
        .flatMap((variable) => [false, true].map((apart) => ({ variable, apart })))
        .filter((ring) => saved.has(`pending ${nameOf(ring)}`));
      const pending = present.map(({ variable, apart }) => {
        const name = nameOf({ variable, apart });
        const steps = saved.integer(`pending steps ${name}`, 1, MAX_STEPS);
        const sums = saved.array(`pending ${name}`, ["f32", "f64"], steps * size);
        const ring = group.ring(variable, apart);
        ring.reserve(steps - 1);
        // The variable may be about to move to f64. The next plan gives the ring the same type.
        if (sums instanceof Float64Array) ring.reserve(0, "f64");
        return { steps, sums, ring };
      });
      return () => {
        for (const ring of rings) circuit.heap.view(ring.sums).fill(0);
        for (const { steps, sums, ring } of pending) {
          for (let ahead = 0; ahead < steps; ahead++) {
            ring.row(saved.step + ahead).set(sums.subarray(ahead * size, (ahead + 1) * size));
          }
        }
      };
    },
  };
}
