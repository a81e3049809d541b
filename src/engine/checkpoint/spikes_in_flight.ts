// A population's latest spikes, as a list that says nothing of the ring that holds them.

import { scanEvents } from "../lowering/spike_reader.ts";
import type { Channel } from "../state/channel.ts";
import type { Stateful } from "../state/stateful.ts";
import { Tape } from "../state/tape.ts";

/** More than a ring for the longest delay and a batch. */
const MAX_AGE = 1 << 18;

/** Each spike as its age in steps, its neuron and its count. */
export function spikesInFlight(channel: Channel): Stateful {
  const { owner: group, owner: { circuit } } = channel;
  const key = `latest ${channel.name}`;
  return {
    identity: () => ({}),
    state() {
      const now = circuit.step;
      const list = new Tape(Uint32Array);
      scanEvents(channel, Math.max(0, now - channel.slots), now, group.range, (step, neuron) => {
        const { items, length } = list;
        if (items[length - 3] === now - step && items[length - 2] === neuron) items[length - 1]++;
        else list.append([now - step, neuron, 1]);
      });
      return { [key]: list.view() };
    },
    stage(saved) {
      const list = saved.array(key, ["u32"]);
      let oldest = 0;
      for (let at = 0; at < list.length; at += 3) {
        const [age, neuron, count] = [list[at], list[at + 1], list[at + 2]];
        if (
          !(age >= 1 && age <= Math.min(saved.step, MAX_AGE) && neuron < group.size && count >= 1)
        ) {
          saved.refuse("damaged", "has an impossible spike");
        }
        if (count > 1 && !channel.counts) {
          saved.refuse("mismatched", "spikes twice in a step there");
        }
        oldest = Math.max(oldest, age);
      }
      channel.reserve(oldest);
      return () => {
        const counts = channel.counts && circuit.heap.view(channel.counts);
        circuit.heap.view(channel.bits).fill(0);
        const write = channel.writer();
        for (let at = 0; at < list.length; at += 3) {
          const [step, neuron] = [saved.step - list[at], list[at + 1]];
          write(step, neuron);
          if (counts) counts[(step % channel.slots) * group.size + neuron] = list[at + 2];
        }
      };
    },
  };
}
