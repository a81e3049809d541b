// Keeps a circuit compiled for its backend, threads and plugins, and runs it.

import {
  type Backend,
  type BackendChoice,
  BackendError,
  type CpuBackend,
  type DispatchProfile,
} from "../../kernels/mod.ts";
import {
  checkInteger,
  checkProfile,
  currentWorld,
  heapUser,
  MAX_THREADS,
  requireAvailable,
  resolveBackend,
  whyNoThreads,
  WorkerError,
} from "../../kernels/internal.ts";
import type { Path, SizeLimit, Source } from "../io/internal.ts";
import type { Extras } from "./checkpoint/checkpoint.ts";
import type { PluginDispatch } from "./cpu/delivery/plugins/dispatch.ts";
import { CpuStarter } from "./cpu/starter.ts";
import { backendReason, explainParts, type NetworkExplanation } from "./explanation.ts";
import { spikeReaderOf } from "./lowering/spike_reader.ts";
import { RankLink } from "./mpi/rank_link.ts";
import { checkRunOptions, Pacer, type RunOptions } from "./pacer.ts";
import { Plan } from "./plan/plan.ts";
import type { Runner } from "./plan/runner.ts";
import { PluginRoster, pluginsOf } from "./plugin_roster.ts";
import { type HazardsOf, PrecisionReview, presentHazards } from "./precision/review.ts";
import { USE_F64, Warnings } from "./precision/warnings.ts";
import type { Circuit } from "./state/circuit.ts";
import type { Hazard } from "./state/hazard.ts";
import { Spread } from "./state/spread.ts";
import { describeTime, MAX_STEP } from "./state/time.ts";

/** Where a circuit is run. */
export interface Placement {
  /** What computes it. The default is "auto". */
  readonly backend?: BackendChoice;
  /** How many threads do. The default is as many as pay for the network's size. */
  readonly threads?: number | "auto";
  /** Backends that are asked first, in order, whether they deliver a projection's spikes. */
  readonly plugins?: readonly Backend[];
  /** Crossovers from `calibrate`, in place of the built-in ones. */
  readonly profile?: DispatchProfile;
}

/** What to do about variables for which f32 is not safe. */
export interface Caution {
  /** The hazards for which they are kept in f64, where the backend has it. */
  readonly widensFor?: readonly Hazard[];
  /** Takes the warning about those that stay in f32. */
  readonly warn?: (message: string) => void;
}

/** A heap that grows beyond this will want threads, and is cheaper to share now than later. */
const SHARE_BEYOND_BYTES = 16 << 20;

/** Keeps a circuit's compiled plan up to date, and runs it. */
export class Simulator {
  readonly #backend: Backend;
  readonly #upgrade: boolean;
  readonly #plugins: PluginRoster;
  readonly #profile?: DispatchProfile;
  readonly #review: PrecisionReview;
  readonly #pacer = new Pacer();
  readonly #lifetime = new AbortController();
  readonly #cpu: CpuStarter;
  /** Set if the state was left in the middle of a step. */
  #wreck?: WorkerError;
  /** The circuit's count of tunings, and the seed, that the compiled plan has taken up. */
  #tuned: { tunings: number; seed?: number } = { tunings: 0 };
  #compiled?: { plan: Plan; runner: Runner };
  /** The circuit's count of edits when the latest run began. */
  #editsAtRun?: number;
  #running?: Promise<void>;
  #disposal?: Promise<void>;

  constructor(
    readonly circuit: Circuit,
    { backend = "auto", threads = "auto", plugins, profile }: Placement,
    { widensFor = [], warn = (message) => console.warn(message) }: Caution = {},
  ) {
    this.#backend = resolveBackend(backend, circuit.settings.precision);
    if (threads !== "auto") checkInteger("threads", threads, 1, MAX_THREADS);
    this.#profile = profile === undefined ? undefined : structuredClone(checkProfile(profile));
    this.#upgrade = backend === "auto";
    this.#cpu = new CpuStarter(circuit, {
      backend: this.#backend as CpuBackend,
      upgrade: this.#upgrade,
      threads,
    });
    if (this.#onGpu && threads !== "auto" && threads > 1) {
      throw new BackendError(
        `The ${this.#backend.name} backend takes no threads, found ${threads}.`,
      );
    }
    const world = currentWorld();
    if (world && this.#onGpu) {
      throw new BackendError(`The ${this.#backend.name} backend cannot run on several MPI ranks.`);
    }
    const hasF64 = !this.#onGpu && this.#backend.precisions.includes("f64");
    if (hasF64 && circuit.settings.precision === "f32") circuit.widensFor = widensFor;
    const advice = hasF64
      ? USE_F64
      : `The ${this.#backend.name} backend has no f64, so compare with a run on a CPU.`;
    this.#review = new PrecisionReview(
      circuit,
      new Warnings(advice, world?.rank ? () => {} : warn),
    );
    const consultation = { plugins: pluginsOf(this.#backend, plugins), onGpu: this.#onGpu, warn };
    this.#plugins = new PluginRoster(this.#review, threads, consultation);
    circuit.spread = world && new Spread(world);
    const user = heapUser(backend, circuit.settings.precision);
    circuit.heap.serve({ ...user, neighbours: world?.neighbours });
    if (threads !== 1 && !this.#onGpu && !whyNoThreads()) circuit.heap.share(SHARE_BEYOND_BYTES);
  }

  /** The name of the backend in use. */
  get backend(): string {
    const { heap, revision } = this.circuit;
    const next = this.#compiled?.plan.revision === revision ? undefined : heap.requiredBackend;
    return next?.name ?? this.#compiled?.runner.backend ?? this.#backend.name;
  }

  /** The number of threads in use. */
  get threads(): number {
    return this.#compiled?.runner.threads ?? 1;
  }

  /** Why it runs on a slower backend, on fewer threads or less exactly than it might. */
  get fallbacks(): string[] {
    const uneven = this.circuit.spread?.remarks ?? [];
    const remarks = [
      this.#compiled?.runner.remark ?? [],
      this.#cpu.remark ?? [],
      uneven,
      this.#plugins.dispatch?.remarks ?? [],
    ];
    return [...remarks.flat(), ...this.#review.warnings.messages];
  }

  /** What runs each part, and why. It changes nothing. */
  async explain(): Promise<NetworkExplanation> {
    const [{ circuit }, plugins] = [this, this.#plugins];
    circuit.requireAlive("explain it");
    this.#dropSpares();
    // A review needs all ranks, which one that only reports on a run should not.
    const isAsRun = this.#compiled?.plan.revision === circuit.revision &&
      this.#editsAtRun === circuit.edits;
    if (isAsRun) return this.#explainWith(presentHazards, plugins.dispatch);
    const hazardsOf = this.#review.foresee();
    const dispatch = plugins.isEmpty ? undefined : await plugins.consult(hazardsOf);
    try {
      return this.#explainWith(hazardsOf, dispatch);
    } finally {
      dispatch?.dispose();
    }
  }

  #explainWith(hazardsOf: HazardsOf, dispatch?: PluginDispatch): NetworkExplanation {
    const { circuit, backend } = this;
    const situation = { onGpu: this.#onGpu, profile: this.#profile, dispatch, hazardsOf };
    const { threads, reason: threadsReason } = this.#onGpu
      ? { threads: 1, reason: "a GPU has threads of its own" }
      : this.#cpu.chooseThreads(dispatch);
    const reason = backendReason(circuit, backend, this.#upgrade, this.#compiled?.runner.remark);
    return { backend, reason, threads, threadsReason, ...explainParts(circuit, situation) };
  }

  /**
   * Runs so many steps. With none, it only compiles. `begin` is called just before the first
   * batch, for what a refusal or an early abort must not leave behind.
   */
  async run(steps: number, options: RunOptions = {}, begin?: () => void): Promise<void> {
    const { circuit } = this;
    checkRunOptions(options);
    circuit.requireIdle("start a run");
    this.#requireSound("start a run");
    if (circuit.step + steps > MAX_STEP) {
      const limit = describeTime(circuit, MAX_STEP * circuit.settings.dt);
      throw new RangeError(`A network can run for ${limit} (${MAX_STEP} steps) in all.`);
    }
    this.#dropSpares();
    circuit.status = "running";
    try {
      const run = () => this.#runAndFlush(steps, options, begin);
      await (this.#running = circuit.spread?.world.inTurn("runs", run) ?? run());
    } catch (error) {
      this.#cpu.stopCompiling();
      if (error instanceof WorkerError) {
        // If no step was under way, the next run goes on with new workers.
        if (error.interrupted) this.#wreck = error;
        this.#discard();
        this.#cpu.close();
      }
      // The host has the state after the last whole batch, so a new device can go on from there.
      if (error instanceof BackendError && this.#onGpu) this.#discard();
      // A plugin that has failed is loaded and tried anew.
      if (this.#plugins.dispatch?.failure) this.#discard();
      throw error;
    } finally {
      if (circuit.status === "running") circuit.status = "idle";
    }
  }

  /** Writes a checkpoint to `path`, or without one gives its bytes. */
  async save(extras: Extras, path?: Path): Promise<Uint8Array | undefined> {
    const { saveCheckpoint } = await import("./checkpoint/checkpoint.ts");
    this.#requireSound("save a checkpoint");
    return await saveCheckpoint(this.circuit, extras, path);
  }

  /** Goes on from a checkpoint, also after a step was left half done. */
  async restore(extras: Extras, source: Source, options?: SizeLimit): Promise<void> {
    const { restoreCheckpoint } = await import("./checkpoint/checkpoint.ts");
    const restore = () => restoreCheckpoint(this.circuit, extras, source, options);
    await (this.circuit.spread?.world.togetherAsync("finish restoring", restore) ?? restore());
    this.#wreck = undefined;
  }

  #requireSound(action: string): void {
    if (this.circuit.isHalfRestored) {
      throw new Error(`Cannot ${action}: a checkpoint was restored only in part. Restore one.`);
    }
    if (this.#wreck === undefined) return;
    const message = `Cannot ${action}: a worker thread failed and left a step half done.`;
    throw new BackendError(message, { cause: this.#wreck });
  }

  /** Ends a run that is under way, and gives everything back. */
  dispose(): Promise<void> {
    const wasRunning = this.circuit.status === "running";
    this.circuit.status = "disposed";
    this.#lifetime.abort(new Error("Cannot finish the run: the network is disposed."));
    const release = (): void => {
      this.#discard();
      this.#cpu.close();
      this.circuit.heap.dispose();
      for (const outlet of this.circuit.outlets) outlet.close();
    };
    return this.#disposal ??= wasRunning
      ? this.#running!.then(release, release)
      : Promise.resolve(release());
  }

  #dropSpares(): void {
    for (const group of this.circuit.groups) group.dropSpares();
    for (const synapses of this.circuit.projections) synapses.dropSpares();
  }

  #discard(): void {
    this.#compiled?.runner.dispose?.();
    this.#plugins.dismiss();
    this.#compiled?.plan.dispose();
    this.#compiled = undefined;
  }

  get #isInTune(): boolean {
    const { tunings, settings: { seed } } = this.circuit;
    return this.#tuned.tunings === tunings && this.#tuned.seed === seed;
  }

  /** Hands the compiled plan the new shared values and seed, or else has a new one made. */
  #retune(): void {
    if (this.#isInTune) return;
    const { tunings, revision, settings: { seed } } = this.circuit;
    const [seen, compiled] = [this.#tuned, this.#compiled];
    this.#tuned = { tunings, seed };
    if (compiled?.plan.revision !== revision) return;
    let isDone = false;
    try {
      isDone = compiled.runner.retune(({ tunedAt }) => tunedAt > seen.tunings, seed !== seen.seed);
    } finally {
      if (!isDone) this.#discard();
    }
  }

  async #engagePlugins(): Promise<void> {
    // A plugin may have laid out its synapses by their shared weight, or hold a random key.
    if (!this.#isInTune) this.circuit.revision++;
    if (this.#plugins.settle()) return await this.#plugins.dispatch?.refresh();
    const dispatch = await this.#plugins.ask();
    this.#discard();
    this.#plugins.dispatch = dispatch;
  }

  async #compile(signal?: AbortSignal): Promise<{ plan: Plan; runner: Runner }> {
    this.#retune();
    if (this.#compiled?.plan.revision === this.circuit.revision) return this.#compiled;
    const backend = this.#backend;
    await requireAvailable(backend);
    if (!backend.compile && !backend.gpuDevice) {
      const hint = backend.delivery || backend.events ? " Pass it in plugins." : "";
      throw new BackendError(`The ${backend.name} backend cannot run networks.${hint}`);
    }
    if (this.#compiled) this.#discard();
    this.#pacer.startSlowly();
    const { spread } = this.circuit;
    const linkFor = spread && ((plan: Plan) => new RankLink(spread, plan));
    const plan = new Plan(this.circuit, { onGpu: this.#onGpu, profile: this.#profile, linkFor });
    if (this.#plugins.dispatch) this.#plugins.dispatch.revision = plan.revision;
    try {
      const runner = await (this.#onGpu ? this.#startOnGpu(plan) : this.#startOnCpu(plan, signal));
      return this.#compiled = { plan, runner };
    } catch (error) {
      this.#discard();
      plan.dispose();
      throw error;
    }
  }

  get #onGpu(): boolean {
    return !this.#backend.compile && this.#backend.gpuDevice !== undefined;
  }

  async #startOnGpu(plan: Plan): Promise<Runner> {
    const { GpuRunner } = await import("./gpu/runner.ts");
    return await GpuRunner.start(plan, this.#backend.name, await this.#backend.gpuDevice!());
  }

  #startOnCpu(plan: Plan, signal?: AbortSignal): Promise<Runner> {
    const { signal: lifetime } = this.#lifetime;
    return this.#cpu.start(
      plan,
      this.#plugins.dispatch,
      signal ? AbortSignal.any([signal, lifetime]) : lifetime,
    );
  }

  /** A run that stops early still leaves its files complete. */
  async #runAndFlush(steps: number, options: RunOptions, begin?: () => void): Promise<void> {
    const before = this.circuit.step;
    if (this.circuit.outlets.some(({ hasFailed }) => steps > 0 || hasFailed)) {
      await this.circuit.outlets[0].prepareAll(this.circuit.outlets);
    }
    const run = () => this.#runBatches(steps, options, begin);
    const outcomes = await Promise.allSettled([
      this.circuit.spread?.world.togetherAsync("end a run", run) ?? run(),
    ]);
    this.#compiled?.plan.link?.catchUp();
    // Compiling alone must not replace a file that a checkpoint is about to go on with.
    const due = this.circuit.step > before ? this.circuit.outlets : [];
    const flushes = await Promise.allSettled(due.map((outlet) => outlet.flush(true)));
    // Whoever aborts a run expects that error, and would not learn that a file is incomplete.
    const [ran] = outcomes;
    const wasAborted = ran.status === "rejected" && ran.reason === options.signal?.reason;
    outcomes.splice(wasAborted ? 0 : 1, 0, ...flushes);
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  async #runBatches(steps: number, options: RunOptions, begin?: () => void): Promise<void> {
    const [{ circuit }, { signal }] = [this, options];
    const began = performance.now();
    signal?.throwIfAborted();
    if (this.#plugins.isEmpty) this.#review.update();
    else await this.#engagePlugins();
    this.#editsAtRun = circuit.edits;
    const ready = async () => {
      const { plan, runner } = await this.#compile(signal);
      plan.link?.requireAgreement(steps);
      plan.derived.refresh();
      if (circuit.observers.length > 0) spikeReaderOf(circuit.heap).compile();
      runner.resume?.();
      return { plan, runner };
    };
    await this.#pacer.run({ ...await ready(), onGpu: this.#onGpu }, steps, {
      ...options,
      began,
      begin,
      failure: () => this.#plugins.dispatch?.failure,
      // Ranks must ready each batch together, and plugins are engaged for one plan.
      replan: circuit.spread || !this.#plugins.isEmpty ? undefined : ready,
    });
  }
}
