// Synaptic conductances and short-term plasticity, stepped from a script.

import type { NeuronModel } from "../equations/mod.ts";
import {
  alphaKinetics,
  depressionFilter,
  dualExponentialKinetics,
  exponentialKinetics,
  facilitationFilter,
} from "../models/mod.ts";
import { TIME } from "../engine/internal.ts";
import type { Tensor } from "../tensor/internal.ts";
import type { Operand, Quantity } from "../units/internal.ts";
import { ModelDynamics, parametersOf } from "./model_dynamics.ts";
import {
  type GroupOptions,
  type ModelDynamicsOptions,
  sortOptions,
  type SteppingOptions,
} from "./options.ts";
import { entriesOf, fitted, type Size } from "./shapes.ts";

function kinetics(
  owner: string,
  model: NeuronModel,
  options: SteppingOptions,
  variables: string[],
): ModelDynamicsOptions {
  return sortOptions(owner, model, options, { variables, output: "g", weight: "1 mS" });
}

/**
 * A conductance that jumps and decays. `update` takes what arrives: conductances, or spikes, each of
 * which counts for `weight` (by default 1 mS). It gives the new `g`.
 *
 * ```ts
 * import { Expon, LIF } from "saltatory/dynamics";
 *
 * const neurons = new LIF(10);
 * const trace = neurons.alignPre(Expon.desc(10, { tau: "5 ms" }));
 * neurons.initState().update("100 mA", { dt: "0.1 ms" });
 * trace.get("g").toDecimal("mS").data[0]; // 1
 * ```
 */
export class Expon extends ModelDynamics<Quantity<Tensor>> {
  /** By default tau is 8 ms. */
  constructor(size: Size, options: GroupOptions<"tau", "g"> = {}) {
    super(exponentialKinetics, size, kinetics("Expon", exponentialKinetics, options, ["g"]));
  }
}

/** Like {@linkcode Expon}, with the course (t/tau)·e^(−t/tau). A spike reaches `g` a step later. */
export class Alpha extends ModelDynamics<Quantity<Tensor>> {
  /** By default tau is 8 ms. */
  constructor(size: Size, options: GroupOptions<"tau", "g" | "h"> = {}) {
    super(alphaKinetics, size, kinetics("Alpha", alphaKinetics, options, ["g", "h"]));
  }
}

/** Like {@linkcode Expon}, with a rise and a decay, and a peak equal to what arrived. */
export class DualExpon extends ModelDynamics<Quantity<Tensor>> {
  /** By default tau_rise is 1 ms and tau_decay 10 ms. They must differ. */
  constructor(
    size: Size,
    options: GroupOptions<"tau_rise" | "tau_decay", "g_rise" | "g_decay"> = {},
  ) {
    super(
      dualExponentialKinetics,
      size,
      kinetics("DualExpon", dualExponentialKinetics, options, ["g_rise", "g_decay"]),
    );
    this.#checkTimes({});
  }

  /** Sets variables and parameters. The time constants must still differ. */
  override set(values: Readonly<Record<string, Operand>>): this {
    this.#checkTimes(Object.fromEntries(entriesOf("What is set", values)));
    return super.set(values);
  }

  /** Takes one step, unless learning has made the time constants equal. */
  protected override advance(input: Operand | undefined, dt: Quantity<number>): Quantity<Tensor> {
    if (parametersOf(this).learnt.size > 0) this.#checkTimes({});
    return super.advance(input, dt);
  }

  #checkTimes(changes: Readonly<Record<string, Operand>>): void {
    const [rise, decay] = ["tau_rise", "tau_decay"].map((name) =>
      fitted(`The parameter "${name}"`, changes[name] ?? this.get(name), TIME, this.varshape)
    );
    if (rise.sub(decay).data.includes(0)) {
      throw new RangeError("tau_rise and tau_decay must differ. For equal ones, use Alpha.");
    }
  }
}

/** Short-term depression. `update` takes spikes, and gives each times `x`: a first one passes whole. */
export class STD extends ModelDynamics<Quantity<Tensor>> {
  /** One element for each source. By default tau is 200 ms and U 0.07. */
  constructor(size: Size, options: GroupOptions<"tau" | "U", "x"> = {}) {
    const fixed = { variables: ["x"], output: "released" };
    super(depressionFilter, size, sortOptions("STD", depressionFilter, options, fixed));
  }

  /** `g` times `x` as it is now, after the last spike's use. */
  filter(g: Operand): Quantity<Tensor> {
    return this.get("x").mul(g) as Quantity<Tensor>;
  }
}

/** Short-term facilitation and depression. `update` takes spikes, and gives each times `u·x`. */
export class STP extends ModelDynamics<Quantity<Tensor>> {
  /** One element for each source. By default U is 0.15, tau_f 1500 ms and tau_d 200 ms. */
  constructor(size: Size, options: GroupOptions<"U" | "tau_f" | "tau_d", "x" | "u"> = {}) {
    const fixed = { variables: ["x", "u"], output: "released" };
    super(facilitationFilter, size, sortOptions("STP", facilitationFilter, options, fixed));
  }

  /** `g` times `u·x` as they are now, after the last spike's use. */
  filter(g: Operand): Quantity<Tensor> {
    return this.get("u").mul(this.get("x")).mul(g) as Quantity<Tensor>;
  }
}
