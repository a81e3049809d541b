// The front door of the NEST interface.

import type { NeuronModel, SynapseModel as DefinedSynapse } from "../equations/mod.ts";
import type { Path, SizeLimit, Source } from "../io/internal.ts";
import type { NetworkExplanation, RunOptions } from "../engine/internal.ts";
import {
  ATTRIBUTE_NAMES,
  type AttributeChange,
  type KernelAttributes,
  type KernelStatus,
  type NestOptions,
  readAttribute,
  readAttributes,
  readOptions,
  UNSUPPORTED_ATTRIBUTES,
} from "./attributes.ts";
import { Links } from "./collections/links.ts";
import type {
  NodeCollection,
  NodeModel,
  NodeParams,
  OtherModel,
  StatusRecord,
} from "./collections/node_collection.ts";
import { Nodes } from "./collections/nodes.ts";
import type {
  ConnectionFilter,
  ModelParams,
  SynapseCollection,
  SynapseModel,
  SynSpec,
} from "./collections/synapse_collection.ts";
import { SynapseType } from "./connections/synapse_type.ts";
import { type Verbosity, VERBOSITY_LEVELS } from "./context/messages.ts";
import { registeredSynapse } from "./crossing/registered_synapse.ts";
import { setDefaults, shownDefaults } from "./defaults.ts";
import { kernelParts } from "./kernel/checkpoint.ts";
import { Kernel } from "./kernel/kernel.ts";
import { type ModelInputs, registeredNeuron } from "./neurons/registered.ts";
import { NeuronPool } from "./nodes/neuron_pool.ts";
import {
  logic,
  math,
  type ParameterLogic,
  type ParameterMath,
  random,
  type RandomParameters,
} from "./parameters/library.ts";
import type { NumberLike } from "./parameters/parameter.ts";
import { markAbsent, refuseAbsent } from "./schema/absent.ts";
import { numberIn } from "./schema/given.ts";
import type { ConnSpec } from "./wiring/conn_spec.ts";
import { connect } from "./wiring/connect.ts";

function startKernel({ settings, delays }: AttributeChange): Kernel {
  const kernel = new Kernel({ ...settings });
  if (delays) kernel.slices.fix(...delays);
  return kernel;
}

/**
 * What PyNEST's module `nest` is to a script. Each instance is a kernel of its own. Numbers are in
 * NEST's units (ms, mV, pA, pF, nS, Hz), and a quantity will do for any of them.
 *
 * ```ts
 * import { Nest } from "saltatory/nest";
 *
 * await using nest = new Nest({ resolution: 0.1, rng_seed: 1 });
 * const neuron = nest.Create("iaf_psc_alpha", 1, { I_e: 376 });
 * const recorder = nest.Create("spike_recorder");
 * nest.Connect(neuron, recorder);
 * await nest.Simulate(100);
 * console.log(recorder.events.times); // 59.3
 * ```
 */
export class Nest {
  /** Random parameters. */
  readonly random: RandomParameters = random;
  /** Functions of random parameters. */
  readonly math: ParameterMath = math;
  /** Choices between random parameters. */
  readonly logic: ParameterLogic = logic;
  /** The values of `verbosity`. */
  readonly VerbosityLevel: Readonly<Record<Verbosity, Verbosity>> = VERBOSITY_LEVELS;
  /** The length of a step, in ms. */
  declare resolution: number;
  /** The seed of every random number from now on. Setting it after `restore` gives a new trial. */
  declare rng_seed: number;
  /** The number of threads. */
  declare local_num_threads: number;
  /** The same as `local_num_threads`. */
  declare total_num_virtual_procs: number;
  /** Whether instantaneous rate connections are solved by waveform relaxation. */
  declare use_wfr: boolean;
  /** How near to its limit relaxation must come. The limit itself is computed, which meets any. */
  declare wfr_tol: number;
  /** The most iterations of relaxation. Its limit is computed in one pass, which is within any. */
  declare wfr_max_iterations: number;
  /** The longest interval that is relaxed at once, in ms. */
  declare wfr_comm_interval: number;
  /** Used only by gap junctions. */
  declare wfr_interpolation_order: number;
  /** Whether a recorder may replace a file that is there already. */
  declare overwrite_files: boolean;
  /** The folder of recorders' files. */
  declare data_path: string;
  /** The start of their names. */
  declare data_prefix: string;
  /** Whether a run prints how far it has come. */
  declare print_time: boolean;
  /** The least level of a message that is logged. Nothing is logged at any level. */
  declare verbosity: Verbosity;
  /** The shortest delay, in ms. It is set with `set`, together with `max_delay`. */
  declare readonly min_delay: number;
  /** The longest delay, in ms. */
  declare readonly max_delay: number;
  /** The time that has been simulated, in ms. */
  declare readonly biological_time: number;
  /** The number of nodes. */
  declare readonly network_size: number;
  /** The number of MPI ranks: 1, unless `mpiexec` started the script. */
  declare readonly num_processes: number;
  /** Which of them this process is, counted from 0. */
  declare readonly mpi_rank: number;
  /** The number of connections. */
  declare readonly num_connections: number;
  /** The spikes of all neurons in the latest `Simulate`. */
  declare readonly local_spike_counter: number;
  /** The names of the models of nodes. */
  declare readonly node_models: string[];
  /** The names of the synapse models. */
  declare readonly synapse_models: string[];
  /** The names of the connection rules. */
  declare readonly connection_rules: string[];
  readonly #options: AttributeChange;
  #kernel: Kernel;

  static {
    markAbsent(this.prototype);
    for (const name of [...ATTRIBUTE_NAMES, ...UNSUPPORTED_ATTRIBUTES]) {
      Object.defineProperty(this.prototype, name, {
        get(this: Nest) {
          return readAttribute(this.#kernel, name);
        },
        set(this: Nest, value: unknown) {
          this.SetKernelStatus({ [name]: value });
        },
      });
    }
  }

  /** Starts an empty kernel. */
  constructor(options: NestOptions = {}) {
    this.#kernel = startKernel(this.#options = readOptions(options));
    // Assigning to a misspelt or unimplemented attribute then fails, and is not ignored.
    Object.preventExtensions(this);
  }

  /** Makes one node. */
  Create<Name extends NodeModel | OtherModel>(
    model: Name,
    params?: NodeParams<Name>,
  ): NodeCollection<Name, true>;
  /** Makes one node. */
  Create<Name extends NodeModel | OtherModel>(
    model: Name,
    n: 1,
    params?: NodeParams<Name> | readonly [NodeParams<Name>],
  ): NodeCollection<Name, true>;
  /** Makes `n` nodes. A parameter is one value, one for each node, or random. */
  Create<Name extends NodeModel | OtherModel>(
    model: Name,
    n: number,
    params?: NodeParams<Name> | readonly NodeParams<Name>[],
  ): NodeCollection<Name>;
  Create(model: string, n?: unknown, params?: unknown, positions?: unknown): unknown {
    if (positions != null) refuseAbsent("argument positions of Create");
    const kernel = this.#kernel;
    const [count, given] = typeof n === "object" && params === undefined
      ? [1, n]
      : [n ?? 1, params];
    return kernel.change(
      "create nodes",
      () =>
        new Nodes(
          kernel,
          kernel.nodes.create(kernel.models.pool(model), count as number, given ?? {}),
        ),
    );
  }

  /** The collection of the nodes with these ids, which are distinct and ascending. */
  NodeCollection(ids: ArrayLike<number> = []): NodeCollection {
    return Nodes.of(
      this.#kernel,
      Nodes.idsOf(this.#kernel, "The list of ids", ids),
    ) as unknown as NodeCollection;
  }

  /**
   * Connects nodes, by default all to all with a `static_synapse`. With `one_to_one`, both sides
   * may be arrays of ids, in any order and with repeats.
   */
  Connect<Name extends SynapseModel | OtherModel = "static_synapse">(
    pre: NodeCollection | ArrayLike<number>,
    post: NodeCollection | ArrayLike<number>,
    connSpec?: ConnSpec | null,
    synSpec?: SynSpec<Name> | null,
  ): void {
    if (arguments[4]) refuseAbsent("argument return_synapsecollection of Connect");
    const kernel = this.#kernel;
    kernel.change("connect nodes", () => {
      const isPaired = (typeof connSpec === "string" ? connSpec : connSpec?.rule) === "one_to_one";
      const [sources, targets] = ([["source", pre], ["target", post]] as const).map(
        ([side, nodes]) => {
          const ids = Nodes.idsOf(kernel, `The ${side}`, nodes);
          if (ids.length === 0) throw new RangeError(`The ${side} of Connect has no nodes.`);
          return isPaired || nodes instanceof Nodes ? ids : Nodes.of(kernel, ids).ids;
        },
      );
      connect(kernel, sources, targets, connSpec, synSpec);
    });
  }

  /** The connections that pass a filter. */
  GetConnections(filter?: ConnectionFilter): SynapseCollection;
  /** The connections from some nodes, to some nodes, and of a model. */
  GetConnections(
    source: NodeCollection | null | undefined,
    target?: NodeCollection | null,
    synapse_model?: string,
  ): SynapseCollection;
  GetConnections(first?: unknown, target?: NodeCollection | null, synapse_model?: string): unknown {
    const isFilter = first != null && !(first instanceof Nodes);
    const filter = isFilter
      ? first
      : { source: first ?? undefined, target: target ?? undefined, synapse_model };
    this.#kernel.circuit.requireAlive("find connections");
    return Links.find(this.#kernel, filter as ConnectionFilter);
  }

  /** Runs for a time in ms, a multiple of the resolution. Anything may change between two calls. */
  async Simulate(time: NumberLike, options?: RunOptions): Promise<void> {
    const { clock } = this.#kernel;
    const what = "The time to simulate";
    const ms = numberIn(what, time, "ms");
    const complaint = ms >= 0 && ms < Infinity
      ? clock.offGrid(what, ms)
      : `${what} must be finite and at least 0, found ${ms}`;
    if (complaint) throw new RangeError(`${complaint}.`);
    await this.#kernel.run(clock.steps(ms), options);
  }

  /** Builds and compiles the network, which the first `Simulate` otherwise does. */
  Prepare(): Promise<void> {
    return this.#kernel.run(0);
  }

  /** The same as `Simulate`. */
  Run(time: NumberLike, options?: RunOptions): Promise<void> {
    return this.Simulate(time, options);
  }

  /** Ends a series of `Run` calls. There is nothing to clean up, once the last has been awaited. */
  Cleanup(): void {
    this.#kernel.circuit.requireIdle("clean up");
  }

  /** Adds a model that is another one with other defaults. */
  CopyModel<Name extends NodeModel | SynapseModel | OtherModel>(
    existing: Name,
    name: string,
    params?: ModelParams<Name>,
  ): void {
    const { models } = this.#kernel;
    this.#kernel.change("copy a model", () =>
      models.add(name, () => {
        const copy = models.get(existing).copy(name);
        setDefaults(this.#kernel, copy, params ?? {});
        return copy;
      }));
  }

  /**
   * Adds a model from `defineNeuron`, which is then used like a built-in one, until `ResetKernel`.
   *
   * ```ts
   * import { defineNeuron } from "saltatory/equations";
   * import { Nest } from "saltatory/nest";
   *
   * const cell = defineNeuron({
   *   equations: "dV_m/dt = (E_L - V_m)/tau + I/(250*pF) : volt\nI : amp",
   *   parameters: { tau: "10 ms", E_L: "-70 mV" },
   *   initial: { V_m: "E_L" },
   *   threshold: "V_m >= -55*mV",
   *   reset: "V_m = E_L",
   * });
   * await using nest = new Nest();
   * nest.RegisterModel("my_cell", cell, { spikes: "V_m", current: "I" });
   * const cells = nest.Create("my_cell", 2, { tau: [10, 20] });
   * nest.Connect(nest.Create("dc_generator", { amplitude: 400 }), cells);
   * await nest.Simulate(20);
   * console.log(cells.get("V_m"));
   * ```
   */
  RegisterModel(name: string, model: NeuronModel, inputs: ModelInputs = {}): void {
    const kernel = this.#kernel;
    kernel.change(
      "register a model",
      () =>
        kernel.models.add(
          name,
          () => new NeuronPool(kernel, name, registeredNeuron(model, inputs)),
        ),
    );
  }

  /**
   * Adds a model from `defineSynapse`, which is then used like a built-in one, until `ResetKernel`.
   * Its variable `w` or `weight` is the weight, and `GetConnections` reads and sets all of them.
   *
   * ```ts
   * import { defineSynapse } from "saltatory/equations";
   * import { Nest } from "saltatory/nest";
   *
   * const tiring = defineSynapse({
   *   equations: "w : weight_unit",
   *   parameters: { loss: 0.1 },
   *   onPre: "send(w); w -= loss*w",
   * });
   * await using nest = new Nest();
   * nest.RegisterSynapse("tiring", tiring);
   * const cells = nest.Create("iaf_psc_exp", 2, { I_e: 400 });
   * nest.Connect(cells.at(0), cells.at(1), null, { synapse_model: "tiring", weight: 100 });
   * await nest.Simulate(100);
   * console.log(nest.GetConnections().get("weight"));
   * ```
   */
  RegisterSynapse(name: string, model: DefinedSynapse): void {
    const kernel = this.#kernel;
    const make = () => new SynapseType(kernel.nodes, name, registeredSynapse(model));
    kernel.change("register a synapse", () => kernel.models.add(name, make));
  }

  /** Changes what a model's new nodes or connections have, and what all its connections share. */
  SetDefaults<Name extends NodeModel | SynapseModel | OtherModel>(
    model: Name,
    params: ModelParams<Name>,
  ): void;
  /** Changes one default. */
  SetDefaults(model: string, name: string, value: unknown): void;
  SetDefaults(model: string, given: unknown, value?: unknown): void {
    const params = typeof given === "string" ? { [given]: value ?? null } : given;
    const { models } = this.#kernel;
    this.#kernel.change("set defaults", () => setDefaults(this.#kernel, models.get(model), params));
    models.areChanged = true;
  }

  /** A model's defaults. */
  GetDefaults(model: string): StatusRecord;
  /** One of a model's defaults. */
  GetDefaults(model: string, name: string): unknown;
  /** Several of a model's defaults, in order. */
  GetDefaults(model: string, names: readonly string[]): unknown[];
  GetDefaults(model: string, names?: string | readonly string[]): unknown {
    const kernel = this.#kernel;
    const found = kernel.models.get(model);
    const all = shownDefaults(kernel, found);
    const one = (name: string) => Object.hasOwn(all, name) ? all[name] : found.schema.refuse(name);
    return names === undefined ? all : typeof names === "string" ? one(names) : names.map(one);
  }

  /** The status of each node or connection. */
  GetStatus(items: NodeCollection | SynapseCollection): StatusRecord[];
  /** One value of each node or connection, or for each the values of several names. */
  GetStatus(
    items: NodeCollection | SynapseCollection,
    names: string | readonly string[],
  ): unknown[];
  GetStatus(items: unknown, names?: string | readonly string[]): unknown[] {
    return Array.from<Nodes | Links, unknown>(
      this.#own(items),
      (item) => typeof names === "object" ? names.map((name) => item.get(name)) : item.get(names),
    );
  }

  /** Sets nodes or connections, like their `set`. */
  SetStatus(
    items: NodeCollection | SynapseCollection,
    params: StatusRecord | readonly StatusRecord[],
  ): void;
  /** Sets one parameter of nodes or connections. */
  SetStatus(items: NodeCollection | SynapseCollection, name: string, value: unknown): void;
  SetStatus(items: unknown, params: unknown, value?: unknown): void {
    this.#own(items).set(typeof params === "string" ? { [params]: value ?? null } : params);
  }

  /** Removes all nodes, connections and added models, and restores the constructor's options. */
  ResetKernel(): void {
    this.#kernel.circuit.requireIdle("reset the kernel");
    this.#replace(startKernel(this.#options));
  }

  /** Sets kernel attributes: all of them, or none. */
  SetKernelStatus(attributes: KernelAttributes): void {
    const { settings: present, circuit, nodes, models, connections, slices } = this.#kernel;
    circuit.requireIdle("set kernel attributes");
    const change = readAttributes(present, attributes);
    const { settings, delays } = change;
    if (settings.resolution !== present.resolution || settings.threads !== present.threads) {
      if (nodes.size === 0 && !models.areChanged && circuit.step === 0) {
        return this.#replace(
          startKernel({ delays: slices.fixedIn(settings.resolution), ...change }),
        );
      }
      throw new Error(
        "The resolution and the threads are set before any node, model or run. Call ResetKernel first.",
      );
    }
    if (settings.use_wfr !== present.use_wfr && nodes.size > 0) {
      throw new Error("use_wfr is set before any node. Call ResetKernel first.");
    }
    if (settings.wfr_comm_interval !== present.wfr_comm_interval && connections.count() > 0) {
      throw new Error("wfr_comm_interval is set before any connection. Call ResetKernel first.");
    }
    if (delays && (connections.count() > 0 || circuit.step > 0)) {
      throw new Error("min_delay and max_delay are set before any connection or run.");
    }
    if (delays) slices.fix(...delays);
    this.#kernel.reseed(settings.rng_seed);
    this.#kernel.adopt(settings);
  }

  /** All kernel attributes. */
  GetKernelStatus(): KernelStatus;
  /** One kernel attribute. */
  GetKernelStatus<Name extends keyof KernelStatus>(name: Name): KernelStatus[Name];
  /** Several kernel attributes, in order. */
  GetKernelStatus(names: readonly (keyof KernelStatus)[]): unknown[];
  GetKernelStatus(name?: string | readonly string[]): unknown {
    if (typeof name === "object") return name.map((each) => readAttribute(this.#kernel, each));
    if (name !== undefined) return readAttribute(this.#kernel, name);
    return Object.fromEntries(
      ATTRIBUTE_NAMES.map((each) => [each, readAttribute(this.#kernel, each)]),
    );
  }

  /** The same as `SetKernelStatus`. */
  set(attributes: KernelAttributes): void {
    this.SetKernelStatus(attributes);
  }

  /** All kernel attributes. */
  get(): KernelStatus;
  /** One kernel attribute. */
  get<Name extends keyof KernelStatus>(name: Name): KernelStatus[Name];
  /** Several kernel attributes, in order. */
  get(...names: (keyof KernelStatus)[]): unknown[];
  get(...names: (keyof KernelStatus)[]): unknown {
    return names.length > 1 ? this.GetKernelStatus(names) : this.GetKernelStatus(names[0]);
  }

  /** All kernel attributes. */
  get kernel_status(): KernelStatus {
    return this.GetKernelStatus();
  }

  /** Sets `verbosity`, by a name such as "M_WARNING". */
  set_verbosity(level: `M_${Verbosity}`): void {
    this.verbosity = String(level).replace(/^M_/, "") as Verbosity;
  }

  /** The same as `verbosity`. */
  get_verbosity(): Verbosity {
    return this.verbosity;
  }

  /**
   * Writes a checkpoint: nodes, connections, spikes in flight, the time and what recorders hold. If
   * that fails, an old file at `path` stays whole.
   */
  save(path: Path): Promise<void>;
  /** A checkpoint as bytes. */
  save(): Promise<Uint8Array>;
  async save(path?: Path): Promise<Uint8Array | void> {
    return await this.#kernel.simulator.save(kernelParts(this.#kernel, "save a checkpoint"), path);
  }

  /**
   * Goes on from a checkpoint of a kernel that was built by the same calls, on any backend and
   * number of threads. A `CheckpointError` leaves it as it was.
   */
  async restore(source: Source, options?: SizeLimit): Promise<void> {
    const parts = kernelParts(this.#kernel, "restore a checkpoint");
    await this.#kernel.simulator.restore(parts, source, options);
  }

  /** The same as `mpi_rank`. */
  Rank(): number {
    return this.mpi_rank;
  }

  /** The same as `num_processes`. */
  NumProcesses(): number {
    return this.num_processes;
  }

  /** The name of the backend in use. */
  get backend(): string {
    return this.#kernel.simulator.backend;
  }

  /** Why it runs on a slower backend or fewer threads than it might. */
  get fallbacks(): string[] {
    return this.#kernel.simulator.fallbacks;
  }

  /** What runs the nodes of each model and each bundle of connections, and why. */
  explain(): Promise<NetworkExplanation> {
    return this.#kernel.explain();
  }

  /** Gives back its memory and workers. */
  dispose(): Promise<void> {
    return this.#kernel.simulator.dispose();
  }

  /** Lets `await using` dispose of it. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #replace(kernel: Kernel): void {
    void this.dispose();
    this.#kernel = kernel;
  }

  #own(items: unknown): Nodes | Links {
    if (items instanceof Links) return items;
    return new Nodes(this.#kernel, Nodes.idsOf(this.#kernel, "What is read or set", items));
  }
}
