// The network behind the page.

import {
  defineNeuron,
  defineSynapse,
  fixedOutdegree,
  type Method,
  type Network,
  type Population,
  quantity,
  type SpikeRecorder,
  type StateRecorder,
} from "../../../mod.ts";
import type { Frame } from "./messages.ts";
import { assignmentsIn, NETWORK, type Setting, settingsIn, type Sheet } from "./sheet.ts";

/** A mistake in one field. */
export class FieldError extends Error {
  constructor(readonly field: keyof Sheet, message: string) {
    super(message);
  }
}

/** The fields that the library's messages name, by how such a message starts. */
const BLAMED: readonly [RegExp, keyof Sheet][] = [
  [/^equations: /, "equations"],
  [/^threshold: /, "threshold"],
  [/^reset: /, "reset"],
  [/^refractory: /, "refractory"],
  [/^(?=The parameter)/, "parameters"],
  [/^(?=(The|A) delay)/, "delay"],
];

/** Runs `work`, and blames a failure on `field` unless its message names another. */
export function within<Result>(field: keyof Sheet, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { message } = error as Error;
    const [label, blamed] = BLAMED.find(([label]) => label.test(message)) ?? [/^onPre: /, field];
    throw new FieldError(blamed, message.replace(label, ""));
  }
}

const valueOf = ({ value, unit }: Setting) => unit === "" ? value : quantity(value, unit);

/** A sheet's network, with its recorders. */
export class Simulation {
  /** The label of the traced variable, which is the first that has a differential equation. */
  readonly traced: string;
  readonly #cells: Population;
  readonly #spikes: SpikeRecorder;
  readonly #trace: StateRecorder;
  readonly #unit: string;
  #step = 0;

  constructor(readonly net: Network, sheet: Sheet) {
    const parameters = within(
      "parameters",
      () =>
        Object.fromEntries(settingsIn(sheet.parameters).map((each) => [each.name, valueOf(each)])),
    );
    const model = within("equations", () =>
      defineNeuron({
        equations: sheet.equations,
        parameters,
        threshold: sheet.threshold,
        reset: sheet.reset,
        refractory: sheet.refractory.trim() || undefined,
        method: sheet.method as Method,
      }));
    const cells = this.#cells = within("initial", () =>
      net.population(
        model,
        NETWORK.excitatory + NETWORK.inhibitory,
        Object.fromEntries(assignmentsIn(sheet.initial)),
      ));
    const sources = {
      excitatory: cells.slice(0, NETWORK.excitatory),
      inhibitory: cells.slice(NETWORK.excitatory),
    };
    for (const field of ["excitatory", "inhibitory"] as const) {
      within(field, () =>
        net.connect(sources[field], cells, {
          rule: fixedOutdegree(NETWORK.outdegree),
          synapse: defineSynapse({ onPre: sheet[field] }),
          delay: sheet.delay.trim() || undefined,
        }));
    }
    const name = /^\s*d(\w+)\s*\/\s*dt\b/m.exec(sheet.equations)?.[1];
    if (name === undefined) throw new FieldError("equations", "Write a differential equation.");
    const { unit } = cells.get(name);
    this.#unit = `${unit}` === "V" ? "mV" : `${unit}`;
    this.traced = unit.dim.isDimensionless ? name : `${name} (${this.#unit})`;
    this.#spikes = net.recordSpikes(cells);
    this.#trace = net.recordState(cells, name, { indices: [0] });
  }

  /** Changes a parameter of the running network. */
  set(setting: Setting): void {
    within("parameters", () => this.#cells.set({ [setting.name]: valueOf(setting) }));
  }

  /** Runs on, and hands over what was recorded. */
  async advance(steps: number): Promise<Frame> {
    await this.net.run(quantity(steps * NETWORK.dtMs, "ms"));
    const samples = this.#trace.get(this.#trace.variables[0]);
    const frame = {
      firstStep: this.#step,
      spikeSteps: this.#spikes.steps,
      spikeNeurons: this.#spikes.indices,
      trace: new Float64Array(samples.toDecimal(this.#unit || "1").data),
    };
    this.#step += steps;
    this.#spikes.clear();
    this.#trace.clear();
    return frame;
  }
}
