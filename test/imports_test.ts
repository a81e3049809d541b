import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, it } from "#bdd";

/** Each folder may import only the ones before it. */
// deno-fmt-ignore
const LAYERS = [
  "kernels", "random", "tensor", "units", "linalg", "io", "plot", "events", "connect", "equations",
  "models", "engine", "devices", "network", "nest", "nn", "metrics", "optimize", "dynamics", "cann", "stochastic",
];
const root = new URL("../", import.meta.url);
const IMPORT =
  /^(?:import|export)( type)?\b[^;"]*?(?:\bfrom |^import )"([^"]+)"|^[^*\n]*\bimport\("([^"]+)"\)/gm;

function importsOf(path: string) {
  return [...readFileSync(new URL(path, root), "utf8").matchAll(IMPORT)].map(
    ([, type, eager, lazy]) => {
      const name = eager ?? lazy;
      const target = name.startsWith(".") ? posix.join(posix.dirname(path), name) : name;
      return { target, loadsAtOnce: eager !== undefined && type === undefined };
    },
  );
}

const folderOf = (path: string) => path.split("/")[path.startsWith("src/") ? 1 : 0];
const files = ["kernels", "src"].flatMap((top) =>
  readdirSync(new URL(top, root), { recursive: true })
    .map((path) => `${top}/${String(path).replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith(".ts"))
);
const edges = files.flatMap((from) => importsOf(from).map(({ target }) => [from, target]))
  .filter(([, to]) => to.endsWith(".ts"));

describe("the import rule", () => {
  it("knows every folder, and finds their imports", () => {
    assert.deepEqual(
      [...new Set(files.map(folderOf))].filter((name) => !LAYERS.includes(name)),
      [],
    );
    assert.ok(edges.length > files.length);
  });

  it("lets a folder import only the folders before it", () => {
    const rank = (path) => LAYERS.indexOf(folderOf(path));
    assert.deepEqual(edges.filter(([from, to]) => rank(to) < 0 || rank(to) > rank(from)), []);
  });

  it("lets a folder of src into another only through its mod.ts or internal.ts", () => {
    const intrusions = edges.filter(([from, to]) =>
      to.startsWith("src/") && folderOf(from) !== folderOf(to) &&
      !/^src\/\w+\/(mod|internal)\.ts$/.test(to)
    );
    assert.deepEqual(intrusions, []);
  });

  it("lets the simulator load no library and no module of Node", () => {
    const loaded = new Set(["mod.ts"]);
    for (const path of loaded) {
      assert.match(path, /\.ts$/);
      for (const { target, loadsAtOnce } of importsOf(path)) if (loadsAtOnce) loaded.add(target);
    }
    assert.ok(loaded.has("src/network/network.ts"));
  });
});
