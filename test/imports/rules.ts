// The rules for imports. Each gives what breaks it, as lines to print. Types count like values.

import type { Import } from "./graph.ts";

/** Each may import only those before it. A benchmark may use the cases of a test. */
// deno-fmt-ignore
export const FOLDERS: readonly string[] = [
  "kernels/",
  ...[
    "random", "tensor", "units", "linalg", "io", "bench", "plot", "events", "connect", "equations",
    "models", "engine", "devices", "network", "nest", "nn", "metrics", "optimize", "dynamics",
    "cann", "stochastic",
  ].map((name) => `src/${name}/`),
  "mod.ts", "scripts/", "test/", "bench/", "npm/",
];

/** Each may import only those before it. The files at the engine's top come last. */
// deno-fmt-ignore
export const ENGINE_FOLDERS: readonly string[] = [
  "state/", "tasks/", "lowering/", "precision/", "values/", "build/", "plan/", "cpu/", "gpu/",
  "mpi/", "checkpoint/", "",
].map((name) => `src/engine/${name}`);

/** The same for the NEST interface, whose front door is at its top. */
// deno-fmt-ignore
export const NEST_FOLDERS: readonly string[] = [
  "parameters/", "schema/", "neurons/", "devices/", "synapses/", "context/", "nodes/",
  "connections/", "recording/", "routes/", "kernel/", "wiring/", "collections/", "crossing/",
  "standalone/", "",
].map((name) => `src/nest/${name}`);

/** Three ways to speak to the engine and its devices. None needs another. */
const VOCABULARIES = ["src/network/", "src/nest/", "src/dynamics/"];

/** The top folder of a file, where those of `src` count as top folders. */
export const folderOf = (path: string): string => path.match(/^(src\/)?[^/]+\/?/)![0];

/** Names the subfolder of a file in `folder`, or `folder` itself for the files at its top. */
export const subfolderIn = (folder: string) => (path: string): string | undefined =>
  path.match(`^${folder}([^/]+/)?`)?.[0];

const describe = ({ from, to }: Import) => `${from} → ${to}`;

/** The imports that go against `order`. Files for which `partOf` names no part are left out. */
export function wrongWayImports(
  imports: readonly Import[],
  order: readonly string[],
  partOf: (path: string) => string | undefined,
): string[] {
  return imports.filter(({ from, to }) => {
    const [importer, imported] = [partOf(from), partOf(to)];
    if (importer === undefined || imported === undefined || importer === imported) return false;
    return !order.includes(imported) || order.indexOf(imported) > order.indexOf(importer);
  }).map(describe);
}

/** The imports from one vocabulary into another. */
export function importsBetweenVocabularies(imports: readonly Import[]): string[] {
  return imports.filter(({ from, to }) =>
    folderOf(from) !== folderOf(to) &&
    [from, to].every((end) => VOCABULARIES.includes(folderOf(end)))
  ).map(describe);
}

/** The imports from one folder of the library into another that pass by its two entries. */
export function intrusions(imports: readonly Import[]): string[] {
  return imports.filter(({ from, to }) =>
    from.startsWith("src/") && to.startsWith("src/") && folderOf(from) !== folderOf(to) &&
    !/^src\/\w+\/(mod|internal)\.ts$/.test(to)
  ).map(describe);
}

/** The shortest way from `start` back to itself, without its last step. */
function circleThrough(start: string, importsOf: Map<string, string[]>): string[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    for (const next of importsOf.get(file) ?? []) {
      if (next === start) return way;
      if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
}

/** Circles of imports, shortest first. Every file that lies on a circle shows in at least one. */
export function circles(imports: readonly Import[]): string[] {
  const importsOf = new Map<string, string[]>();
  for (const { from, to } of imports) importsOf.set(from, [...importsOf.get(from) ?? [], to]);
  const found = [...importsOf.keys()].map((file) => circleThrough(file, importsOf))
    .filter((circle) => circle !== undefined)
    .sort((a, b) => a.length - b.length);
  const shown = new Set<string>();
  const lines: string[] = [];
  for (const circle of found) {
    if (shown.has(circle[0])) continue;
    for (const file of circle) shown.add(file);
    lines.push([...circle, circle[0]].join(" → "));
  }
  return lines;
}
