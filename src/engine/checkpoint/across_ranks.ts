// A checkpoint holds the whole of what ranks share out, so it opens on any number of them.

import type { TypedArray } from "../../tensor/internal.ts";
import type { Saved, Stateful } from "../state/stateful.ts";
import type { Synapses } from "../state/synapses.ts";

/** For state whose arrays all have a value for each synapse. */
export function acrossRanks({ share, circuit }: Synapses, part: Stateful): Stateful {
  if (share === undefined) return part;
  const whole = (value: ReturnType<Stateful["state"]>[string]) =>
    typeof value !== "object"
      ? value
      : share.merged(ArrayBuffer.isView(value) ? value as TypedArray : circuit.heap.view(value));
  const own = (saved: Saved): Saved => ({
    step: saved.step,
    has: (name) => saved.has(name),
    number: (name) => saved.number(name),
    integer: (name, least, greatest) => saved.integer(name, least, greatest),
    text: (name) => saved.text(name),
    array: (name, elements) => share.picked(saved.array(name, elements, share.total)),
    bulk(name, elements, length) {
      const values = this.array(name, elements);
      const { element } = saved.bulk(name, elements, share.total);
      return { element, length, copyTo: (target) => target.set(values) };
    },
    allocate: (owner, element, length) => saved.allocate(owner, element, length),
    refuse: (fault, what) => saved.refuse(fault, what),
  });
  return {
    identity: () => part.identity(),
    details: () => part.details?.() ?? {},
    state: () =>
      Object.fromEntries(Object.entries(part.state()).map(([name, value]) => [name, whole(value)])),
    stage: (saved) => part.stage(own(saved)),
  };
}
