import type { Stateful } from "../../engine/internal.ts";
import type { DeviceStatus } from "../devices/device_model.ts";
import type { Readings } from "../nodes/pool.ts";
import type { Values } from "../schema.ts";

/** What one recorder has taken in. */
export interface Recording {
  /** Its entries of the recorder's status. */
  readings(status: DeviceStatus): Readings;
  /** Hears what has been set on the recorder, which may clear it. */
  changed(given: Values): void;

  /** What a checkpoint holds of it. */
  checkpoint(): Stateful;
}
