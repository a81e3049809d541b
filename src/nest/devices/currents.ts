// Generators of currents.

import { NOISE_PHASE, type Signal } from "../../engine/internal.ts";
import { notNegative, positive } from "../schema/complaints.ts";
import type { FieldDeclarations } from "../schema/schema.ts";
import { CURRENT_LEAD, type DeviceModel, whileActive } from "./device_model.ts";
import { steady } from "./signals.ts";
import { sineOf, staircase } from "./waveforms.ts";

/** A generator whose targets all get the same current, times their weight. */
function sharedCurrent<Declared extends FieldDeclarations>(
  model: DeviceModel<Declared>,
  current: NonNullable<DeviceModel<Declared>["recorded"]>,
): DeviceModel<Declared> {
  const recorded: typeof current = (status, clock) =>
    whileActive(status, clock, CURRENT_LEAD, current(status, clock));
  return {
    ...model,
    emits: "current",
    signals: (status, clock) => [recorded(status, clock)],
    recordable: "I",
    recorded,
  };
}

const DC = { amplitude: [0, "pA"] } as const;

/** A constant current. */
export const dc_generator: DeviceModel<typeof DC> = sharedCurrent(
  { parameters: DC },
  ({ amplitude }) => steady(amplitude),
);

const AC = { amplitude: [0, "pA"], offset: [0, "pA"], frequency: [0, "Hz"], phase: 0 } as const;

/** A sinusoidal current. `phase` is in degrees. */
export const ac_generator: DeviceModel<typeof AC> = sharedCurrent(
  { parameters: AC, unsupported: { y_0: 0, y_1: 0 } },
  ({ amplitude, offset, frequency, phase }, clock) => {
    const sine = sineOf(frequency, phase, clock);
    return (step) => offset + amplitude * sine(step);
  },
);

const STEPS = {
  amplitude_times: [[], "ms"],
  amplitude_values: [[], "pA"],
  allow_offgrid_times: false,
} as const;

const AMPLITUDES = staircase("amplitude_times", "amplitude_values");

/** A current that changes at given times. */
export const step_current_generator: DeviceModel<typeof STEPS> = sharedCurrent<typeof STEPS>(
  { parameters: STEPS, check: AMPLITUDES.check, adjust: AMPLITUDES.adjust },
  AMPLITUDES.signal,
);

const NOISE = {
  mean: [0, "pA"],
  std: [0, "pA"],
  std_mod: [0, "pA"],
  dt: [1, "ms"],
  frequency: [0, "Hz"],
  phase: 0,
} as const;

/** A Gaussian current, which each target draws anew every `dt`. */
export const noise_generator: DeviceModel<typeof NOISE> = {
  parameters: NOISE,
  defaults: (clock) => ({ dt: clock.ms(10) }),
  unsupported: { y_0: 0, y_1: 0 },
  check: (status, { clock }) =>
    notNegative(status, "std", "std_mod") ?? positive(status, "dt") ??
      clock.offGrid("dt", status.dt) ??
      (status.std_mod > status.std && "std_mod must not exceed std"),
  adjust: (status, { isNew, now }) => ({ since: isNew ? now : status.since }),
  emits: "noise",
  recordable: "I",
  signals(status, clock) {
    const { mean, std, std_mod, dt, frequency, phase, origin, start, since } = status;
    const first = Math.max(since as number, clock.steps(origin + start) + 1 - CURRENT_LEAD);
    const every = clock.steps(dt);
    const sine = sineOf(frequency, phase, clock);
    const when: Signal = (step) =>
      (step - first) % every === 0 ? NOISE_PHASE.draw : NOISE_PHASE.hold;
    return [
      whileActive(status, clock, CURRENT_LEAD, when),
      steady(mean),
      std_mod === 0 ? steady(std) : (step) => Math.sqrt(std * std + sine(step) * std_mod * std_mod),
    ];
  },
};
