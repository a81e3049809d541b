import { describeValue } from "../../../kernels/internal.ts";
import { emitDesign, singleFile, type SvDesign } from "../hardware/design.ts";
import { checkName, checkOperation, type ScOperation } from "./operation.ts";
import { parseGraph } from "./parse.ts";
import { printGraph } from "./print.ts";
import { type ScProblem, verifyGraph } from "./verify.ts";

/** A stochastic circuit: operations in order, each of which runs once a clock. It never changes. */
export class ScGraph {
  /** The name of the design. */
  readonly name: string;
  /** Its operations, with their defaults filled in. */
  readonly operations: readonly ScOperation[];

  /** Makes a graph from plain data. Each operation must be well formed; `verify` checks the rest. */
  constructor(name: string, operations: readonly ScOperation[]) {
    this.name = checkName("A graph's name", name);
    if (!Array.isArray(operations)) {
      throw new TypeError(`Expected an array of operations, found ${describeValue(operations)}.`);
    }
    this.operations = Object.freeze(Array.from(operations, checkOperation));
  }

  /** Reads the text of {@link print}. A malformed one throws an `ScParseError`. */
  static parse(text: string): ScGraph {
    const { name, operations } = parseGraph(text);
    return new ScGraph(name, operations);
  }

  /** Checks single definition, order, cycles and types. The list is empty if all is well. */
  verify(): ScProblem[] {
    return verifyGraph(this);
  }

  /** The graph as text, from which {@link parse} gives it back. */
  print(): string {
    return printGraph(this);
  }

  /** Synthesisable SystemVerilog as one text: the modules that it needs, and then the design. */
  emitSv(): string {
    return singleFile(emitDesign(this));
  }

  /** The same as {@link emitSv}, with a file for each module, and the names that the ports got. */
  emitSvFiles(): SvDesign {
    return emitDesign(this);
  }
}

/** Returns `graph` if it is one. */
export function checkGraph(graph: unknown): ScGraph {
  if (graph instanceof ScGraph) return graph;
  throw new TypeError(`Expected an ScGraph, as build() gives, found ${describeValue(graph)}.`);
}
