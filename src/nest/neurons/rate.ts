// Rate neurons (Hahne et al. 2017), with noise in their input or in their output. The linear part is
// integrated exactly, and the input is constant during a step.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { notNegative, positive } from "../schema/complaints.ts";
import type { Declarations, Status } from "../schema/declarations.ts";
import type { NestNeuron } from "./neuron_model.ts";

/** A gain function of `x`. Each of its parameters is written with `suffix` after its name. */
export type Gain = (x: string, suffix?: string) => string;

/**
 * A neuron that continuous connections start and end at. They read `output`, its rate at the start
 * of a step, or `last_output` and `has_output`, which the step before has left. They add to `rates`,
 * or to `rates_in` where `mult_coupling` keeps negative weights apart.
 */
export interface RateNeuron<
  Parameters extends Declarations = Declarations,
  States extends Declarations = Declarations,
> extends NestNeuron<Parameters, States> {
  readonly gain: Gain;
}

/** What multiplies the excitatory and the inhibitory input at a rate, with `mult_coupling`. */
type Coupling = (rate: string) => readonly [string, string];

const UNIT_COUPLING: Coupling = () => ["1", "1"];

/** `step` are statements that advance `rate`, and read the whole input as `drive`. */
function define(gain: Gain, coupling: Coupling, output: string, step: string): NeuronDefinition {
  const [excitatory, inhibitory] = coupling("output");
  const summed = (x: string): string => `where(linear_summation > 0, ${gain(x)}, ${x})`;
  return {
    equations: `
      rate : 1
      noise : 1
      output = ${output} : 1
      last_output : 1
      has_output : 1
      rates : 1 (input)
      rates_in : 1 (input)
      apart = ${excitatory} * ${summed("rates")} + ${inhibitory} * ${summed("rates_in")} : 1
      drive = where(mult_coupling > 0, apart, ${summed("(rates + rates_in)")}) : 1`,
    order: ["integrate", { run: `${step}\nhas_output = 1` }, "threshold", "reset", "deliver"],
  };
}

const COMMON = {
  tau: [10, "ms"],
  mu: 0,
  sigma: 1,
  linear_summation: true,
  mult_coupling: false,
} as const;

const SHARED = {
  aliases: { mean: "mu", std: "sigma" },
  port: () => undefined,
  checkChange(_: unknown, { given }: { given: ReadonlySet<string> }) {
    const name = ["noise", "noisy_rate"].find((each) => given.has(each));
    return name && `${name} is read-only`;
  },
};

const INPUT_NOISE = { ...COMMON, lambda: 1, rectify_output: false, rectify_rate: 0 } as const;
const STATES = { rate: 0, noise: 0 } as const;

const NOISY_STEP = `
  noise = sigma*randn()
  decay = -lambda*dt/tau
  next = exp(decay)*rate + dt/tau*exprel(decay) * (mu + drive) + sqrt(dt/tau*exprel(2*decay))*noise
  rate = where(rectify_output > 0, max(next, rectify_rate), next)
  last_output = rate`;

/** τ dX = (−λX + μ + input) dt + √τ σ dW. */
function withInputNoise<Parameters extends typeof INPUT_NOISE>(
  parameters: Parameters,
  gain: Gain,
  coupling = UNIT_COUPLING,
): RateNeuron<Parameters, typeof STATES> {
  return {
    ...SHARED,
    parameters,
    states: STATES,
    gain,
    define: () => define(gain, coupling, "rate", NOISY_STEP),
    recordables: () => ["noise", "rate"],
    check(all) {
      const status = all as unknown as Status<typeof INPUT_NOISE>;
      return positive(status, "tau") ?? notNegative(status, "lambda", "sigma", "rectify_rate");
    },
  };
}

const LINEAR = { g: 1, g_ex: 1, g_in: 1, theta_ex: 0, theta_in: 0 } as const;
const linearGain: Gain = (x, own = "") => `g${own} * ${x}`;
const linearCoupling: Coupling = (
  rate,
) => [`g_ex*(theta_ex - ${rate})`, `g_in*(theta_in + ${rate})`];

const LIN_IPN = { ...INPUT_NOISE, ...LINEAR } as const;

/** The gain g·x, with noise in the input. */
export const lin_rate_ipn: RateNeuron<typeof LIN_IPN, typeof STATES> = withInputNoise(
  LIN_IPN,
  linearGain,
  linearCoupling,
);

const TANH = { ...INPUT_NOISE, g: 1, theta: 0 } as const;

/** The gain tanh(g·(x − θ)), with noise in the input. */
export const tanh_rate_ipn: RateNeuron<typeof TANH, typeof STATES> = withInputNoise(
  TANH,
  (x, own = "") => `tanh(g${own} * (${x} - theta${own}))`,
);

const SIGMOID = { ...TANH, beta: 1 } as const;

/** The gain g / (1 + exp(−β·(x − θ))), with noise in the input. */
export const sigmoid_rate_ipn: RateNeuron<typeof SIGMOID, typeof STATES> = withInputNoise(
  SIGMOID,
  (x, own = "") => `g${own} / (1 + exp(-beta${own} * (${x} - theta${own})))`,
);

const THRESHOLD_LIN = { ...TANH, alpha: Infinity as number } as const;

/** The gain g·(x − θ), held from 0 to α, with noise in the input. */
export const threshold_lin_rate_ipn: RateNeuron<typeof THRESHOLD_LIN, typeof STATES> =
  withInputNoise(
    THRESHOLD_LIN,
    (x, own = "") => `min(max(g${own} * (${x} - theta${own}), 0), alpha${own})`,
  );

const LIN_OPN = { ...COMMON, ...LINEAR } as const;
const OUTPUT_STATES = { ...STATES, noisy_rate: 0 } as const;

// Connections read a step's noise before the step is run, so it is drawn in the step before.
const CLEAN_STEP = `
  noise = sigma*draw
  noisy_rate = output
  last_output = output
  rate = exp(-dt/tau)*rate - expm1(-dt/tau) * (mu + drive)
  draw = randn()`;

/** τ dX/dt = −X + μ + g·input. Its targets get `noisy_rate`, which is X + √(τ/dt)·σ·N(0, 1). */
export const lin_rate_opn: RateNeuron<typeof LIN_OPN, typeof OUTPUT_STATES> = {
  ...SHARED,
  parameters: LIN_OPN,
  states: OUTPUT_STATES,
  gain: linearGain,
  define() {
    const neuron = define(linearGain, linearCoupling, "rate + sqrt(tau/dt)*sigma*draw", CLEAN_STEP);
    return { ...neuron, equations: `${neuron.equations}\ndraw : 1\nnoisy_rate : 1` };
  },
  drawn: { draw: "randn()" },
  recordables: () => ["noise", "noisy_rate", "rate"],
  check: (status) => positive(status, "tau") ?? notNegative(status, "sigma"),
};
