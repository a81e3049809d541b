// What a program's model says, by which a checkpoint knows it in any version of the product.

import { type Expr, nodesOf } from "../../kernels/ir/mod.ts";
import type { NeuronDefinition, SynapseDefinition } from "./definitions.ts";
import { namespaces } from "./formula.ts";
import { DEFAULT_ORDER, type Phase } from "./order.ts";
import type { ElementProgram, NeuronProgram, SynapseProgram } from "./program.ts";
import { DEFAULT_TOLERANCE } from "./substeps.ts";
import { Cursor } from "./syntax/tokens.ts";

type Definition = Partial<NeuronDefinition & SynapseDefinition>;

const SAYING = ["equations", "threshold", "reset", "refractory", "onPre", "onPost", "method"];
const definitions = new WeakMap<ElementProgram, Definition>();

/** Remembers which definition `program` was built from. */
export function worded<Program extends ElementProgram>(
  program: Program,
  definition: Definition,
): Program {
  definitions.set(program, definition);
  return program;
}

/** The model's text, without comments, spaces and the values of its parameters. */
export function modelWording(program: ElementProgram): string {
  const definition = (definitions.get(program) ?? {}) as Record<string, unknown>;
  return SAYING.map((key) => {
    const text = (definition[key] as { atSpike?: string })?.atSpike ?? definition[key] ?? "";
    return `${text}`.replace(/#.*|[\s;]+/g, "");
  }).join("|");
}

/** The tokens, kept apart: "v = a; bc = 1" is not "v = ab; c = 1". */
function wordsOf(text = ""): string {
  const cursor = new Cursor({ text, label: "model" });
  const words: string[] = [];
  while (cursor.peek().kind !== "end") words.push(cursor.take().text);
  return words.filter((word) => word !== ";").join(" ");
}

function orderWording(phases: readonly Phase[], hasSubsteps: boolean): string {
  return phases.map((phase) => {
    if (typeof phase === "string") return `[${phase}]`;
    if ("run" in phase) return wordsOf(phase.run);
    const inner = orderWording(phase.integrate, hasSubsteps);
    return inner && hasSubsteps ? `[integrate] {${inner}}` : `[integrate] ${inner}`.trim();
  }).filter(Boolean).join(" ");
}

function neuronDetails(program: NeuronProgram, definition: Definition): Record<string, string> {
  const { refractoryAtSpike, substeps } = program;
  const bounds = Object.entries(DEFAULT_TOLERANCE).map(([name, usual]) => {
    const bound = definition.tolerance?.[name as keyof typeof DEFAULT_TOLERANCE] ?? usual;
    return Number.isFinite(Number(bound)) ? Number(bound) : `${bound}`.replace(/#.*|\s+/g, "");
  });
  const receptors = [...program.receptors].map(([name, { positive, negative, dimension, unit }]) =>
    `${name} ${positive} ${negative} ${dimension.exponents} ${unit}`
  );
  return {
    receptors: receptors.join("; "),
    multiplicity: definition.multiplicity ?? "none",
    order: orderWording(definition.order ?? DEFAULT_ORDER, substeps !== undefined),
    "kind of refractory period": refractoryAtSpike ? "fixed at the spike" : "read in each step",
    tolerance: substeps ? bounds.join(", ") : "none",
  };
}

function synapseDetails({ sink }: SynapseProgram, definition: Definition): Record<string, string> {
  const { delay = "axonal", history = {}, betweenEvents, onModulator } = definition;
  const traces = Object.entries(history)
    .map(([name, { tau, otherwise, nearest }]) => `${name} ${tau} ${otherwise} ${!!nearest}`);
  return {
    "place of the delay": delay,
    "traces of the target": traces.join("; "),
    "statements between events or for the modulator": [betweenEvents, onModulator]
      .map((text) => wordsOf(text)).join("|"),
    "receptor": sink ? `${sink.positive} ${sink.negative} ${sink.unit}` : "none",
  };
}

/** What {@linkcode modelWording} leaves out of all that a run depends on and no variable holds. */
export function modelDetails(program: ElementProgram): Record<string, string> {
  const [definition, namespace] = [definitions.get(program), namespaces.get(program)];
  if (definition === undefined || namespace === undefined) return {};
  const { equations, threshold, reset, onPre, onPost } = definition;
  const units = [...program.variables.values()].map(({ name, type, dimension }) =>
    `${name} ${type} ${dimension.exponents}`
  );
  const intervals = [...program.series].map(([name, { interval }]) =>
    `${name} ${Number(interval.toPrecision(12))} ${
      namespace.outline.series.get(name)!.dimension.exponents
    }`
  );
  return {
    "equations or statements": [equations, threshold, reset, onPre, onPost].map((text) =>
      wordsOf(text)
    ).join("|"),
    "units of parameters": units.sort().join("; "),
    "exponents of quantities": namespace.fixedExponents.map((each) => namespace.evaluate(each))
      .join(", "),
    "dt or unit of a time series": intervals.sort().join("; "),
    ..."order" in program
      ? neuronDetails(program as NeuronProgram, definition)
      : synapseDetails(program as SynapseProgram, definition),
  };
}

/** A text that only this very expression has, for a formula whose own text is not kept. */
export function formulaWording(formula: Expr): string {
  const lines = new Map<string, number>();
  const places = new Map<Expr, number>();
  for (const node of nodesOf(formula)) {
    const line = node.kind === "constant"
      ? `${node.value}`
      : node.kind === "symbol"
      ? node.name
      : `${node.kind === "operation" ? node.operator : node.name} ${
        node.args.map((argument) => places.get(argument))
      }`;
    if (!lines.has(line)) lines.set(line, lines.size);
    places.set(node, lines.get(line)!);
  }
  return [...lines.keys()].join("; ");
}
