// The settings of a recorder's file.

import type { DeviceStatus } from "./device_model.ts";

/** The parameters of a recorder that can write a file. */
export const FILING = {
  record_to: "memory",
  file_extension: "dat",
  precision: [3, "count"],
} as const;

/** What is wrong with a recorder's settings for its file, if anything. */
export function badFiling(
  status: DeviceStatus,
  given: ReadonlySet<string>,
  isOpen: boolean,
): string | false {
  const { record_to, precision, time_in_steps } = status;
  const fixed = ["label", ...Object.keys(FILING)].find((name) => isOpen && given.has(name));
  return (fixed !== undefined && `${fixed} cannot be changed once the recorder has its file`) ||
    (record_to !== "memory" && record_to !== "ascii" &&
      `record_to "${record_to}" is not implemented; "memory" and "ascii" are`) ||
    (record_to === "ascii" && time_in_steps === true &&
      'time_in_steps is not implemented with "ascii"') ||
    (!(+precision >= 0 && +precision <= 100) && "precision must be from 0 to 100");
}
