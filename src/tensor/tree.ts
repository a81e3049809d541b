// Nested containers of arrays, such as the parameters of a model.

import { describeValue } from "../../kernels/checks.ts";

/** How deep containers may nest. It also stops a container that holds itself. */
export const MAX_TREE_DEPTH = 64;

/** Whether `value` is an object literal, and not an instance of a class. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Whether `value` is a nested array of plain numbers, which counts as one tensor. */
function isNumeric(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return typeof value === "number" || typeof value === "boolean";
  return value.length > 0 && depth < MAX_TREE_DEPTH &&
    value.every((item) => isNumeric(item, depth + 1));
}

/** The path of a container's entry, as messages write it. */
export function childPath(path: string, key: unknown): string {
  return typeof key === "string" ? `${path}.${key}` : `${path}[${describeValue(key)}]`;
}

/**
 * A copy of `tree` with each leaf replaced. Arrays, object literals and maps are containers,
 * `null` and `undefined` stay as they are, and everything else is a leaf.
 */
export function mapLeaves(
  tree: unknown,
  change: (leaf: unknown, path: string) => unknown,
  root = "",
): unknown {
  function visit(value: unknown, path: string, depth: number): unknown {
    if (value === null || value === undefined) return value;
    if (depth > MAX_TREE_DEPTH) {
      throw new RangeError(
        `Containers nest at most ${MAX_TREE_DEPTH} deep, and ${root || "this one"} is deeper.`,
      );
    }
    const child = (item: unknown, key: unknown) => visit(item, childPath(path, key), depth + 1);
    if (Array.isArray(value) && !isNumeric(value, 0)) return value.map(child);
    if (value instanceof Map) {
      return new Map([...value].map(([key, item]) => [key, child(item, key)]));
    }
    if (!isRecord(value)) return change(value, path);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, child(item, key)]));
  }
  return visit(tree, root, 0);
}

/** The leaves of `tree` by their paths, in the order in which {@linkcode mapLeaves} visits. */
export function leavesOf(tree: unknown, root = ""): [path: string, leaf: unknown][] {
  const leaves: [string, unknown][] = [];
  mapLeaves(tree, (leaf, path) => leaves.push([path, leaf]), root);
  return leaves;
}

/** `tree` with its leaves replaced by `leaves`, in order. */
export function withLeaves(tree: unknown, leaves: readonly unknown[]): unknown {
  let next = 0;
  return mapLeaves(tree, () => leaves[next++]);
}

/** The parts of `tree` that stand where `model` has its leaves. */
export function leavesLike(model: unknown, tree: unknown, path: string): unknown[] {
  if (model === null || model === undefined) return [];
  if (tree === null || tree === undefined) throw new TypeError(`Found nothing at ${path}.`);
  const entries = model instanceof Map
    ? [...model]
    : Array.isArray(model)
    ? [...model.entries()]
    : isRecord(model)
    ? Object.entries(model)
    : undefined;
  if (entries === undefined) return [tree];
  const size = tree instanceof Map
    ? tree.size
    : Array.isArray(tree) || isRecord(tree)
    ? Object.keys(tree).length
    : undefined;
  if (size !== entries.length) {
    throw new TypeError(
      `Expected a container of ${entries.length} at ${path}, found ${describeValue(tree)}.`,
    );
  }
  const entryOf = (key: string) =>
    tree instanceof Map ? tree.get(key) : (tree as Record<string, unknown>)[key];
  return entries.flatMap(([key, item]) => leavesLike(item, entryOf(key), childPath(path, key)));
}
