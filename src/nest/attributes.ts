// The kernel's attributes.

import type { Backend, BackendChoice, DispatchProfile } from "../../kernels/mod.ts";
import { checkChoice, checkInteger } from "../../kernels/internal.ts";
import { type Verbosity, VERBOSITY_LEVELS } from "./context/messages.ts";
import type { KernelSettings } from "./context/settings.ts";
import type { Kernel } from "./kernel/kernel.ts";
import type { NumberLike } from "./parameters/parameter.ts";
import { Clock } from "./schema/clock.ts";
import { positive } from "./schema/complaints.ts";
import { entriesOf } from "./schema/given.ts";
import { Schema, withoutDefaults } from "./schema/schema.ts";
import { RULE_NAMES } from "./wiring/conn_spec.ts";

/** The kernel attributes that can be set. */
export interface KernelAttributes {
  /** The length of a step, in ms: 0.1 by default. It is set before any node or model. */
  readonly resolution?: NumberLike;
  /** Fixes every random number from now on. The numbers are not those that NEST draws. */
  readonly rng_seed?: number;
  /** The number of threads, which does not change the result. It is set before any node or model. */
  readonly local_num_threads?: number;
  /** The same as `local_num_threads`. */
  readonly total_num_virtual_procs?: number;
  /** The shortest delay, set together with `max_delay` and before any connection. */
  readonly min_delay?: NumberLike;
  /** The longest delay. */
  readonly max_delay?: NumberLike;
  /** Whether instantaneous rate connections are solved by waveform relaxation. True by default. */
  readonly use_wfr?: boolean;
  /** How near to its limit relaxation must come. The limit itself is computed, which meets any. */
  readonly wfr_tol?: number;
  /** The most iterations of relaxation. Its limit is computed in one pass, which is within any. */
  readonly wfr_max_iterations?: number;
  /** The longest interval that is relaxed at once, in ms. */
  readonly wfr_comm_interval?: NumberLike;
  /** Used only by gap junctions: 0, 1 or 3. */
  readonly wfr_interpolation_order?: number;
  /** Whether a recorder may replace a file that is there already. */
  readonly overwrite_files?: boolean;
  /** The folder of recorders' files. */
  readonly data_path?: string;
  /** The start of their names. */
  readonly data_prefix?: string;
  /** Whether a run prints how far it has come, once a second and at its end. */
  readonly print_time?: boolean;
  /** The least level of a message that is logged. Nothing is logged at any level: errors are thrown. */
  readonly verbosity?: Verbosity;
}

/** The options of a `Nest`: kernel attributes, and where it runs. */
export interface NestOptions extends KernelAttributes {
  /** What computes it. The default is "auto". */
  readonly backend?: BackendChoice;
  /** The type of states and weights. The default, "f64", gives NEST's numbers. */
  readonly precision?: "f32" | "f64";
  /** How many threads compute it. The default is as many as pay for its size. */
  readonly threads?: number | "auto";
  /** Backends that are asked first, in order, whether they deliver the spikes of some connections. */
  readonly plugins?: readonly Backend[];
  /** Crossovers from `calibrate`. They are checked, and decide nothing on a CPU. */
  readonly profile?: DispatchProfile;
}

/** All kernel attributes. Times are in ms. */
export interface KernelStatus extends Required<KernelAttributes> {
  /** The length of a step. */
  readonly resolution: number;
  /** The shortest delay. */
  readonly min_delay: number;
  /** The longest delay. */
  readonly max_delay: number;
  /** The longest interval that is relaxed at once. */
  readonly wfr_comm_interval: number;
  /** The time that has been simulated. */
  readonly biological_time: number;
  /** The number of MPI ranks. */
  readonly num_processes: number;
  /** Which of them this process is, counted from 0. */
  readonly mpi_rank: number;
  /** The number of nodes. */
  readonly network_size: number;
  /** The number of connections, those of devices too. */
  readonly num_connections: number;
  /** The spikes of all neurons in the latest `Simulate`. */
  readonly local_spike_counter: number;
  /** The names of the models of nodes. */
  readonly node_models: string[];
  /** The names of the synapse models. */
  readonly synapse_models: string[];
  /** The names of the connection rules. */
  readonly connection_rules: string[];
}

const READINGS: { [Name in keyof KernelStatus]?: (kernel: Kernel) => KernelStatus[Name] } = {
  biological_time: ({ clock, circuit }) => clock.ms(circuit.step),
  num_processes: ({ circuit }) => circuit.spread?.world.size ?? 1,
  mpi_rank: ({ circuit }) => circuit.spread?.world.rank ?? 0,
  network_size: ({ nodes }) => nodes.size,
  num_connections: ({ connections }) => connections.count(),
  local_spike_counter: ({ spikeCounter }) => spikeCounter.count,
  node_models: ({ models }) => models.names("nodes"),
  synapse_models: ({ models }) => models.names("synapses"),
  connection_rules: () => [...RULE_NAMES],
  min_delay: ({ clock, slices }) => clock.ms(slices.minDelay),
  max_delay: ({ clock, slices }) => clock.ms(slices.maxDelay),
  local_num_threads: ({ settings: { threads }, simulator }) =>
    threads === "auto" ? simulator.threads : threads,
  total_num_virtual_procs: (kernel) => READINGS.local_num_threads!(kernel),
};

const SCHEMA = new Schema("the kernel", {
  resolution: [0.1, "ms"],
  rng_seed: [143202461, "count"],
  local_num_threads: [1, "count"],
  min_delay: [0.1, "ms"],
  max_delay: [0.1, "ms"],
  use_wfr: true,
  wfr_tol: 1e-4,
  wfr_max_iterations: [15, "count"],
  wfr_comm_interval: [1, "ms"],
  wfr_interpolation_order: [3, "count"],
  overwrite_files: false,
  data_path: "",
  data_prefix: "",
  print_time: false,
  verbosity: "INFO",
}, {
  aliases: { total_num_virtual_procs: "local_num_threads" },
  readOnly: Object.keys(READINGS),
  unsupported: {
    tics_per_ms: 1000,
    use_compressed_spikes: true,
    keep_source_table: true,
    off_grid_spiking: false,
    dict_miss_is_error: true,
    ...withoutDefaults(`
      T_max T_min build_info eprop_learning_window eprop_reset_neurons_on_update
      eprop_update_interval growth_curves memory_size modules ms_per_tic
      prepared recording_backends rng_type rng_types stimulation_backends
      structural_plasticity_synapses structural_plasticity_update_interval tics_per_step
      time_construction_connect time_construction_create time_simulate update_time_limit`),
  },
});

/** The names of all kernel attributes. */
export const ATTRIBUTE_NAMES: readonly string[] = [
  ...new Set([...SCHEMA.fields.keys(), ...Object.keys(READINGS)]),
];

/** NEST's kernel attributes that are not implemented. */
export const UNSUPPORTED_ATTRIBUTES: readonly string[] = Object.keys(SCHEMA.options.unsupported!);

/** The value of an attribute. */
export function readAttribute(kernel: Kernel, name: string): unknown {
  if (Object.hasOwn(READINGS, name)) return READINGS[name as keyof KernelStatus]!(kernel);
  return SCHEMA.fields.has(name)
    ? kernel.settings[name as keyof KernelSettings]
    : SCHEMA.refuse(name);
}

/** New settings, and the range of delays in steps if that was given. */
export interface AttributeChange {
  readonly settings: KernelSettings;
  readonly delays?: readonly [number, number];
}

/** What setting some attributes leads to. It changes nothing. */
export function readAttributes(present: KernelSettings, given: unknown): AttributeChange {
  const values = SCHEMA.entries(given).map((
    [field, value],
  ) => [field.name, SCHEMA.one(field, value)]);
  const { min_delay, max_delay, local_num_threads, ...rest } = Object.fromEntries(values);
  const settings: KernelSettings = {
    ...present,
    ...rest,
    threads: local_num_threads ?? present.threads,
  };
  const clock = new Clock(settings.resolution);
  checkChoice("verbosity", settings.verbosity, Object.values(VERBOSITY_LEVELS));
  checkInteger("rng_seed", settings.rng_seed, 1, 0xffffffff);
  if (rest.wfr_comm_interval === undefined) {
    settings.wfr_comm_interval = Math.max(settings.wfr_comm_interval, settings.resolution);
  }
  SCHEMA.accept(
    positive(settings, "wfr_max_iterations") ||
      (settings.wfr_tol < 0 && "wfr_tol must not be negative") ||
      (settings.wfr_comm_interval < settings.resolution &&
        "wfr_comm_interval must be at least the resolution") ||
      (![0, 1, 3].includes(settings.wfr_interpolation_order) &&
        "wfr_interpolation_order must be 0, 1 or 3") ||
      ((min_delay === undefined) !== (max_delay === undefined) &&
        "set min_delay and max_delay together") ||
      (!(min_delay === undefined || (settings.resolution <= min_delay && min_delay <= max_delay)) &&
        "min_delay must be from the resolution to max_delay"),
  );
  if (min_delay === undefined) return { settings };
  return { settings, delays: [-clock.steps(-min_delay), clock.steps(max_delay)] };
}

/** What the options of a `Nest` lead to. */
export function readOptions(options: NestOptions): AttributeChange {
  const { backend = "auto", precision = "f64", threads = "auto", plugins, profile, ...attributes } =
    Object
      .fromEntries(entriesOf("Nest", options)) as NestOptions;
  const { min_delay: _min, max_delay: _max, local_num_threads: _threads, ...defaults } =
    SCHEMA.initial;
  checkChoice("precision", precision, ["f32", "f64"]);
  const placement = { backend, precision, threads, plugins, profile };
  return readAttributes({ ...defaults, ...placement } as KernelSettings, attributes);
}
