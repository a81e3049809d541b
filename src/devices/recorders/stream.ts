// Moves a recording to a file as it grows.

import { describeValue, onFirstRank } from "../../../kernels/internal.ts";
import type { Outlet, Saved, Stateful, Substrate } from "../../engine/internal.ts";
import {
  FileAccessError,
  loadStreamWriter,
  type Path,
  type Position,
  refuseTwin,
  StreamedFile,
} from "../../io/internal.ts";
import { type FileFormat, fileFormat, type Rows } from "../files/rows.ts";
import type { StreamOption } from "./recording.ts";

/** A recorder holds about this many numbers before they are written. */
const WAITING_NUMBERS = 1 << 16;

/** A recorder, as its stream sees it. */
export interface Tap {
  /** The numbers that it holds. */
  waiting(): number;
  /** Its finished rows. */
  rows(): Rows;
  /** Forgets so many rows, which have been written. */
  drop(rows: number): void;
  /** Lets go of a stream that was refused before it began. Without this, the stream stays. */
  withdraw?(): void;
}

const START: Position = { bytes: 0, rows: 0, tailBytes: 0, tailChecksum: 0 };

/** A recorder's file. No handle stays open between writes. */
export class RecordingStream implements Outlet {
  readonly #circuit: Substrate;
  readonly #file: StreamedFile;
  readonly #format: FileFormat;
  readonly #tap: Tap;
  #position = START;
  /** The stamp of the file that the first write replaces. */
  #replaces?: string;
  /** Whether the position is from a checkpoint, and nothing has been written since. */
  #isRestored = false;
  /** Whether what lies beyond the position is this recorder's own. */
  #mayCut = false;
  /** Whether the file with the earlier rows was not there when it was last needed. */
  #isGone = false;
  #wasRefused = false;
  hasFailed = false;

  /** The stream that `options` ask for, if any. It must be the last of a recorder's checks. */
  static open(circuit: Substrate, { file }: StreamOption, tap: Tap): RecordingStream | undefined {
    if (file === undefined) return undefined;
    const stream = new RecordingStream(circuit, file, tap);
    const others = RecordingStream.#among(circuit.outlets).map((other) => other.#file);
    // Ranks may see different file systems, and must all come to the same answer.
    refuseTwin(stream.#file, others, circuit.spread === undefined);
    stream.#file.list();
    circuit.outlets.push(stream);
    return stream;
  }

  static #among(outlets: readonly Outlet[]): RecordingStream[] {
    return outlets.filter((outlet) => outlet instanceof RecordingStream);
  }

  private constructor(circuit: Substrate, file: NonNullable<StreamOption["file"]>, tap: Tap) {
    const { path, ...options } = typeof file === "string" || file instanceof URL
      ? { path: file }
      : file;
    if (typeof path !== "string" && !(path instanceof URL)) {
      throw new TypeError(
        `file must be a path, or options with a path, found ${describeValue(file)}.`,
      );
    }
    this.#circuit = circuit;
    this.#format = fileFormat(path, options);
    this.#file = new StreamedFile(path, circuit);
    this.#tap = tap;
    if (this.#format.format === "npz") {
      throw new RangeError("An archive cannot grow. Stream to .npy, .csv, .tsv or .dat.");
    }
  }

  /** Reserves the files of a network, and writes the rows that an earlier run could not. */
  async prepareAll(outlets: readonly Outlet[]): Promise<void> {
    await RecordingStream.reserve(RecordingStream.#among(outlets));
    for (const outlet of outlets) if (outlet.hasFailed) await outlet.flush(true);
  }

  /** Refuses the files of a network unless all can be written, are its own and pass `check`. */
  static async reserve(
    streams: readonly RecordingStream[],
    check?: () => Promise<void>,
  ): Promise<void> {
    const requests = streams.map((stream) => ({
      file: stream.#file,
      position: stream.#position,
      mayCut: stream.#mayCut,
      isRestored: stream.#isRestored,
      isGone: stream.#isGone,
    }));
    const findings = await onFirstRank("open the recorders' files", async () => {
      await check?.();
      return await (await loadStreamWriter()).reserveFiles(requests);
    }).catch((error) => {
      for (const stream of streams) stream.#noteRefusal();
      throw error;
    });
    const lost = streams.filter((stream, at) => findings[at].isGone && !stream.#isGone);
    if (lost.length > 0) throw lost.map((stream) => stream.#noteLoss())[0];
    streams.forEach((stream, at) => {
      if (findings[at].isGone) stream.#beginAnew();
      stream.#replaces = findings[at].stamp;
      stream.#isGone = stream.#wasRefused = false;
    });
  }

  #noteRefusal(): void {
    this.#wasRefused = true;
    if (this.hasBegun || this.#isRestored || !this.#tap.withdraw) return;
    this.close();
    this.#circuit.outlets.splice(this.#circuit.outlets.indexOf(this), 1);
    this.#tap.withdraw();
  }

  #noteLoss(): FileAccessError {
    this.#isGone = true;
    return new FileAccessError(
      `Cannot add to ${this.path}: the file is gone, with ${this.#position.rows} rows. ` +
        "Unless it is put back, the next run begins a new one with the rows after those.",
    );
  }

  #beginAnew(): void {
    if (!this.#circuit.spread?.world.rank) {
      console.warn(`${this.path} begins anew, without the ${this.#position.rows} rows now gone.`);
    }
    this.#position = START;
    this.#isGone = false;
  }

  get path(): Path {
    return this.#file.path;
  }

  /** Whether the file is this recorder's, by a write or by a checkpoint. */
  get hasBegun(): boolean {
    return this.#position.bytes > 0 || this.hasFailed;
  }

  get isFull(): boolean {
    return this.#tap.waiting() >= WAITING_NUMBERS;
  }

  /** Whether anything is at its path. */
  async exists(): Promise<boolean> {
    return await (await loadStreamWriter()).exists(this.#file);
  }

  /** If this fails, the recorder keeps its rows, and the next flush writes them. */
  async flush(durably: boolean): Promise<void> {
    const rows = this.#tap.rows();
    const expected = { position: this.#position, mayCut: this.#mayCut, replaces: this.#replaces };
    const position = await onFirstRank("add to a file", async () => {
      const [{ append }, { bodyOf, headOf }] = await Promise.all([
        loadStreamWriter(),
        import("../files/formats.ts"),
      ]);
      const addition = {
        rows: rows.times.size,
        head: (count: number) => headOf(rows, this.#format, count),
        headCounts: this.#format.format === "npy",
        body: bodyOf(rows, this.#format),
      };
      return await append(this.#file, expected, addition, durably);
    }).catch((error) => {
      this.hasFailed = true;
      // An error of the system may have left a part of the rows behind.
      this.#mayCut ||= error.cause !== undefined;
      throw error;
    });
    this.hasFailed = position === undefined;
    if (position === undefined) throw this.#noteLoss();
    this.#position = position;
    this.#isRestored = this.#mayCut = this.#isGone = false;
    this.#tap.drop(rows.times.size);
  }

  close(): void {
    this.#file.release();
  }

  /** Refuses to give out a part of the recording as if it were all, unless the file would not. */
  refuseReading(): void {
    if (this.hasFailed || (this.#wasRefused && this.#position.rows === 0)) return;
    throw new Error(`This recording goes to the file ${this.path}. Read it from there.`);
  }

  /** The next flush starts the file again. */
  rewind(): void {
    this.#position = START;
    this.#replaces = undefined;
    this.#isGone = false;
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
    let found: "whole" | "absent" | "another" = "whole";
    return {
      identity,
      state: () => ({
        ...recorder.state(),
        ...stream.#position,
        ...stream.hasFailed && { "write failed": 1 },
        ...stream.#isGone && { "file gone": 1 },
      }),
      async verify(saved) {
        const { exists, reaches } = await loadStreamWriter();
        found = await onFirstRank("check a file", async () => {
          if (await reaches(stream.#file, positionIn(saved))) return "whole";
          return await exists(stream.#file) ? "another" : "absent";
        });
        if (found === "whole" || saved.has("file gone")) return;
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
          stream.#isRestored = stream.#mayCut = true;
          stream.#wasRefused = false;
          stream.#isGone = found === "absent";
          stream.hasFailed = saved.has("write failed");
          // An absent file may still be put back before the next run.
          if (found === "another") stream.#beginAnew();
        };
      },
    };
  }
}
