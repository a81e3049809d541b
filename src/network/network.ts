// The front door of the simulator.

import type { Backend, BackendChoice, DispatchProfile } from "../../kernels/mod.ts";
import { checkChoice, checkInteger, checkOptions } from "../../kernels/internal.ts";
import {
  addPoissonInput,
  addPoissonSource,
  addSpikeSource,
  inject,
  type InjectOptions,
  type PoissonInputOptions,
  type PoissonSourceOptions,
  RateLog,
  type RateRecorder,
  type RateRecorderOptions,
  SpikeLog,
  type SpikeRecorder,
  type SpikeRecorderOptions,
  type SpikeTimes,
  StateLog,
  type StateRecorder,
  type StateRecorderOptions,
} from "../devices/internal.ts";
import {
  addGroup,
  Circuit,
  HAZARDS,
  type NetworkExplanation,
  runFor,
  type RunOptions,
  Simulator,
  storedByRank,
  timeIn,
  timeOfStep,
  type Values,
} from "../engine/internal.ts";
import type { NeuronModel } from "../equations/internal.ts";
import type { Path, SizeLimit, Source } from "../io/internal.ts";
import { type Quantity, SI, type TimeLike } from "../units/internal.ts";
import { connect, type ConnectOptions } from "./connect.ts";
import { NeuronRange, type Population, sliceOf } from "./population.ts";
import { type Projection, SynapseSet } from "./projection.ts";

/** The options of a {@linkcode Network}. */
export interface NetworkOptions {
  /** The time step. The default is 0.1 ms. */
  readonly dt?: TimeLike;
  /** Fixes every random number. The default is 0. */
  readonly seed?: number;
  /** What computes it. The default is "auto". */
  readonly backend?: BackendChoice;
  /**
   * The floating-point type of its state. By default a variable is in f32 where that is safe, and
   * otherwise in f64. With "f32", and on a GPU, a warning names those that may then go wrong.
   */
  readonly precision?: "f32" | "f64";
  /** How many threads compute it. The default is as many as pay for its size. */
  readonly threads?: number | "auto";
  /** Backends that are asked first, in order, whether they deliver a projection's spikes on a CPU. */
  readonly plugins?: readonly Backend[];
  /** Crossovers from `calibrate`, by which a GPU picks a thread or a warp for each row. */
  readonly profile?: DispatchProfile;
}

const OPTIONS = ["dt", "seed", "backend", "precision", "threads", "plugins", "profile"];

/**
 * Populations of neurons, the projections between them, inputs and recorders. A call that fails
 * leaves it as it was.
 *
 * ```ts
 * import { defineNeuron, Network } from "saltatory";
 *
 * const cell = defineNeuron({
 *   equations: "dv/dt = (20*mV - v) / (10*ms) : volt",
 *   threshold: "v > 15*mV",
 *   reset: "v = 0*mV",
 * });
 * const net = new Network({ dt: "0.1 ms" });
 * const spikes = net.recordSpikes(net.population(cell, 100, { v: "15*mV*rand()" }));
 * await net.run("100 ms");
 * await net.dispose();
 * console.log(`${spikes.meanRate()}`);
 * ```
 */
export class Network {
  readonly #circuit: Circuit;
  readonly #simulator: Simulator;

  /** An empty network at time 0. */
  constructor(options: NetworkOptions = {}) {
    checkOptions("Network", options, OPTIONS);
    const { seed = 0, precision = "f32" } = options;
    const dt = timeIn(SI, options.dt ?? "0.1 ms", "dt");
    if (dt === 0) throw new RangeError("dt must be more than 0.");
    this.#circuit = new Circuit({
      dt,
      seed: checkInteger("The seed", seed),
      precision: checkChoice("precision", precision, ["f32", "f64"]),
      system: SI,
    });
    this.#simulator = new Simulator(this.#circuit, options, {
      // Who asks for f32 accepts its rounding, but an expression outside its range means nothing.
      widensFor: options.precision === undefined ? HAZARDS : ["range"],
    });
  }

  /** The time step. */
  get dt(): Quantity<number> {
    return timeOfStep(this.#circuit, 1);
  }

  /** The time that has been run. */
  get time(): Quantity<number> {
    return timeOfStep(this.#circuit, this.#circuit.step);
  }

  /** The name of the backend in use. */
  get backend(): string {
    return this.#simulator.backend;
  }

  /** The number of threads in use. */
  get threads(): number {
    return this.#simulator.threads;
  }

  /** Why it runs on a slower backend, on fewer threads or less exactly than it might, in words. */
  get fallbacks(): string[] {
    return this.#simulator.fallbacks;
  }

  /** The number of neurons, sources of spikes included. */
  get neuronCount(): number {
    return this.#circuit.groups.reduce((count, { size }) => count + size, 0);
  }

  /** The number of synapses. */
  get synapseCount(): number {
    return this.#circuit.projections.reduce((count, { total }) => count + total, 0);
  }

  /** The number of MPI ranks that share it: 1, unless `mpiexec` started the script. */
  get ranks(): number {
    return this.#circuit.spread?.world.size ?? 1;
  }

  /** Which of those ranks this process is, counted from 0. */
  get rank(): number {
    return this.#circuit.spread?.world.rank ?? 0;
  }

  /** The number of synapses that each rank stores. */
  get synapsesByRank(): number[] {
    return storedByRank(this.#circuit);
  }

  /** The memory that its state takes on this rank, without recordings. */
  get memoryBytes(): number {
    return this.#circuit.heap.usedBytes;
  }

  /** Adds `size` neurons of a model. `initial` sets variables and parameters, in its order. */
  population(model: NeuronModel, size: number, initial?: Values): Population {
    const group = addGroup(this.#circuit, model, size, { initial });
    return new NeuronRange(this.#circuit, group, group.range);
  }

  /** Adds `size` neurons that spike at given times. */
  spikeSource(size: number, spikes: SpikeTimes): Population {
    const group = addSpikeSource(this.#circuit, size, spikes);
    return new NeuronRange(this.#circuit, group, group.range);
  }

  /** Adds `size` independent Poisson neurons. One may spike several times in a step. */
  poissonSource(size: number, options: PoissonSourceOptions): Population {
    const { group, check } = addPoissonSource(this.#circuit, size, options);
    return new NeuronRange(this.#circuit, group, group.range, check);
  }

  /** Gives each neuron Poisson spikes of its own, and stores no synapses for them. */
  poissonInput(target: Population, options: PoissonInputOptions): void {
    addPoissonInput(this.#circuit, sliceOf(this.#circuit, target, "The target"), options);
  }

  /** Adds a current that is a function of time to each neuron. */
  inject(target: Population, options: InjectOptions): void {
    inject(this.#circuit, sliceOf(this.#circuit, target, "The target"), options);
  }

  /** Adds synapses from one population to another, or to itself. */
  connect(source: Population, target: Population, options: ConnectOptions): Projection {
    const pre = sliceOf(this.#circuit, source, "The source");
    const post = sliceOf(this.#circuit, target, "The target");
    const { synapses, model } = connect(this.#circuit, pre, post, options);
    return new SynapseSet(synapses, model);
  }

  /** Records spikes from now on. */
  recordSpikes(population: Population, options: SpikeRecorderOptions = {}): SpikeRecorder {
    const log = new SpikeLog(sliceOf(this.#circuit, population, "What is recorded"), options);
    this.#circuit.observers.push(log);
    return log;
  }

  /** Records a population's mean rate from now on. */
  recordRate(population: Population, options: RateRecorderOptions = {}): RateRecorder {
    const log = new RateLog(sliceOf(this.#circuit, population, "What is recorded"), options);
    this.#circuit.observers.push(log);
    return log;
  }

  /** Records variables or subexpressions of neurons or synapses from now on. */
  recordState(
    elements: Population | Projection,
    variables: string | readonly string[],
    options: StateRecorderOptions = {},
  ): StateRecorder {
    const circuit = this.#circuit;
    let log: StateLog;
    if (elements instanceof SynapseSet) {
      const { synapses } = elements;
      if (synapses.circuit !== circuit) {
        throw new TypeError("What is recorded belongs to another network.");
      }
      synapses.requireStored("record a state");
      log = new StateLog(synapses, { start: 0, end: synapses.total }, variables, options);
      // Ranks may compile at different times, and then cannot work this out together.
      synapses.share?.layout();
    } else {
      const { group, range } = sliceOf(circuit, elements, "What is recorded");
      log = new StateLog(group, range, variables, options);
    }
    circuit.probes.push(log);
    circuit.revision++;
    return log;
  }

  /** Runs the steps that cover `duration`. With a duration of 0 it only compiles. */
  async run(duration: TimeLike, options?: RunOptions): Promise<void> {
    await runFor(this.#circuit, duration, (steps) => this.#simulator.run(steps, options));
  }

  /** What runs each population and projection, and why. It changes nothing. */
  explain(): Promise<NetworkExplanation> {
    return this.#simulator.explain();
  }

  /**
   * Draws all random numbers from now on from another seed. After `restore`, that gives a new trial,
   * and the same seed gives the same trial. The synapses that are there stay as they are, also
   * regenerated ones.
   */
  reseed(seed: number): void {
    this.#circuit.requireIdle("reseed");
    this.#circuit.reseed(checkInteger("The seed", seed));
  }

  /**
   * Writes a checkpoint: state, weights, delays, spikes in flight, the time and the recordings. If
   * that fails, an old file at `path` stays whole.
   */
  save(path: Path): Promise<void>;
  /** A checkpoint as bytes. */
  save(): Promise<Uint8Array>;
  async save(path?: Path): Promise<Uint8Array | void> {
    return await this.#simulator.save({ kind: "Network" }, path);
  }

  /**
   * Goes on from a checkpoint of a network that was built by the same calls, on any backend and
   * number of threads, with the noise that would have followed. A {@linkcode CheckpointError} leaves
   * it as it was.
   */
  async restore(source: Source, options?: SizeLimit): Promise<void> {
    await this.#simulator.restore({ kind: "Network" }, source, options);
  }

  /** Gives back its memory, workers and GPU buffers. Its recorders can still be read. */
  dispose(): Promise<void> {
    return this.#simulator.dispose();
  }

  /** {@linkcode dispose}, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}
