// One Hill-Tononi synapse, outside any network. It evaluates the simulated model's own statements.

import { ir } from "../../../kernels/mod.ts";
import { checkOptions } from "../../../kernels/internal.ts";
import { type DendriticRule, referenceOf, synapseProgram } from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import { defaultsOf } from "../schema/declarations.ts";
import { inertProgram } from "../devices/inert.ts";
import { ht_synapse as MODEL } from "../synapses/short_term.ts";
import { modelOf } from "../synapses/synapse_model.ts";
import {
  entryOf,
  type Milliseconds,
  numbersOf,
  type Numeric,
  scalarOf,
  wholeOf,
} from "./arguments.ts";

/** What can be set on an {@link ht_synapse}. */
export interface HtSynapseParameters {
  /** The weight when the pool is full. The default is 1. */
  readonly weight?: Numeric;
  /** The delay in steps, at least 1. */
  readonly delay_steps?: Numeric;
  /** The same as `delay_steps`. */
  readonly delay?: Numeric;
  /** The pool's time constant of recovery. The default is 500 ms. */
  readonly tau_P?: Milliseconds;
  /** The part of the pool that a spike uses. The default is 0.125. */
  readonly delta_P?: Numeric;
  /** How full the pool is, from 0 to 1. */
  readonly P?: Numeric;
  /** The time of the latest spike. */
  readonly t_last_spike_ms?: Milliseconds;
}

/** What NEST's connection model can do. */
export interface HtSynapseProperties {
  /** It has a delay. */
  readonly has_delay: true;
  /** It takes no part in waveform relaxation. */
  readonly supports_wfr: false;
  /** It carries spikes. */
  readonly is_primary: true;
  /** NEST has a compact variant of it. */
  readonly supports_hpc: true;
  /** NEST has a labelled variant of it. */
  readonly supports_lbl: true;
}

/** The values of an {@link ht_synapse}. `size_of` is the bytes that its numbers take. */
export type HtSynapseStatus =
  & Record<keyof HtSynapseParameters | "size_of", number>
  & HtSynapseProperties;

/** How a spike is sent. */
export interface SendOptions {
  /** The target's port. The default is 0. */
  readonly receptorType?: Numeric;
  /** A factor on the weight, at least 0. The default is 1. */
  readonly multiplicity?: Numeric;
  /** A delay in place of the synapse's own. */
  readonly delaySteps?: Numeric;
}

/** A spike that has passed. `P_send` and `P_post` are the pool before and after it was used. */
export type HtSpikeEvent = Record<
  | "weight"
  | "delay_steps"
  | "delay"
  | "receptor_type"
  | "multiplicity"
  | "t_spike_ms"
  | "P_send"
  | "P_post",
  number
>;

type State = Record<
  "weight" | "tau_P" | "delta_P" | "P" | "delay_steps" | "t_last_spike_ms",
  number
>;

const NAMES = ["weight", "delay_steps", "delay", "tau_P", "delta_P", "P", "t_last_spike_ms"];
const STAGES = { recover: 0, send: 1, deplete: 2 };

let passage: DendriticRule["passage"] | undefined;

/** Runs one stage of the model's rule on `state`, and gives what it sends. */
function runStage(stage: keyof typeof STAGES, state: Record<string, number>, elapsed = 0): number {
  const nameOf = (symbol: ir.Expr) => (referenceOf(symbol) as { name: string } | undefined)?.name;
  const evaluate = (expr: ir.Expr): number => {
    const known = ir.rewriter((part) => {
      const name = nameOf(part);
      return name === undefined ? undefined : ir.constant("f64", state[name] ?? elapsed);
    });
    return (known(expr) as ir.Constant).value;
  };
  const sides = { pre: inertProgram(), post: inertProgram() };
  passage ??= synapseProgram(modelOf(MODEL), sides, NEST_UNITS).dendritic!.passage;
  const step = passage[STAGES[stage]];
  if ("when" in step) return evaluate(step.value);
  state[nameOf(step.target)!] = evaluate(step.value);
  return 0;
}

/**
 * A depressing synapse (Hill and Tononi 2005) that a script drives by hand. A call that fails changes
 * nothing.
 *
 * ```ts
 * import { ht_synapse } from "saltatory/nest";
 *
 * const synapse = new ht_synapse({ weight: 2.5, tau_P: 300, delta_P: 0.2 });
 * console.log(synapse.simulateSpikeTrain([10, 20]).map(({ weight }) => weight)); // 2.5, 2.016…
 * ```
 */
export class ht_synapse {
  /** It has a delay. */
  static readonly HAS_DELAY: boolean = true;
  /** It takes no part in waveform relaxation. */
  static readonly SUPPORTS_WFR: boolean = false;
  /** It carries spikes. */
  static readonly IS_PRIMARY: boolean = true;
  /** NEST has a compact variant of it. */
  static readonly SUPPORTS_HPC: boolean = true;
  /** NEST has a labelled variant of it. */
  static readonly SUPPORTS_LBL: boolean = true;

  /** The label that it was given. */
  readonly name: string | undefined;
  /** The weight when the pool is full. */
  declare weight: number;
  /** The delay in steps. */
  declare delay_steps: number;
  /** The pool's time constant of recovery, in ms. */
  declare tau_P: number;
  /** The part of the pool that a spike uses. */
  declare delta_P: number;
  /** How full the pool is. */
  declare P: number;
  /** The time of the latest spike, in ms. */
  declare t_last_spike_ms: number;
  #state: State = {
    ...defaultsOf({ ...MODEL.parameters, ...MODEL.states }),
    delay_steps: 1,
    t_last_spike_ms: 0,
  };

  /** A synapse with a full pool, unless `P` is given. `delaySteps` is `delay_steps`. */
  constructor(
    options: HtSynapseParameters & { readonly delaySteps?: Numeric; readonly name?: string } = {},
  ) {
    checkOptions("ht_synapse", options, [...NAMES, "delaySteps", "name"]);
    const { name, delaySteps, ...parameters } = options;
    this.name = name;
    this.setStatus({ delay_steps: delaySteps, ...parameters });
  }

  static {
    for (const name of NAMES) {
      Object.defineProperty(this.prototype, name, {
        get(this: ht_synapse) {
          return this.get(name as keyof HtSynapseParameters);
        },
        set(this: ht_synapse, value: Numeric) {
          this.setStatus({ [name]: value });
        },
      });
    }
  }

  /** What the connection model can do. */
  get properties(): HtSynapseProperties {
    return {
      has_delay: true,
      supports_wfr: false,
      is_primary: true,
      supports_hpc: true,
      supports_lbl: true,
    };
  }

  /** All its values. */
  getStatus(): HtSynapseStatus {
    const state = this.#state;
    const size_of = Float64Array.BYTES_PER_ELEMENT * Object.keys(state).length;
    return { ...state, delay: state.delay_steps, size_of, ...this.properties };
  }

  /** Sets parameters and state. The entries that only `getStatus` has are passed over. */
  setStatus(status: HtSynapseParameters): void {
    checkOptions("ht_synapse", status, Object.keys(this.getStatus()));
    const next = { ...this.#state };
    const delays = (["delay", "delay_steps"] as const).flatMap((name) =>
      status[name] === undefined ? [] : [wholeOf(name, status[name], 1)]
    );
    if (new Set(delays).size > 1) {
      throw new RangeError("delay and delay_steps must be equal if both are given.");
    }
    next.delay_steps = delays[0] ?? next.delay_steps;
    for (const name of ["weight", "tau_P", "delta_P", "P", "t_last_spike_ms"] as const) {
      const unit = name === "tau_P" || name === "t_last_spike_ms" ? "ms" : undefined;
      if (status[name] !== undefined) next[name] = scalarOf(name, status[name], unit);
    }
    // Recovering backwards in time may have left the pool outside its range.
    const complaint = MODEL.check!({ ...next, P: status.P === undefined ? 1 : next.P });
    if (complaint) throw new RangeError(`${complaint}.`);
    this.#state = next;
  }

  /** All its values. */
  get(key?: "status"): HtSynapseStatus;
  /** One of its values. */
  get<Key extends keyof HtSynapseStatus>(key: Key): HtSynapseStatus[Key];
  get(key: string = "status"): unknown {
    return key === "status" ? this.getStatus() : entryOf("ht_synapse", this.getStatus(), key);
  }

  /** Sets the weight. */
  setWeight(weight: Numeric): void {
    this.#state.weight = scalarOf("weight", weight);
  }

  /** Sets the delay, in steps. */
  setDelay(delay: Numeric): void {
    this.#state.delay_steps = wholeOf("delay", delay, 1);
  }

  /** The same as `setDelay`. */
  setDelaySteps(delaySteps: Numeric): void {
    this.#state.delay_steps = wholeOf("delay_steps", delaySteps, 1);
  }

  /** Starts again, by default with a full pool at time 0. */
  resetState(state: Pick<HtSynapseParameters, "P" | "t_last_spike_ms"> = {}): void {
    checkOptions("resetState", state, ["P", "t_last_spike_ms"]);
    this.setStatus({ P: state.P ?? 1, t_last_spike_ms: state.t_last_spike_ms ?? 0 });
  }

  /** Lets the pool recover from the latest spike to a time, and gives it. That spike's time stays. */
  recoverPool(time: Milliseconds): number {
    runStage(
      "recover",
      this.#state,
      scalarOf("t_spike_ms", time, "ms") - this.#state.t_last_spike_ms,
    );
    return this.#state.P;
  }

  /** Passes a spike: the pool recovers, scales the weight, and is then used. */
  send(time: Milliseconds, options: SendOptions = {}): HtSpikeEvent {
    return this.simulateSpikeTrain([scalarOf("t_spike_ms", time, "ms")], options)[0];
  }

  /** The same as `send`. */
  toSpikeEvent(time: Milliseconds, options?: SendOptions): HtSpikeEvent {
    return this.send(time, options);
  }

  /** Passes spikes in the order of their list. */
  simulateSpikeTrain(times: Milliseconds, options: SendOptions = {}): HtSpikeEvent[] {
    checkOptions("send", options, ["receptorType", "multiplicity", "delaySteps"]);
    const state = this.#state;
    const receptor_type = wholeOf("receptorType", options.receptorType ?? 0, 0);
    const delay = wholeOf("delaySteps", options.delaySteps ?? state.delay_steps, 1);
    const multiplicity = scalarOf("multiplicity", options.multiplicity ?? 1);
    if (multiplicity < 0) {
      throw new RangeError(`multiplicity must be at least 0, found ${multiplicity}.`);
    }
    const checked = numbersOf("The spike times", times, "ms").map((time) =>
      scalarOf("t_spike_ms", time)
    );
    return checked.map((t_spike_ms) => {
      const P_send = this.recoverPool(t_spike_ms);
      const weight = runStage("send", state) * multiplicity;
      runStage("deplete", state);
      state.t_last_spike_ms = t_spike_ms;
      return {
        weight,
        delay_steps: delay,
        delay,
        receptor_type,
        multiplicity,
        t_spike_ms,
        P_send,
        P_post: state.P,
      };
    });
  }
}
