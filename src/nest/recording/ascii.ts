// `record_to: "ascii"`: a recorder's events go to a file with NEST's name and format.

import { RecordingStream } from "../../devices/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import { EventLog } from "../devices/event_log.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { Pool } from "../nodes/pool.ts";

/** NEST writes these without decimals, and after the others. */
const WHOLE = ["targets", "receptors", "ports"];

/** Gives each recorder that asks for a file its stream. Nothing is written yet. */
export function openFiles(pools: readonly Pool[]): RecordingStream[] {
  return (pools as DevicePool[]).flatMap((pool) =>
    (pool.recordings ?? []).flatMap((log, index) => {
      const status = pool.statuses[index];
      if (!(log instanceof EventLog) || status.record_to !== "ascii") return [];
      const file = {
        path: pool.filenameOf(index),
        format: "nest",
        firstId: 0,
        precision: +status.precision,
      } as const;
      return log.stream ??= RecordingStream.open(pool.context.circuit, { file }, {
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
        `The file ${stream.path} exists. Set the context's overwrite_files, or another data_path, data_prefix or label.`,
      );
    }
  });
}
