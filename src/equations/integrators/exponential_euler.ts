// Exponential Euler: each equation is solved exactly as if it were linear in its own variable and
// everything else stood still.

import { add, differentiator, exp, exprel, mul } from "../../../kernels/ir/mod.ts";
import { linearIn, zeroing } from "./linearity.ts";
import { type Integrator, noiseObjection } from "./problem.ts";

/** x + dt·f·exprel(dt·∂f/∂x). */
export const exponentialEuler: Integrator = {
  objection: noiseObjection,
  step: (derivatives, dt) =>
    derivatives.map(({ state, slope }) => {
      const rate = differentiator(state)(slope);
      const z = mul(dt, rate);
      const effectiveStep = mul(dt, exprel(z));
      if (!linearIn([state])(slope)) return add(state, mul(slope, effectiveStep));
      // The same value in forms that reuse the rate, and leave one multiplication of a pure decay.
      const drive = zeroing([state])(slope);
      if (rate.kind === "constant") return add(mul(state, exp(z)), mul(drive, effectiveStep));
      return add(state, mul(add(mul(drive, dt), mul(z, state)), exprel(z)));
    }),
};
