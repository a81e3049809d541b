import { describeValue } from "../../../kernels/internal.ts";
import type { ScGraphData, ScOperation } from "./operation.ts";
import { typeProblems } from "./type_rules.ts";
import { type Layout, layoutOf } from "./types.ts";

/** One thing that is wrong with a graph. */
export interface ScProblem {
  /** The index of the operation. */
  readonly operation: number;
  /** The rule that it breaks. */
  readonly kind: "duplicate" | "undefined" | "order" | "cycle" | "type";
  /** What is wrong, as a sentence. */
  readonly message: string;
}

/** A graph that does not verify was to be run or emitted. */
export class ScGraphError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "ScGraphError";
  /** Everything that is wrong. The message lists the first ten. */
  readonly problems: readonly ScProblem[];

  /** Words the problems of the graph with this name. */
  constructor(graph: string, problems: readonly ScProblem[]) {
    const lines = problems.slice(0, 10).map((own) =>
      `  operation ${own.operation}: ${own.message}`
    );
    super([`The graph ${describeValue(graph)} does not verify:`, ...lines].join("\n"));
    this.problems = problems;
  }
}

type Definitions = Map<number, { operation: number; layout: Layout }>;

/** A depth-first search, with its own stack because graphs can be deep. */
function cycles(operations: readonly ScOperation[], definitions: Definitions): ScProblem[] {
  const problems: ScProblem[] = [];
  const states: ("open" | "done")[] = [];
  for (let root = 0; root < operations.length; root++) {
    const path = states[root] ? [] : [{ operation: root, next: 0 }];
    while (path.length > 0) {
      const top = path.at(-1)!;
      const value = operations[top.operation].operands.at(top.next++);
      states[top.operation] = value === undefined ? "done" : "open";
      if (value === undefined) path.pop();
      const source = definitions.get(value!)?.operation;
      if (source === undefined || states[source] === "done") continue;
      const message = `%${value} depends on itself.`;
      if (states[source] === "open") problems.push({ operation: source, kind: "cycle", message });
      else path.push({ operation: source, next: 0 });
    }
  }
  return problems;
}

/** Every problem of a graph, in the order of its operations. */
export function verifyGraph({ operations }: ScGraphData): ScProblem[] {
  const problems: ScProblem[] = [];
  const definitions: Definitions = new Map();
  const ports = new Set<string>();
  operations.forEach((own, operation) => {
    const duplicate = (message: string) => problems.push({ operation, kind: "duplicate", message });
    own.results.forEach((value, position) => {
      const earlier = definitions.get(value)?.operation;
      if (earlier !== undefined) duplicate(`%${value} is already defined by operation ${earlier}.`);
      else definitions.set(value, { operation, layout: layoutOf(own.types[position]) });
    });
    if (own.kind !== "input" && own.kind !== "output") return;
    const { name } = own.attributes;
    const port = `${own.kind} ${name}`;
    if (ports.has(port)) duplicate(`There is already an ${own.kind} named ${describeValue(name)}.`);
    ports.add(port);
  });
  operations.forEach((own, operation) => {
    for (const value of new Set(own.operands)) {
      const source = definitions.get(value)?.operation;
      if (source === undefined) {
        problems.push({ operation, kind: "undefined", message: `%${value} is never defined.` });
      } else if (source >= operation) {
        const message = `%${value} is used before operation ${source} defines it.`;
        problems.push({ operation, kind: "order", message });
      }
    }
    const operands = own.operands.map((value) => definitions.get(value)?.layout);
    for (const message of typeProblems(own, operands)) {
      problems.push({ operation, kind: "type", message });
    }
  });
  return problems.concat(cycles(operations, definitions)).sort((a, b) => a.operation - b.operation);
}

/** Refuses a graph that does not verify, and gives the type of each value. */
export function requireVerified(graph: ScGraphData): Map<number, Layout> {
  const problems = verifyGraph(graph);
  if (problems.length > 0) throw new ScGraphError(graph.name, problems);
  return new Map(
    graph.operations.flatMap(({ results, types }) =>
      results.map((value, position) => [value, layoutOf(types[position])] as const)
    ),
  );
}
