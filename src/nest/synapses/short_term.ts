// Short-term depression and facilitation.

import { fraction, notNegative, positive } from "../schema/complaints.ts";
import type { NestSynapse } from "./synapse_model.ts";

const POOL = { weight: [1, "weight"], tau_P: [500, "ms"], delta_P: 0.125 } as const;
const FULL = { P: 1 } as const;

/** Hill and Tononi (2005): each spike uses a part of a pool of vesicles, which then recovers. */
export const ht_synapse: NestSynapse<typeof POOL, typeof FULL> = {
  parameters: POOL,
  states: FULL,
  onPre: `
    P = 1 - (1 - P) * exp(-elapsed/tau_P)
    send(weight * P)
    P *= 1 - delta_P`,
  check: (status) => positive(status, "tau_P") ?? fraction(status, "delta_P", "P"),
};

const RELEASE = {
  weight: [1, "weight"],
  U: 0.5,
  tau_rec: [800, "ms"],
  tau_fac: [0, "ms"],
} as const;

/** What is left of the facilitation. With `tau_fac` 0 there is none. */
const FACILITATION = "where(tau_fac > 0*ms, exp(-elapsed/tau_fac), 0)";

function badRelease(status: Record<"U" | "u" | "tau_rec" | "tau_fac", number>): string | undefined {
  return fraction(status, "U", "u") ?? positive(status, "tau_rec") ??
    notNegative(status, "tau_fac");
}

const THREE_STATE: typeof RELEASE & { readonly tau_psc: readonly [3, "ms"] } = {
  ...RELEASE,
  tau_psc: [3, "ms"],
};
const RESOURCES = { x: 1, y: 0, u: 0 } as const;

/** Tsodyks, Uziel and Markram (2000): resources are recovered (x), active (y) or inactive. */
export const tsodyks_synapse: NestSynapse<typeof THREE_STATE, typeof RESOURCES> = {
  parameters: THREE_STATE,
  states: RESOURCES,
  onPre: `
    # What is inactive after the interval: what was so before, and what has passed through y.
    passed = y * elapsed/tau_psc * exp(-elapsed/max(tau_psc, tau_rec))
    inactive = (1 - x - y) * exp(-elapsed/tau_rec) + passed * exprel(-elapsed * abs(1/tau_psc - 1/tau_rec))
    x = 1 - inactive - y * exp(-elapsed/tau_psc)
    y *= exp(-elapsed/tau_psc)
    u *= ${FACILITATION}
    u += U * (1 - u)
    send(u * x * weight)
    y += u * x
    x -= u * x`,
  check: (status) =>
    badRelease(status) ?? positive(status, "tau_psc") ??
      (status.x + status.y > 1 && "x + y must not exceed 1"),
};

const EFFICACY = { x: 1, u: 0.5 } as const;

/** Fuhrmann, Segev, Markram and Tsodyks (2002). The first spike finds x and u as they were set. */
export const tsodyks2_synapse: NestSynapse<typeof RELEASE, typeof EFFICACY> = {
  parameters: RELEASE,
  states: EFFICACY,
  onPre: `
    x = where(is_first, x, 1 + (x - x*u - 1) * exp(-elapsed/tau_rec))
    u = where(is_first, u, U + u * (1 - U) * ${FACILITATION})
    send(x * u * weight)`,
  check: badRelease,
};

const QUANTAL: typeof RELEASE & { readonly n: readonly [1, "count"] } = {
  ...RELEASE,
  n: [1, "count"],
};
const SITES = { a: [1, "count"], u: 0.5 } as const;

/** The most release sites of one synapse. */
const MAX_SITES = 0xffff;

/** Loebel et al. (2009): each of `n` sites, of which `a` are filled, releases and refills by chance. */
export const quantal_stp_synapse: NestSynapse<typeof QUANTAL, typeof SITES> = {
  parameters: QUANTAL,
  states: SITES,
  onPre: `
    u = where(is_first, u, U + u * (1 - U) * ${FACILITATION})
    refilled = binomial(where(is_first, 0, n - a), 1 - exp(-elapsed/tau_rec))
    a += refilled
    released = binomial(a, u)
    send(released * weight) if released > 0
    a -= released`,
  check: (status) =>
    badRelease(status) ??
      (Math.max(status.n, status.a) > MAX_SITES && `n and a must not exceed ${MAX_SITES}`),
};
