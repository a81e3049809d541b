// Moves a recording to a file as it grows.

import { describeValue } from "../../../kernels/internal.ts";
import type { Path } from "../../io/internal.ts";
import type { Saved, Stateful } from "../checkpoint/stateful.ts";
import { onFirstRank } from "../mpi/world.ts";
import type { Circuit, Outlet } from "../state/circuit.ts";
import { type FileFormat, fileFormat, type Rows, type StreamOption } from "./recording.ts";

/** A recorder holds about this many numbers before they are written. */
const WAITING_NUMBERS = 1 << 16;

/** How much of a file has been written. */
export interface Position {
  readonly bytes: number;
  readonly rows: number;
  /** The length and checksum of the last bytes, by which a checkpoint knows its file. */
  readonly tailBytes: number;
  readonly tailChecksum: number;
}

/** A recorder, as its stream sees it. */
export interface Tap {
  /** The numbers that it holds. */
  waiting(): number;
  /** Its finished rows. */
  rows(): Rows;
  /** Forgets so many rows, which have been written. */
  drop(rows: number): void;
}

const START: Position = { bytes: 0, rows: 0, tailBytes: 0, tailChecksum: 0 };
const growingFile = () => import("../files/growing_file.ts");

/** A recorder's file. No handle stays open between writes. */
export class RecordingStream implements Outlet {
  readonly path: Path;
  readonly #format: FileFormat;
  readonly #tap: Tap;
  #position = START;
  hasFailed = false;

  /** The stream that `options` ask for, if any. It must be the last of a recorder's checks. */
  static open(circuit: Circuit, { file }: StreamOption, tap: Tap): RecordingStream | undefined {
    if (file === undefined) return undefined;
    const stream = new RecordingStream(file, tap);
    if (
      circuit.outlets.some((other) =>
        other instanceof RecordingStream && `${other.path}` === `${stream.path}`
      )
    ) {
      throw new RangeError(`Another recorder already streams to ${stream.path}.`);
    }
    circuit.outlets.push(stream);
    return stream;
  }

  private constructor(file: NonNullable<StreamOption["file"]>, tap: Tap) {
    const { path, ...options } = typeof file === "string" || file instanceof URL
      ? { path: file }
      : file;
    if (typeof path !== "string" && !(path instanceof URL)) {
      throw new TypeError(
        `file must be a path, or options with a path, found ${describeValue(file)}.`,
      );
    }
    this.path = path;
    this.#format = fileFormat(path, options);
    this.#tap = tap;
    if (this.#format.format === "npz") {
      throw new RangeError("An archive cannot grow. Stream to .npy, .csv, .tsv or .dat.");
    }
  }

  /** Whether the file is this recorder's, by a write or by a checkpoint. */
  get hasBegun(): boolean {
    return this.#position.bytes > 0 || this.hasFailed;
  }

  get isFull(): boolean {
    return this.#tap.waiting() >= WAITING_NUMBERS;
  }

  /** If this fails, the recorder keeps its rows, and the next flush writes them. */
  async flush(durably: boolean): Promise<void> {
    const rows = this.#tap.rows();
    this.hasFailed = true;
    this.#position = await onFirstRank(
      "add to a file",
      async () =>
        (await growingFile()).appendRows(this.path, this.#position, rows, this.#format, durably),
    );
    this.hasFailed = false;
    this.#tap.drop(rows.times.size);
  }

  /** Refuses to give out a part of the recording as if it were all. */
  refuseReading(): never {
    throw new Error(`This recording goes to the file ${this.path}. Read it from there.`);
  }

  /** The next flush starts the file again. */
  rewind(): void {
    this.#position = START;
  }

  /** `recorder` with this file's position. Restoring it makes the next flush cut the file there. */
  static around(stream: RecordingStream | undefined, recorder: Stateful): Stateful {
    const identity = () => ({
      ...recorder.identity(),
      "file format": stream ? stream.#format.format : "none",
    });
    if (stream === undefined) return { ...recorder, identity };
    const positionIn = (saved: Saved): Position => ({
      bytes: saved.integer("bytes", 0, Number.MAX_SAFE_INTEGER),
      rows: saved.integer("rows", 0, Number.MAX_SAFE_INTEGER),
      tailBytes: saved.integer("tailBytes", 0, Math.min(1 << 16, saved.number("bytes"))),
      tailChecksum: saved.number("tailChecksum"),
    });
    return {
      identity,
      state: () => ({ ...recorder.state(), ...stream.#position }),
      async verify(saved) {
        const { reaches } = await growingFile();
        if (await onFirstRank("check a file", () => reaches(stream.path, positionIn(saved)))) {
          return;
        }
        saved.refuse(
          "mismatched",
          `streams to ${stream.path}, which no longer holds what was recorded`,
        );
      },
      stage(saved) {
        const [position, change] = [positionIn(saved), recorder.stage(saved)];
        return () => {
          change();
          stream.#position = position;
        };
      },
    };
  }
}
