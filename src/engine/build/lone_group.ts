// The review of precision for a model that is stepped outside any network.

import { ir } from "../../../kernels/mod.ts";
import type { NeuronProgram } from "../../equations/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { SI } from "../../units/internal.ts";
import { Circuit } from "../state/circuit.ts";
import type { Extent } from "../state/extent.ts";
import { Group } from "../state/group.ts";
import { assign } from "../values/assign.ts";
import { PrecisionReview } from "../precision/review.ts";
import { USE_F64, Warnings } from "../precision/warnings.ts";

/** A model in SI, as it is about to be stepped. */
export interface LoneGroup {
  readonly program: NeuronProgram;
  readonly label: string;
  readonly dt: number;
  /** The values of its variables and parameters. */
  readonly extents: ReadonlyMap<string, Extent>;
  /** The variables that take inputs. */
  readonly driven: readonly string[];
}

/** The warning that names the variables for which f32 is not safe, if there are any. */
export function doubtAboutF32(lone: LoneGroup): string | undefined {
  const circuit = new Circuit({ dt: lone.dt, seed: 0, precision: "f32", system: SI });
  // One neuron has the least of every value, and one the greatest.
  const group = new Group(circuit, lone.program, 2, {}, lone.label);
  circuit.groups.push(group);
  const settings = [...lone.extents].map(([name, [least, greatest]]) => {
    const setting = least === greatest ? least : new Tensor(Float64Array.of(least, greatest));
    return [group.variable(name), setting] as const;
  });
  const { range } = group;
  assign({ store: group, range }, new Map(settings));
  const [value, key] = [ir.constant("f64", 0), circuit.keyFor("drive", 0)];
  for (const variable of lone.driven) {
    circuit.drives.push({ group, range, variable, value, key, kind: "current" });
  }
  const warnings = new Warnings(USE_F64, () => {});
  new PrecisionReview(circuit, warnings).update();
  return warnings.messages[0];
}
