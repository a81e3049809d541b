// What the tests of neuron models share.

import assert from "node:assert/strict";
import type { Nest, NodeCollection } from "saltatory/nest";

/** Starts to record a quantity in every step, and gives a function that reads it. */
export function traceOf(nest: Nest, nodes: NodeCollection, name: string): () => number[] {
  const meter = nest.Create("multimeter", { record_from: [name], interval: nest.resolution });
  nest.Connect(meter, nodes);
  return () => Array.from(meter.events[name]);
}

/** Starts to record spikes, and gives a function that reads their times. */
export function spikesOf(nest: Nest, nodes: NodeCollection): () => number[] {
  const recorder = nest.Create("spike_recorder");
  nest.Connect(nodes, recorder);
  return () => Array.from(recorder.events.times);
}

export function assertNear(actual: unknown, expected: number, tolerance: number): void {
  const isNear = Math.abs(actual as number - expected) <= tolerance;
  assert.ok(isNear, `${actual} is not within ${tolerance} of ${expected}`);
}
