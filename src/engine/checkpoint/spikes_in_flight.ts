// A population's latest spikes, as a list that says nothing of the ring that holds them.

import { Tape } from "../state/tape.ts";
import type { Group } from "../state/group.ts";
import type { Stateful } from "../state/stateful.ts";

/** More than a ring for the longest delay and a batch. */
const MAX_AGE = 1 << 18;

/** Each spike as its age in steps, its neuron and its count. */
export function spikesInFlight(group: Group): Stateful {
  const { spikes: history, circuit } = group;
  return {
    identity: () => ({}),
    state() {
      const now = circuit.step;
      const list = new Tape(Uint32Array);
      history.scan(Math.max(0, now - history.slots), now, group.range, (step, neuron) => {
        const { items, length } = list;
        if (items[length - 3] === now - step && items[length - 2] === neuron) items[length - 1]++;
        else list.append([now - step, neuron, 1]);
      });
      return { "latest spikes": list.view() };
    },
    stage(saved) {
      const list = saved.array("latest spikes", ["u32"]);
      let oldest = 0;
      for (let at = 0; at < list.length; at += 3) {
        const [age, neuron, count] = [list[at], list[at + 1], list[at + 2]];
        if (
          !(age >= 1 && age <= Math.min(saved.step, MAX_AGE) && neuron < group.size && count >= 1)
        ) {
          saved.refuse("damaged", "has an impossible spike");
        }
        if (count > 1 && !history.counts) {
          saved.refuse("mismatched", "spikes twice in a step there");
        }
        oldest = Math.max(oldest, age);
      }
      history.reserve(oldest);
      return () => {
        const counts = history.counts && circuit.heap.view(history.counts);
        circuit.heap.view(history.bits).fill(0);
        const write = history.writer();
        for (let at = 0; at < list.length; at += 3) {
          const [step, neuron] = [saved.step - list[at], list[at + 1]];
          write(step, neuron);
          if (counts) counts[(step % history.slots) * group.size + neuron] = list[at + 2];
        }
      };
    },
  };
}
