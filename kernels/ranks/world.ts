// The ranks of a job. All make the same calls in the same order, and fail together.

import type { ArrayOf } from "../heap.ts";
import type { Element } from "../ir/mod.ts";
import { Gatherer } from "./gatherer.ts";
import { findLaunch, SWITCH } from "./launch.ts";
import { Library, MpiError } from "./library.ts";
import type { MpiLibrary } from "./loading.ts";

type TypedArray = ArrayOf[Element];

const NOTHING = new Uint8Array();
const [FAILING, ENDING] = ["fail", "end its script"];
/** How long a rank that ends with an error lets the others finish. */
const GRACE_MILLISECONDS = 2000;
const ERROR_CLASSES = [RangeError, TypeError, ReferenceError, MpiError];

/** What a rank was doing, when not all were doing the same. */
interface Account {
  readonly action: string;
  readonly error?: { readonly name: string; readonly message: string };
}

/** A new array of the same type. */
export function sameKind<Items extends TypedArray>(model: Items, length: number): Items {
  return new (model.constructor as new (length: number) => Items)(length);
}

function tagOf(action: string): number {
  let hash = 0;
  for (let at = 0; at < action.length; at++) hash = Math.imul(hash, 31) + action.charCodeAt(at) | 0;
  return hash;
}

function errorFrom(accounts: readonly Account[]): Error {
  const failed = accounts.findIndex(({ error }) => error !== undefined);
  if (failed >= 0) {
    const { name, message } = accounts[failed].error!;
    const kind = ERROR_CLASSES.find((each) => each.name === name) ?? Error;
    return Object.assign(new kind(`On rank ${failed}: ${message}`), { name });
  }
  const other = accounts.findIndex(({ action }) => action !== accounts[0].action);
  return new MpiError(
    `Rank 0 is about to ${accounts[0].action}, but rank ${other} to ${accounts[other].action}. ` +
      "All ranks must make the same calls in the same order.",
  );
}

/** All ranks, as one of them sees them. An `action` completes "This rank is about to". */
export class World {
  readonly rank: number;
  readonly size: number;
  /** The number of ranks on this machine. */
  readonly neighbours: number;
  readonly #gatherer: Gatherer;
  /** The latest error that every rank has heard of. */
  #known?: { error: unknown };
  /** What later work of each kind waits for, as ranks would interleave it in different ways. */
  readonly #queues: Record<"runs" | "files", Promise<unknown>> = {
    runs: Promise.resolve(),
    files: Promise.resolve(),
  };

  constructor(readonly library: Library) {
    ({ rank: this.rank, size: this.size } = library);
    this.#gatherer = new Gatherer(library);
    this.neighbours = this.poll("start", library.machine)
      .filter((machine) => machine === library.machine).length;
  }

  /** Each rank's array. They are good until the next call. */
  gather<Items extends TypedArray>(action: string, own: Items): Items[] {
    const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT } = own;
    const gatherer = this.#gatherer;
    const messages = gatherer.gather(tagOf(action), new Uint8Array(buffer, byteOffset, byteLength));
    if (gatherer.tags.some((tag) => tag !== gatherer.tags[0])) {
      const error = errorFrom(this.#accounts({ action }));
      this.#known = { error };
      throw error;
    }
    const kind = own.constructor as new (...args: unknown[]) => Items;
    return messages.map(({ buffer, byteOffset, length }) =>
      new kind(buffer, byteOffset, length / BYTES_PER_ELEMENT)
    );
  }

  /** The arrays of all ranks, one after another. */
  joined<Items extends TypedArray>(action: string, own: Items): Items {
    const parts = this.gather(action, own);
    const all = sameKind(own, parts.reduce((sum, { length }) => sum + length, 0));
    let filled = 0;
    for (const part of parts) {
      all.set(part, filled);
      filled += part.length;
    }
    return all;
  }

  /** Each rank's value, which JSON must be able to hold. */
  poll<Value>(action: string, own: Value): Value[] {
    return this.gather(action, new TextEncoder().encode(JSON.stringify({ own })))
      .map((bytes) => JSON.parse(new TextDecoder().decode(bytes)).own);
  }

  /** The least of all ranks' `min`, and the greatest of their `max`. */
  extremes(action: string, min: number, max: number): [number, number] {
    const all = this.gather(action, Float64Array.of(min, max));
    return [Math.min(...all.map(([own]) => own)), Math.max(...all.map(([, own]) => own))];
  }

  /** Runs `work`. If it throws on one rank, it throws on all. */
  together<Result>(action: string, work: () => Result): Result {
    this.#known = undefined;
    try {
      const result = work();
      this.gather(action, NOTHING);
      return result;
    } catch (error) {
      throw this.#announced(error);
    }
  }

  /** Like `together`, for work that takes turns. */
  async togetherAsync<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
    this.#known = undefined;
    try {
      const result = await work();
      this.gather(action, NOTHING);
      return result;
    } catch (error) {
      throw this.#announced(error);
    }
  }

  /** Lets rank 0 alone work on files, in the order of the calls, and gives all its result. */
  onFirst<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
    const shared = async () => this.poll(action, this.rank === 0 ? await work() : undefined)[0];
    return this.inTurn("files", () => this.togetherAsync(action, shared)) as Promise<Result>;
  }

  /** Starts `work` once earlier work of its kind is over. */
  inTurn<Result>(kind: "runs" | "files", work: () => Promise<Result>): Promise<Result> {
    const result = this.#queues[kind].then(work);
    this.#queues[kind] = result.catch(() => {});
    return result;
  }

  /** Ends the whole job, when there is no way on. */
  abort(reason: string, code = 1): never {
    console.error(`Rank ${this.rank} of ${this.size} ends the job. ${reason}`);
    this.library.abort(code);
  }

  /** Waits for the others to end too. Any call that they still make fails. */
  leave(code: number): void {
    const gatherer = this.#gatherer;
    const deadline = performance.now() + GRACE_MILLISECONDS;
    gatherer.onWaiting = () => {
      if (code !== 0 && performance.now() > deadline) this.abort(`Its status is ${code}.`, code);
    };
    while (true) {
      gatherer.gather(tagOf(ENDING), NOTHING);
      if (gatherer.tags.every((tag) => tag === tagOf(ENDING))) return this.library.finalize();
      this.#accounts({ action: ENDING });
    }
  }

  /** Tells the others of an error, in place of whichever call they make next. */
  #announced(error: unknown): unknown {
    if (this.#known && this.#known.error === error) return error;
    const gatherer = this.#gatherer;
    gatherer.gather(tagOf(FAILING), NOTHING);
    if (gatherer.tags.some((tag) => tag !== tagOf(FAILING))) {
      const { name = "Error", message = String(error) } = Object(error);
      this.#accounts({ action: FAILING, error: { name: `${name}`, message: `${message}` } });
    }
    this.#known = { error };
    return error;
  }

  #accounts(own: Account): Account[] {
    return this.#gatherer.gather(0, new TextEncoder().encode(JSON.stringify(own)))
      .map((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
  }
}

/** MPI starts once in a process. */
let joined: { world?: World; error?: unknown } | undefined;

function join(): World | undefined {
  const launch = findLaunch();
  if (launch === undefined) return undefined;
  const world = new World(new Library(launch));
  // A child process or a worker would otherwise take itself for this rank.
  if (Deno.permissions.querySync({ name: "env", variable: SWITCH }).state === "granted") {
    Deno.env.set(SWITCH, "off");
  }
  globalThis.addEventListener("unload", () => world.leave(Deno.exitCode));
  return world.size > 1 ? world : undefined;
}

/** The job that this process is one of several ranks of, if it is. The first call joins it. */
export function currentWorld(): World | undefined {
  try {
    joined ??= { world: join() };
  } catch (error) {
    joined = { error };
  }
  if (joined.error) throw joined.error;
  return joined.world;
}

/** The MPI library that this process has joined a job of several ranks with, if it has. */
export function mpiLibrary(): MpiLibrary | undefined {
  const world = currentWorld();
  return world && { ...world.library.identity };
}

/** Works on files: in a job on rank 0 alone, while the others wait for its result. */
export function onFirstRank<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
  return joined?.world?.onFirst(action, work) ?? work();
}

// MPICH's launcher overlooks a rank that dies before it has joined, and the others would wait for
// ever. So a rank joins before its script runs. If it cannot, the first network says why.
try {
  currentWorld();
} catch { /* It is thrown again. */ }
