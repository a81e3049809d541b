// Joins the texts of models into one model.

import { describeValue } from "../../kernels/checks.ts";
import { neuronProgram } from "../equations/internal.ts";
import type { NeuronDefinition, NeuronModel, Phase } from "../equations/mod.ts";
import { asQuantity, baseUnitOf, type QuantityLike, SI } from "../units/internal.ts";

/** A comment, a unit with its flags, the start of a differential equation, or a name. */
const PIECE = /#.*|:[^;#\n]*|((?:^|;)[ \t]*d)(\w+)(?=\s*\/\s*dt\s*=)|(?<![\w.])[A-Za-z_]\w*/gm;

/** `text` with each name that is a key of `names` replaced. Units and comments stay as they are. */
export function renamed(text: string, names: ReadonlyMap<string, string>): string {
  return text.replace(
    PIECE,
    (piece, lead?: string, state?: string) =>
      state === undefined ? names.get(piece) ?? piece : lead + (names.get(state) ?? state),
  );
}

/** Returns `name` if it can stand in an equation. Nothing else may be pasted into one. */
export function checkName(what: string, name: unknown): string {
  if (typeof name === "string" && /^[A-Za-z]\w*$/.test(name)) return name;
  throw new TypeError(`${what} must be a name such as "g_exc", found ${describeValue(name)}.`);
}

/** The unit of `value`, as it is written after an equation's colon. */
export function unitTextOf(value: QuantityLike | number): string {
  const { dim } = asQuantity(value);
  return dim.isDimensionless ? "1" : baseUnitOf(dim).dispname.replaceAll("^", "**");
}

/** Every name that `model` defines. */
export function namesOf(model: NeuronModel): string[] {
  const { variables, subexpressions, series } = neuronProgram(model, SI);
  return [...variables.keys(), ...subexpressions.keys(), ...series.keys()];
}

/** What one model brings into another. */
export interface Part extends Pick<NeuronDefinition, "equations" | "parameters" | "initial"> {
  readonly runs?: readonly Phase[];
}

/** The equations, values and statements of `definition`, under other names. */
export function renamedPart(
  { equations, parameters = {}, initial = {}, order = [] }: NeuronDefinition,
  names: ReadonlyMap<string, string>,
): Part {
  const rename = (text: string) => renamed(text, names);
  return {
    equations: rename(equations),
    parameters: Object.fromEntries(Object.entries(parameters).map(([x, to]) => [rename(x), to])),
    initial: Object.fromEntries(
      Object.entries(initial).map((
        [x, to],
      ) => [rename(x), typeof to === "string" ? rename(to) : to]),
    ),
    runs: order.flatMap((phase) =>
      typeof phase === "object" && "run" in phase ? { run: rename(phase.run) } : []
    ),
  };
}

/** The parts as one. Two of them may not have a parameter of the same name. */
export function joined(parts: readonly Part[]): Omit<Part, "runs"> {
  const names = parts.flatMap(({ parameters }) => Object.keys(parameters ?? {}));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice !== undefined) throw new RangeError(`The parameter "${twice}" is defined twice.`);
  return {
    equations: parts.map(({ equations }) => equations).join("\n"),
    parameters: Object.assign({}, ...parts.map(({ parameters }) => parameters)),
    initial: Object.assign({}, ...parts.map(({ initial }) => initial)),
  };
}
