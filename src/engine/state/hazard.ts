/**
 * Why f32 is not safe for a variable: small changes add up in it, its expressions leave the range
 * of f32, or it meets the time, which grows without bound.
 */
export const HAZARDS = ["slow", "range", "time"] as const;

/** One of {@link HAZARDS}. */
export type Hazard = typeof HAZARDS[number];

/** The names of the variables that have each hazard. */
export type Hazards = Readonly<Record<Hazard, ReadonlySet<string>>>;

/** What every store starts with. */
export const NO_HAZARDS: Hazards = { slow: new Set(), range: new Set(), time: new Set() };

/** The same hazards, and one more. */
export function withHazard(hazards: Hazards, hazard: Hazard, name: string): Hazards {
  return { ...hazards, [hazard]: new Set(hazards[hazard]).add(name) };
}
