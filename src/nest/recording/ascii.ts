// `record_to: "ascii"`: a recorder's events go to a file with NEST's name and format.

import { RecordingStream } from "../../devices/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import type { DeviceStatus } from "../devices/device_model.ts";
import type { Kernel } from "../kernel.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import { EventLog } from "./event_log.ts";

/** The parameters of a recorder that can write a file. */
export const FILING = {
  record_to: "memory",
  file_extension: "dat",
  precision: [3, "count"],
} as const;

/** NEST writes these without decimals, and after the others. */
const WHOLE = ["targets", "receptors", "ports"];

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

/** The file of a recorder. All threads share it, under the name that NEST gives the first one's. */
export function filenameOf(
  { kernel, name, statuses, ids, recordings }: DevicePool,
  index: number,
): string {
  const opened = (recordings[index] as EventLog).stream?.path;
  if (opened !== undefined) return `${opened}`;
  const { data_path, data_prefix } = kernel.settings;
  const { label, file_extension } = statuses[index];
  const id = `${ids[index]}`.padStart(`${kernel.nodes.size}`.length, "0");
  return `${data_path.replace(/[^/]$/, "$&/")}${data_prefix}${
    label || name
  }-${id}-0.${file_extension}`;
}

/** Gives each recorder that asks for a file its stream. Nothing is written yet. */
export function openFiles({ models, circuit }: Kernel): RecordingStream[] {
  return (models.pools as DevicePool[]).flatMap((pool) =>
    (pool.recordings ?? []).flatMap((log, index) => {
      const status = pool.statuses[index];
      if (!(log instanceof EventLog) || status.record_to !== "ascii") return [];
      const file = {
        path: filenameOf(pool, index),
        format: "nest",
        firstId: 0,
        precision: +status.precision,
      } as const;
      return log.stream ??= RecordingStream.open(circuit, { file }, {
        waiting: () => log.stamps.length * (2 + log.names(pool.statuses[index]).length),
        rows() {
          const { senders, times, ...columns } = log.events(pool.statuses[index]);
          const names = Object.keys(columns).sort((a, b) =>
            +WHOLE.includes(a) - +WHOLE.includes(b)
          );
          const valuesOf = (name: string) =>
            WHOLE.includes(name) ? new Uint32Array(columns[name]) : columns[name];
          return {
            neurons: new Uint32Array(senders),
            times: new Quantity(new Tensor(times), "ms"),
            variables: Object.fromEntries(
              names.map((name) => [name, new Quantity(new Tensor(valuesOf(name)))]),
            ),
          };
        },
        drop: (rows) => log.drop(rows),
        // The next run then takes the label and data_path that are set by then.
        withdraw: () => log.stream = undefined,
      })!;
    })
  );
}

/**
 * Refuses files that cannot be written. As in NEST, one that is there already is replaced only
 * with `overwrite_files`.
 */
export function refuseOverwriting(
  streams: readonly RecordingStream[],
  mayOverwrite: boolean,
): Promise<void> {
  return RecordingStream.reserve(streams, async () => {
    for (const stream of streams) {
      if (mayOverwrite || stream.hasBegun || !await stream.exists()) continue;
      throw new Error(
        `The file ${stream.path} exists. Set the kernel's overwrite_files, or another data_path, data_prefix or label.`,
      );
    }
  });
}
