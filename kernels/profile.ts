// What `calibrate` measured on one machine, as plain data that survives JSON.

import { describeValue } from "./checks.ts";

/** The `format` of every profile. */
export const PROFILE_FORMAT = "saltatory-dispatch-profile";
/** The version that this library writes and reads. */
export const PROFILE_VERSION = 1;

/** A GPU adapter, as WebGPU describes it. */
export interface AdapterDescription {
  /** Its maker. */
  readonly vendor: string;
  /** Its family. */
  readonly architecture: string;
  /** Its name, which a browser may leave empty. */
  readonly description: string;
  /** Whether it is a program that runs on the CPU. */
  readonly software: boolean;
}

/** Where the faster way changes, for scatter or for gather. */
export interface Crossovers {
  /** The GPU is faster from this many visited connections on. Null if it never was. */
  readonly gpuFrom: number | null;
  /** WPR is faster where nConn > intercept + slope · nPre. Null if it never was. */
  readonly warpAbove: { readonly intercept: number; readonly slope: number } | null;
}

/** The crossovers of one machine. Save it with `JSON.stringify`, and pass it back as `profile`. */
export interface DispatchProfile {
  /** Says what the file is. */
  readonly format: "saltatory-dispatch-profile";
  /** The version of the format. */
  readonly version: 1;
  /** The adapter that was measured. */
  readonly adapter: AdapterDescription;
  /** For `transpose: true`. */
  readonly scatter: Crossovers;
  /** For `transpose: false`. */
  readonly gather: Crossovers;
}

function field(owner: unknown, name: string): unknown {
  return typeof owner === "object" && owner !== null ? Reflect.get(owner, name) : undefined;
}

function expect(what: string, value: unknown, type: "string" | "boolean" | "number"): void {
  if (typeof value === type && (type !== "number" || Number.isFinite(value))) return;
  throw new TypeError(`${what} must be a ${type}, found ${describeValue(value)}.`);
}

/** Returns `value` if it describes an adapter. */
export function checkAdapter(value: unknown, what: string = "adapter"): AdapterDescription {
  for (const name of ["vendor", "architecture", "description"]) {
    expect(`${what}.${name}`, field(value, name), "string");
  }
  expect(`${what}.software`, field(value, "software"), "boolean");
  return value as AdapterDescription;
}

/** Returns `value` if it is a profile of the version that this library reads. */
export function checkProfile(value: unknown): DispatchProfile {
  if (field(value, "format") !== PROFILE_FORMAT) {
    throw new TypeError(
      `Expected a profile from calibrate(), or its parsed JSON, found ${describeValue(value)}.`,
    );
  }
  const version = field(value, "version");
  if (version !== PROFILE_VERSION) {
    throw new RangeError(
      `The profile has version ${describeValue(version)}, and this library reads version ` +
        `${PROFILE_VERSION}. Calibrate again.`,
    );
  }
  checkAdapter(field(value, "adapter"), "profile.adapter");
  for (const side of ["scatter", "gather"]) {
    const [gpuFrom, line] = ["gpuFrom", "warpAbove"].map((name) => field(field(value, side), name));
    if (gpuFrom !== null) expect(`profile.${side}.gpuFrom`, gpuFrom, "number");
    if (line === null) continue;
    for (const name of ["intercept", "slope"]) {
      expect(`profile.${side}.warpAbove.${name}`, field(line, name), "number");
    }
  }
  return value as DispatchProfile;
}

/** A name for an adapter, which is the same for adapters that one profile serves. */
export function adapterName({ vendor, architecture, description }: AdapterDescription): string {
  return description || `${vendor} ${architecture}`.trim() || "an unnamed adapter";
}
