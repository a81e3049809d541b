// Methods for dx = f·dt + Σ g·dW.

import * as ir from "../../../kernels/ir/mod.ts";
import { add, div, type Expr, mul, sqrt, sub } from "../../../kernels/ir/mod.ts";
import { isTime, referenceOf } from "../symbols.ts";
import { displaced } from "./explicit.ts";
import { linearIn, zeroing } from "./linearity.ts";
import { type Derivative, firstObjection, type Integrator, type Objection } from "./problem.ts";

/** f·dt. */
function drift({ slope, noises }: Derivative, dt: Expr): Expr {
  return mul(dt, zeroing(noises)(slope));
}

/** The factor g of each noise. */
function amplitudes({ slope, noises }: Derivative): Expr[] {
  return noises.map((noise) => ir.differentiator(noise)(slope));
}

/** Σ g·dW, where dW is √dt times a standard normal number. */
function diffusion(derivative: Derivative, dt: Expr): Expr {
  return add(0, ...amplitudes(derivative).map((g, k) => mul(g, sqrt(dt), derivative.noises[k])));
}

function objection(derivatives: readonly Derivative[]): Objection | undefined {
  return firstObjection(
    derivatives,
    ({ slope, noises }) => !linearIn(noises)(slope) && "is not linear in its noise",
  );
}

/** Whether the strength of some noise depends on the states or on time. */
export function hasMultiplicativeNoise(derivatives: readonly Derivative[]): boolean {
  const states = new Set<Expr>(derivatives.map(({ state }) => state));
  const varies = ir.containing((expr) => states.has(expr) || isTime(referenceOf(expr)));
  return derivatives.flatMap(amplitudes).some(varies);
}

/** Forward Euler, and with noise Euler–Maruyama, which reads it in Itô's sense. */
export const euler: Integrator = {
  objection,
  step: (derivatives, dt) =>
    derivatives.map((each) => add(each.state, drift(each, dt), diffusion(each, dt))),
};

/** Euler–Heun, which reads noise in Stratonovich's sense. */
export const heun: Integrator = {
  holding: "switch",
  objection,
  step(derivatives, dt) {
    const kicks = derivatives.map((each) => diffusion(each, dt));
    const afterKick = displaced(derivatives, kicks, dt);
    return derivatives.map((each, k) =>
      add(each.state, drift(each, dt), mul(0.5, add(kicks[k], afterKick(kicks[k]))))
    );
  },
};

/** Milstein's method without derivatives, in Stratonovich's sense, for one noise to an equation. */
export const milstein: Integrator = {
  holding: "switch",
  objection(derivatives) {
    const all = derivatives.flatMap(({ noises }) => noises);
    const isShared = (noise: Expr) => all.indexOf(noise) !== all.lastIndexOf(noise);
    return objection(derivatives) ?? firstObjection(
      derivatives,
      ({ noises }) =>
        (noises.length > 1 || noises.some(isShared)) && "has several noises, or shares one",
    );
  },
  step(derivatives, dt) {
    const gs = derivatives.map((each) => add(0, ...amplitudes(each)));
    const shifts = derivatives.map((each, k) => add(drift(each, dt), mul(sqrt(dt), gs[k])));
    const atSupport = displaced(derivatives, shifts);
    return euler.step(derivatives, dt).map((next, k) => {
      const dW = mul(sqrt(dt), add(0, ...derivatives[k].noises));
      return add(next, mul(div(sub(atSupport(gs[k]), gs[k]), mul(2, sqrt(dt))), dW, dW));
    });
  },
};
