// The kernels of one wrapped model: its steps and its formulas, each compiled on first use.

import { ir } from "../../kernels/mod.ts";
import {
  type NeuronProgram,
  recalledToWake,
  referenceOf,
  type Remembered,
  resetsFirst,
  type VariableReference,
} from "../equations/internal.ts";
import { suspect } from "../engine/internal.ts";
import { deriveKey, type RandomKey } from "../random/internal.ts";
import { type Shape, Tensor } from "../tensor/internal.ts";
import { cached, Elementwise } from "./elementwise.ts";
import { type Numbers, tensorOf } from "./resident.ts";
import { type StepSettings, StepTrace } from "./step.ts";
import { GIVEN, ModelSymbols } from "./symbols.ts";
import type { Workspace } from "./workspace.ts";

/** What a kernel reads. */
export interface Situation {
  readonly shape: Shape;
  readonly step: number;
  key(): RandomKey;
  /** A variable or parameter, or one of {@link GIVEN} by its name after an "@". */
  read(name: string): Numbers;
}

/** The name under which a step gives its output. */
export const OUTPUT = "@output";

/** Compiles and runs a model for groups of `size` elements. */
export class CompiledModel {
  /** The inputs of {@link GIVEN} that the model keeps from one step to the next. */
  readonly remembered: readonly Remembered[];
  /** Whether its reset comes before its threshold test, and so acts a step later. */
  readonly resetsFirst: boolean;
  readonly #symbols: ModelSymbols;
  readonly #steps = new Map<
    string,
    { places: [string, number][]; run: Elementwise; potential: Elementwise }
  >();
  readonly #formulas = new Map<ir.Expr, Map<string, Elementwise | number>>();

  constructor(
    readonly program: NeuronProgram,
    size: number,
    workspace: Workspace,
    text: string,
    drawn: ir.FloatType,
  ) {
    this.#symbols = new ModelSymbols(program, size, workspace, drawn);
    this.resetsFirst = resetsFirst(program);
    const isRead = (name: Remembered) =>
      name === recalledToWake(program) || (name === "lastSpike" && /\blastspike\b/.test(text));
    this.remembered = (["lastSpike", "blocked"] as const).filter(isRead);
  }

  /** What a step changes, by name, and whether a state may have stopped being finite. */
  step(
    settings: StepSettings,
    at: Situation,
  ): { values: Map<string, Numbers>; isSuspect: boolean } {
    const { places, run } = this.#stepFor(settings);
    const { results, alarms } = this.#run(run, at);
    return {
      values: new Map(places.map(([name, k]) => [name, results[k]])),
      isSuspect: alarms > 0,
    };
  }

  /** The potential with which the step's equations start: after a reset that comes first. */
  startingPotential(settings: StepSettings, at: Situation): Tensor {
    const { potential } = this.#stepFor(settings);
    const [value] = potential.outputs;
    return nameOf(value)
      ? tensorOf(at.read(nameOf(value)))
      : this.#run(potential, at).results[0].tensor;
  }

  /** A model's expression. It is a number if it reads only what is `known`. */
  evaluate(
    expr: ir.Expr,
    { dt, known }: { dt?: number; known: ReadonlyMap<string, number> },
    at: Situation,
  ): Tensor | number {
    const symbols = this.#symbols;
    const versions = cached(this.#formulas, expr, () => new Map());
    const formula = cached(versions, `${dt} ${[...known.keys()]}`, () => {
      const value = symbols.resolver(dt, () => undefined)(symbols.binder(dt, known)(expr));
      return value.kind === "constant" ? value.value : new Elementwise(symbols.workspace, [value]);
    });
    return typeof formula === "number" ? formula : this.#run(formula, at).results[0].tensor;
  }

  #stepFor(settings: StepSettings) {
    const { dt, known, given, isFirst, ports } = settings;
    const inputs = Object.values(GIVEN).map((input) => given.has(input));
    return cached(this.#steps, `${dt} ${isFirst} ${inputs} ${[...known.keys()]}`, () => {
      const { workspace } = this.#symbols;
      const { variables } = this.program;
      const trace = new StepTrace(this.#symbols, settings);
      // An input that stays empty needs no array of zeros.
      const outputs = new Map(
        [...trace.changed].filter(([name, value]) =>
          !(variables.get(name)!.flags.has("input") && ir.isConstant(value, 0))
        ),
      );
      const states = [...outputs].filter(([name]) => variables.get(name)!.role === "state");
      if (trace.spike) outputs.set("@spike", trace.spike);
      for (const name of this.remembered) outputs.set(`@${name}`, trace.remembered[name]);
      const isStored = ports.output && outputs.has(nameOf(ports.output.value));
      if (ports.output && !isStored) outputs.set(OUTPUT, trace.value(ports.output.value));
      const alarm = suspect(states.map(([, value]) => value));
      const distinct = [...new Set(outputs.values())];
      return {
        places: [...outputs].map((
          [name, value],
        ): [string, number] => [name, distinct.indexOf(value)]),
        run: new Elementwise(workspace, distinct, alarm),
        potential: new Elementwise(workspace, [trace.potential]),
      };
    });
  }

  #run(formulas: Elementwise, { shape, step, key, read }: Situation) {
    return formulas.launch((symbol) => {
      if (symbol === GIVEN.step) return new Tensor(Int32Array.of(step));
      const random = this.#symbols.keyWords.get(symbol);
      if (random) return new Tensor(Uint32Array.of(deriveKey(key(), random.draw)[random.word]));
      return read(nameOf(symbol) || `@${symbol.name}`);
    }, shape);
  }
}

/** The name of the variable that `expr` is, or else "". */
export function nameOf(expr: ir.Expr): string {
  return (referenceOf(expr) as VariableReference | undefined)?.name ?? "";
}
