// Tries a plugin's search in a heap of its own. Each visit is checked inside the kernel, so a trial of
// every synapse costs about as much as a few steps in which all sources fire.

import { type DeliverySearch, Heap, ir, type Region } from "../../../../../kernels/mod.ts";
import { immediateBackend } from "../../../../../kernels/internal.ts";
import { sizeOf } from "../../../state/range.ts";
import type { Synapses } from "../../../state/synapses.ts";
import { trialPatterns } from "./patterns.ts";

/** An array of a plugin, with its kind of element. */
export interface OwnArray {
  readonly name: string;
  readonly element: ir.Element;
  readonly values: ArrayLike<number>;
}

/** What is tried. */
export interface Candidate {
  readonly synapses: Synapses;
  readonly arrays: readonly OwnArray[];
  readonly threads: number;
  readonly ordered: boolean;
  emit(search: DeliverySearch): void;
}

/** What can be wrong with a visit. Each is tested only once those before it are ruled out. */
const FAULTS = [
  "but there is no such synapse or neuron",
  "but the synapse has another source",
  "but the synapse has another target",
  "but that source did not fire",
  "but that target belongs to another thread",
  "but had visited it already, or one that must come later",
];
const REPORT = { visits: 0, fault: 1, synapse: 2, source: 3, target: 4, latest: 5, length: 6 };
/** So many elements after each array hold a mark, which a write beyond its end destroys. */
const FENCE = { length: 16, mark: 0x5a };

/** The arrays of a trial, and its kernel. */
class Bench {
  readonly heap = new Heap();
  readonly #fenced = new Map<string, Region>();
  readonly #starts: Region<"u32">;
  readonly #targets: Region;
  readonly #spikes: Region<"u32">;
  readonly #fired: Region<"u8">;
  /** For each target, the number after that of its latest synapse. */
  readonly #next: Region<"u32">;
  readonly #report: Region<"u32">;

  constructor(readonly candidate: Candidate) {
    const { heap } = this;
    const { circuit, rowStarts, targets, pre, post } = candidate.synapses;
    this.#starts = heap.copyIn("u32", circuit.heap.view(rowStarts));
    this.#targets = heap.copyIn(targets.element, circuit.heap.view(targets));
    this.#spikes = heap.allocate("u32", sizeOf(pre.range));
    this.#fired = heap.allocate("u8", sizeOf(pre.range));
    this.#next = heap.allocate("u32", sizeOf(post.range));
    this.#report = heap.allocate("u32", REPORT.length);
    for (const { name, element, values } of candidate.arrays) {
      const region = heap.allocate(element, values.length + FENCE.length);
      heap.view(region).fill(FENCE.mark, values.length).set(values);
      this.#fenced.set(name, region);
    }
  }

  /** The plugin's search, with a check in place of what a synapse does. */
  routine(): ir.Routine {
    const parameters = { count: "u32", thread: "u32", start: "u32", end: "u32" } as const;
    return ir.routine("trial", parameters, (code, given) =>
      this.candidate.emit({
        ...given,
        code,
        memory: Object.fromEntries(this.#fenced),
        spikes: this.#spikes,
        act: (...visit) => this.#emitCheck(code, given, visit),
      }));
  }

  #emitCheck(
    code: ir.Builder,
    { start, end }: Record<"start" | "end", ir.Expr>,
    [synapse, source, target]: ir.Expr[],
  ): void {
    const report = this.#report;
    const [order, place] = this.candidate.ordered ? [report, REPORT.latest] : [this.#next, target];
    const within = (value: ir.Expr, least: ir.Operand, beyond: ir.Operand): ir.Expr =>
      ir.and(ir.greaterEqual(value, least), ir.less(value, beyond));
    const tests = [
      () =>
        ir.and(
          ir.less(synapse, this.#targets.length),
          ir.less(source, this.#fired.length),
          ir.less(target, this.#next.length),
        ),
      () =>
        within(
          synapse,
          code.load(this.#starts, source),
          code.load(this.#starts, ir.add(source, 1)),
        ),
      () => ir.equal(code.load(this.#targets, synapse), target),
      () => ir.notEqual(code.load(this.#fired, source), 0),
      () => within(target, start, end),
      () => ir.greaterEqual(synapse, code.load(order, place)),
    ];
    const from = (test: number): void => {
      if (test === tests.length) {
        code.store(order, place, ir.add(synapse, 1));
        return code.accumulate("add", report, REPORT.visits, 1);
      }
      code.if(tests[test](), () => from(test + 1), () => {
        code.store(report, REPORT.fault, test + 1);
        [synapse, source, target].forEach((own, k) => code.store(report, REPORT.synapse + k, own));
      });
    };
    code.if(ir.equal(code.load(report, REPORT.fault), 0), () => from(0));
  }

  /** What is wrong with the search for some spikes, where threads start at the targets `cuts`. */
  faultIn(
    run: (...args: number[]) => void,
    spikes: Uint32Array,
    cuts: number[],
  ): string | undefined {
    const { heap } = this;
    const [report, fired] = [heap.view(this.#report).fill(0), heap.view(this.#fired).fill(0)];
    const starts = heap.view(this.#starts);
    heap.view(this.#next).fill(0);
    heap.view(this.#spikes).set(spikes);
    let due = 0;
    for (const source of spikes) {
      fired[source] = 1;
      due += starts[source + 1] - starts[source];
    }
    cuts.forEach((start, part) => {
      const end = cuts[part + 1] ?? this.#next.length;
      report[REPORT.latest] = 0;
      if (start < end) run(spikes.length, part % this.candidate.threads, start, end);
    });
    const [visits, fault, synapse, source, target] = report;
    for (const [name, region] of this.#fenced) {
      const fence = heap.view(region).subarray(-FENCE.length);
      if (fence.some((value) => value !== FENCE.mark)) return `wrote beyond its array "${name}"`;
    }
    if (fault > 0) {
      const visit = `synapse ${synapse} from source ${source} to target ${target}`;
      return `visited ${visit}, ${FAULTS[fault - 1]}`;
    }
    return visits === due ? undefined : `visited ${visits} of the ${due} synapses that were due`;
  }
}

function refuseHost(): never {
  throw new Error("a search cannot call the host");
}

/** What a search does wrong, if anything. `guard` runs what may throw on account of its code. */
export function faultOfSearch(
  candidate: Candidate,
  guard: <Result>(call: () => Result) => Result,
): string | undefined {
  const bench = new Bench(candidate);
  const [sources, targets] = [candidate.synapses.pre, candidate.synapses.post]
    .map(({ range }) => sizeOf(range));
  const splits = [[0], [0, Math.floor(targets / 3), Math.ceil(targets * 0.7)]];
  try {
    const routine = bench.routine();
    return guard(() => {
      const kernel = immediateBackend().compile(routine, bench.heap, refuseHost);
      for (const spikes of trialPatterns(sources)) {
        for (const cuts of splits) {
          const fault = bench.faultIn((...args) => kernel.run(...args), spikes, cuts);
          if (fault) return fault;
        }
      }
    });
  } finally {
    bench.heap.dispose();
  }
}
