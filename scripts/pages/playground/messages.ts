// What the page and its worker tell each other. Each request gets exactly one answer.

import type { Setting, Sheet } from "./sheet.ts";

/** From the page. */
export type Request =
  | { readonly kind: "build"; readonly sheet: Sheet }
  | { readonly kind: "set"; readonly setting: Setting }
  | { readonly kind: "advance"; readonly steps: number };

/** What happened in some steps. */
export interface Frame {
  readonly firstStep: number;
  readonly spikeSteps: Uint32Array;
  readonly spikeNeurons: Uint32Array;
  /** The traced variable of the first neuron, in each step. */
  readonly trace: Float64Array;
}

/** From the worker. A refusal names the field that is at fault. */
export type Answer =
  | { readonly kind: "built"; readonly traced: string; readonly backend: string }
  | { readonly kind: "set" }
  | { readonly kind: "advanced"; readonly frame: Frame }
  | { readonly kind: "refused"; readonly field: keyof Sheet; readonly message: string };
