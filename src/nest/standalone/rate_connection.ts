// One instantaneous rate connection, outside any network.

import { checkOptions } from "../../../kernels/internal.ts";
import { NO_DELAY } from "../synapses/synapse_model.ts";
import { entryOf, numbersOf, type Numeric, scalarOf, wholeOf } from "./arguments.ts";

/** The values of a {@link rate_connection_instantaneous}. `delay` is always 1, and has no effect. */
export interface RateConnectionStatus {
  /** The factor on the rate. */
  readonly weight: number;
  /** There only because NEST shows it. */
  readonly delay: 1;
  /** It has no delay. */
  readonly has_delay: false;
  /** It takes part in waveform relaxation. */
  readonly supports_wfr: true;
}

/** A rate on its way. The target adds `weight` times `rate` times `multiplicity`. */
export interface RateEvent<Rate = number> {
  /** The source's rate. */
  readonly rate: Rate;
  /** The connection's weight. */
  readonly weight: number;
  /** The steps until it acts. */
  readonly delay_steps: number;
  /** A further factor. */
  readonly multiplicity: number;
}

const NAME = "rate_connection_instantaneous";

function refuseDelay(): never {
  throw new TypeError(`${NAME} ${NO_DELAY}`);
}

function coefficientsOf(value: Numeric): number[] {
  const coefficients = numbersOf("The coefficients", value);
  if (coefficients.length > 0) return coefficients;
  throw new RangeError("The coefficient array must not be empty.");
}

/**
 * A connection that carries a rate without delay, for a script to drive by hand.
 *
 * ```ts
 * import { rate_connection_instantaneous } from "saltatory/nest";
 *
 * const connection = new rate_connection_instantaneous({ weight: 2 });
 * console.log(connection.toRateEvent(5)); // { rate: 5, weight: 2, delay_steps: 0, multiplicity: 1 }
 * ```
 */
export class rate_connection_instantaneous {
  /** It has no delay. */
  static readonly HAS_DELAY: boolean = false;
  /** It takes part in waveform relaxation. */
  static readonly SUPPORTS_WFR: boolean = true;

  /** The label that it was given. */
  readonly name: string | undefined;
  #weight = 1;

  /** A connection whose weight is 1 by default. */
  constructor(options: { readonly weight?: Numeric; readonly name?: string } = {}) {
    const { name, ...status } = options;
    this.name = name;
    this.setStatus(status);
  }

  /** The factor on the rate. */
  get weight(): number {
    return this.#weight;
  }

  /** Sets the factor on the rate. */
  set weight(weight: Numeric) {
    this.setWeight(weight);
  }

  /** Always 1, as NEST shows it. It has no effect. */
  get delay(): 1 {
    return 1;
  }

  /** What the connection model can do. */
  get properties(): Pick<RateConnectionStatus, "has_delay" | "supports_wfr"> {
    return { has_delay: false, supports_wfr: true };
  }

  /** All its values. */
  getStatus(): RateConnectionStatus {
    return { weight: this.#weight, delay: this.delay, ...this.properties };
  }

  /** Sets the weight. A delay is refused, and the weight then stays. */
  setStatus(status: { readonly weight?: Numeric }): void {
    if (["delay", "delay_steps", "delaySteps"].some((name) => name in Object(status))) {
      refuseDelay();
    }
    checkOptions(NAME, status, ["weight"]);
    if (status.weight !== undefined) this.setWeight(status.weight);
  }

  /** All its values. */
  get(key?: "status"): RateConnectionStatus;
  /** One of its values. */
  get<Key extends keyof RateConnectionStatus>(key: Key): RateConnectionStatus[Key];
  get(key: string = "status"): unknown {
    return key === "status" ? this.getStatus() : entryOf(NAME, this.getStatus(), key);
  }

  /** Sets the weight. */
  setWeight(weight: Numeric): void {
    this.#weight = scalarOf("weight", weight);
  }

  /** Always refused. */
  setDelay(_delay: unknown): never {
    refuseDelay();
  }

  /** Always refused. */
  setDelaySteps(_delaySteps: unknown): never {
    refuseDelay();
  }

  /** What a round of waveform relaxation sends: the rate at each step of the interval. */
  prepareSecondaryEvent(coefficients: Numeric): { coeffarray: number[]; weight: number } {
    return { coeffarray: coefficientsOf(coefficients), weight: this.#weight };
  }

  /** The event of one rate, or of a flat list of several. `delaySteps` can only be 0. */
  toRateEvent(
    rate: Numeric,
    options: { readonly multiplicity?: Numeric; readonly delaySteps?: Numeric } = {},
  ): RateEvent<number | number[]> {
    checkOptions("toRateEvent", options, ["multiplicity", "delaySteps"]);
    if (wholeOf("delaySteps", options.delaySteps ?? 0) !== 0) {
      throw new RangeError(`delaySteps must be 0 for ${NAME}.`);
    }
    const rates = numbersOf("The rate", rate);
    return this.#event(rates.length === 1 ? rates[0] : rates, 0, options.multiplicity);
  }

  /** An event for each coefficient, one step after the other from `firstDelaySteps` (0) on. */
  coeffarrayToStepEvents(
    coefficients: Numeric,
    options: { readonly firstDelaySteps?: Numeric; readonly multiplicity?: Numeric } = {},
  ): RateEvent[] {
    checkOptions("coeffarrayToStepEvents", options, ["firstDelaySteps", "multiplicity"]);
    const first = wholeOf("firstDelaySteps", options.firstDelaySteps ?? 0, 0);
    return coefficientsOf(coefficients).map((rate, lag) =>
      this.#event(rate, first + lag, options.multiplicity)
    );
  }

  #event<Rate>(rate: Rate, delay_steps: number, multiplicity: Numeric = 1): RateEvent<Rate> {
    return {
      rate,
      weight: this.#weight,
      delay_steps,
      multiplicity: scalarOf("multiplicity", multiplicity),
    };
  }
}
