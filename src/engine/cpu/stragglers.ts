// Adaptive sub-steps on a CPU. Most neurons pass a step in one try, and one that spikes may need
// hundreds, for which the other lanes of its vector would wait. So those that are not done after
// the first try are gathered into vectors of their own, again and again as they get fewer.

import { ir } from "../../../kernels/mod.ts";
import { AdaptiveStep, type SubstepProgress } from "../lowering/adaptive_step.ts";
import { closePass, openPass } from "../lowering/neuron_step.ts";
import { scopeOf } from "../lowering/scoped_neuron.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { NeuronPass } from "../tasks/task.ts";
import type { Partition } from "./partition.ts";

/** The list is padded to this many lanes, the most of any backend, so that none runs alone. */
const LANES = 32;
/** Each round goes on to this many times the tries so far, until one runs to the limit. */
const GROWTH = 4;
const LAST_ROUND = 256;

/** The names under which progress is kept beside a model's variables. */
const [DONE, AWAKE] = ["(done)", "(awake)"];

/** Emits a thread's part of a pass if it has sub-steps, and tells whether it has done so. */
export function emitPassWithStragglers(
  target: StepTarget,
  partition: Partition,
  pass: NeuronPass,
): boolean {
  const step = AdaptiveStep.of(target, pass);
  // The result of an earlier threshold test would not outlast the loop that made it.
  if (step === undefined || step.before.some(({ kind }) => kind === "threshold")) return false;
  const { code, buffers, thread } = target;
  const precision = step.type;
  const { group } = pass;
  const { start, end } = partition.share({ group, range: group.range }, thread);
  const scratch = (use: string, element: ir.Element = precision) =>
    buffers.scratch(pass, use, element, group.size + LANES);
  const homes = new Map<string, ir.IrBuffer>([
    ...[...step.changed].map((name) => [name, group.column(name)] as const),
    [DONE, scratch(DONE)],
    [AWAKE, scratch(AWAKE)],
  ]);
  const copies = new Map(
    [...homes].map(([name, { element }]) => [name, scratch(`copy of ${name}`, element)]),
  );
  const list = scratch("list", "u32");
  const listEnd = code.local("u32", start);

  const enlist = (neuron: ir.Expr): void => {
    code.store(list, listEnd.get(), neuron);
    listEnd.set(ir.add(listEnd.get(), 1));
  };
  const keep = (columns: typeof homes, index: ir.Expr, { done, awake }: SubstepProgress): void => {
    code.store(columns.get(DONE)!, index, done.get());
    code.store(columns.get(AWAKE)!, index, ir.select(awake.get(), ir.constant(precision, 1), 0));
  };

  function round(tried: ir.Expr, until: ir.Expr): void {
    const last = listEnd.get();
    const padded = ir.add(start, ir.and(ir.add(ir.sub(last, start), LANES - 1), ~(LANES - 1)));
    code.for(start, last, (position) => {
      const neuron = code.load(list, position);
      for (const [name, home] of homes) {
        code.store(copies.get(name)!, position, code.load(home, neuron));
      }
    });
    code.for(last, padded, (position) => code.store(copies.get(DONE)!, position, step!.dt));
    code.forEach(start, padded, (index) => {
      const own = { store: group, range: group.range, index: code.load(list, index) };
      const progress = {
        done: code.local(precision, code.load(copies.get(DONE)!, index)),
        awake: code.local("bool", ir.greater(code.load(copies.get(AWAKE)!, index), 0)),
      };
      const places = { own: { ...own, copies: { columns: copies, index } } };
      step!.complete(places, progress, tried, until, (position) => code.load(list, position));
      keep(copies, index, progress);
    });
    listEnd.set(start);
    code.for(start, last, (position) => {
      const neuron = code.load(list, position);
      for (const [name, home] of homes) {
        code.store(home, neuron, code.load(copies.get(name)!, position));
      }
      code.if(ir.less(code.load(copies.get(DONE)!, position), step!.dt), () => enlist(neuron));
    });
  }

  code.forEach(start, end, (neuron) => {
    const scope = openPass(target, pass, neuron);
    const progress = step.begin(scope);
    step.attempt(scope.places, progress);
    keep(homes, neuron, progress);
    code.eachLane(step.isUnfinished(progress), enlist);
  });
  const { limit } = step.substeps;
  const tried = code.local("u32", 1);
  const isLast = code.local("bool", ir.FALSE);
  code.while(() => ir.and(ir.greater(listEnd.get(), start), ir.not(isLast.get())), () => {
    const before = tried.get();
    const until = ir.select(
      ir.less(before, LAST_ROUND),
      ir.min(ir.mul(before, GROWTH), limit),
      limit,
    );
    round(before, until);
    tried.set(until);
    isLast.set(ir.equal(until, limit));
  });
  code.forEach(start, end, (neuron) => {
    const scope = scopeOf(target, group, neuron);
    step.end(scope, ir.greater(code.load(homes.get(AWAKE)!, neuron), 0));
    closePass(scope, pass, step.after);
  });
  return true;
}
