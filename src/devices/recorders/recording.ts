// What recorders have in common: their way into files. The formats load on first use.

import { onFirstRank } from "../../../kernels/internal.ts";
import { type Range, type Store, type Substrate, timesOfSteps } from "../../engine/internal.ts";
import { crc32, type Path } from "../../io/internal.ts";
import type { Tensor } from "../../tensor/internal.ts";
import { deferredQuantity, type Quantity } from "../../units/internal.ts";
import { fileFormat, type RecordingFileOptions, type Rows } from "../files/rows.ts";
import type { StepTape } from "./step_tape.ts";

/** The option of every recorder that sends what it records to a file. */
export interface StreamOption {
  /**
   * A file that takes the recording as the run goes on, in place of memory. The first run replaces
   * it, and it is complete whenever a run has ended. Any format but `npz` will do.
   */
  readonly file?: Path | (RecordingFileOptions & { readonly path: Path });
}

/** What any recorder can do. */
export interface Savable {
  /** Writes what it has as CSV, TSV, `.npy`, `.npz` or NEST's ASCII format, all or nothing. */
  save(path: Path, options?: RecordingFileOptions): Promise<void>;
}

/** What a recorder looks at, as a checkpoint knows it. */
export function watched(
  store: Store,
  { start, end }: Range,
  chosen?: Uint32Array,
): Record<string, string> {
  return {
    subject: `${store.noun}s ${start} to ${end} of number ${store.stream[1]}`,
    indices: chosen ? `crc ${crc32(new Uint8Array(chosen.slice().buffer))}` : "all",
  };
}

/** The time of each event that a tape has now. */
export function timesOf(circuit: Substrate, tape: StepTape): Quantity<Tensor> {
  const steps = tape.snapshot();
  const copy = (): Float64Array => {
    const times = steps.copyAs(Float64Array);
    timesOfSteps(circuit, times, times);
    return times;
  };
  return deferredQuantity({ shape: [steps.length], dtype: "f64", copy }, "ms");
}

/** Writes rows as a file of their own. */
export async function saveRows(
  rows: Rows,
  path: Path,
  options?: RecordingFileOptions,
): Promise<void> {
  const format = fileFormat(path, options);
  const { writeRows } = await import("../files/formats.ts");
  await onFirstRank("write a file", () => writeRows(path, rows, format));
}
