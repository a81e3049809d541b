import type { ir, Region } from "../../../kernels/mod.ts";
import { MAX_NEURONS } from "../../connect/internal.ts";
import { type NeuronProgram, settingRules, type Variable } from "../../equations/internal.ts";
import { Channel } from "./channel.ts";
import type { Hazards } from "./hazard.ts";
import { InputRing } from "./input_ring.ts";
import type { Range } from "./range.ts";
import { Store } from "./store.ts";
import type { Substrate } from "./substrate.ts";

/** The step of the last spike of a neuron that has had none. */
export const NEVER = -0x80000000;

/** Spikes that are known beforehand. */
export interface SpikeSchedule {
  /** Whether a neuron may spike more than once in a step. */
  readonly hasCounts: boolean;
  /** Hands over each spike of steps `from` to `to`. */
  emit(from: number, to: number, write: (step: number, neuron: number) => void): void;
}

/** Where a group's spikes come from, if not from a threshold alone. */
export interface SpikeOrigin {
  readonly schedule?: SpikeSchedule;
  /** A variable that holds how many spikes a threshold crossing stands for. */
  readonly multiplicity?: string;
}

/** Some neurons of one group. */
export interface Slice {
  readonly group: Group;
  readonly range: Range;
}

function requireRoom({ heap }: Substrate, size: number, bytesPerNeuron: number): void {
  heap.require(size * bytesPerNeuron, `A population of ${size} neurons`);
  if (size <= MAX_NEURONS) return;
  throw new RangeError(`A population has at most ${MAX_NEURONS} neurons, found ${size}.`);
}

/** Neurons of one model. */
export class Group extends Store {
  readonly noun = "neuron";
  readonly spikes: Channel;
  /** What is on its way to its variables. */
  readonly rings: InputRing[] = [];
  /** The step of each neuron's last spike. */
  lastSpike: Region<"i32">;
  /**
   * Used only where `lastSpike` alone does not tell: 1 while a neuron is refractory, or, where the
   * period is fixed at the spike, the first step after it.
   */
  blocked: Region<"u32">;

  constructor(
    circuit: Substrate & { readonly groups: readonly Group[] },
    public program: NeuronProgram,
    size: number,
    readonly origin: SpikeOrigin = {},
    label = `population ${circuit.groups.length}`,
  ) {
    super(circuit, label, size, ["group", circuit.groups.length]);
    if (program.spikeCount) this.origin = origin = { multiplicity: program.spikeCount, ...origin };
    const stored = [...program.variables.values()].filter(({ role }) => role !== "parameter");
    const hasCounts = origin.multiplicity !== undefined || Boolean(origin.schedule?.hasCounts);
    const floatBytes = circuit.settings.precision === "f32" ? 4 : 8;
    const bytesPerNeuron = stored.length * floatBytes + (hasCounts ? 12 : 8) + 1 / 8;
    requireRoom(circuit, size, bytesPerNeuron);
    this.spikes = new Channel(this, "spikes", hasCounts);
    this.lastSpike = this.allocate("i32", size);
    this.blocked = this.allocate("u32", size);
    circuit.heap.view(this.lastSpike).fill(NEVER);
    for (const { name } of stored) this.column(name);
  }

  /** Adds neurons with the model's initial values, up to `size`. Spikes in flight are kept. */
  grow(size: number): void {
    if (size === this.size) return;
    const bytesPerNeuron = 8 * (this.values.size + 1) + this.spikes.slots / 8;
    requireRoom(this.circuit, size, bytesPerNeuron);
    for (const [name, value] of this.values) {
      if (typeof value === "number") continue;
      const { initial } = this.program.variables.get(name)!;
      this.values.set(name, this.lengthened(value, size, initial));
      this.extents.delete(name);
    }
    this.lastSpike = this.lengthened(this.lastSpike, size, NEVER);
    this.blocked = this.lengthened(this.blocked, size);
    this.size = size;
    for (const channel of this.channels) channel.widen();
    this.circuit.revision++;
  }

  /** Goes on with a model that has all the variables of the present one, and perhaps more. */
  adopt(program: NeuronProgram): void {
    if (program === this.program) return;
    this.program = program;
    for (const { name, role } of program.variables.values()) {
      if (role !== "parameter") this.column(name);
    }
    this.circuit.revision++;
  }

  get mark(): Region {
    return this.lastSpike;
  }

  /** All its kinds of event. */
  get channels(): Channel[] {
    return [this.spikes];
  }

  /** The ring of a variable. A new one has no room until it is reserved. */
  ring(variable: string, apart = false): InputRing {
    const known = this.rings.find((each) => each.variable === variable && each.apart === apart);
    if (known === undefined) this.rings.push(new InputRing(this, variable, apart));
    return known ?? this.rings.at(-1)!;
  }

  /** The variable that takes what is added to a name, which may be a `settable` subexpression. */
  holderOf(name: string): Variable {
    return this.variable(settingRules.get(this.program)?.settable.get(name)?.variable ?? name);
  }

  /** Whether a variable is an `(input)`, which the update takes in and then empties. */
  isInput(name: string): boolean {
    return this.variable(name).flags.has("input");
  }

  /** Whether its neurons can spike at all. */
  get canSpike(): boolean {
    return this.program.threshold !== undefined || this.origin.schedule !== undefined;
  }

  /** Parameters keep all their digits, for what is derived from them before a run. */
  override elementOf(variable: Variable, hazards?: Hazards): ir.FloatType {
    return variable.role === "parameter" ? "f64" : super.elementOf(variable, hazards);
  }
}
