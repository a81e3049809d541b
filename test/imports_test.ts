import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { type Import, importsIn, readGraph } from "./imports/graph.ts";
import {
  circles,
  ENGINE_FOLDERS,
  folderOf,
  FOLDERS,
  importsBetweenVocabularies,
  intrusions,
  NEST_FOLDERS,
  subfolderIn,
  wrongWayImports,
} from "./imports/rules.ts";

const { files, imports: everyImport } = readGraph(new URL("../", import.meta.url));
const imports = everyImport.filter(({ to }) => to.endsWith(".ts"));

function assertNone(faults: string[]): void {
  assert.ok(faults.length === 0, `These imports break the rule:\n${faults.join("\n")}`);
}

describe("the import rule", () => {
  it("knows every folder, and finds their imports", () => {
    assertNone(files.filter((file) => !FOLDERS.includes(folderOf(file))));
    const importers = new Set(imports.map(({ from }) => folderOf(from)));
    assert.deepEqual(FOLDERS.filter((folder) => !importers.has(folder)), ["test/"]);
    assert.ok(imports.length > files.length);
  });

  it("allows no circle of files", () => {
    assertNone(circles(imports));
  });

  it("lets a folder import only the folders before it", () => {
    assertNone(wrongWayImports(imports, FOLDERS, folderOf));
  });

  it("keeps network, nest and dynamics from importing each other", () => {
    assertNone(importsBetweenVocabularies(imports));
  });

  for (const layers of [ENGINE_FOLDERS, NEST_FOLDERS]) {
    const folder = folderOf(layers[0]);
    it(`lets a subfolder of ${folder} import only the subfolders before it`, () => {
      const found = new Set(files.map(subfolderIn(folder)).filter((each) => each !== undefined));
      assert.deepEqual(found, new Set(layers));
      assertNone(wrongWayImports(imports, layers, subfolderIn(folder)));
    });
  }

  it("lets a folder of src into another only through its mod.ts or internal.ts", () => {
    assertNone(intrusions(imports));
  });

  it("lets the simulator load no library and no module of Node", () => {
    const importsOf = Map.groupBy(everyImport, ({ from }) => from);
    const loaded = new Set(["mod.ts"]);
    for (const path of loaded) {
      assert.match(path, /\.ts$/);
      for (const { to, loadsAtOnce } of importsOf.get(path) ?? []) if (loadsAtOnce) loaded.add(to);
    }
    assert.ok(loaded.has("src/network/network.ts"));
  });
});

describe("the checker of imports", () => {
  const graphOf = (sources: Record<string, string>): Import[] =>
    Object.entries(sources).flatMap(([path, text]) =>
      importsIn(path, text, { saltatory: "./mod.ts", fflate: "npm:fflate" })
    );

  it("reads every form of import, and none in a comment or a string", () => {
    const text = `
      import { a } from "./value.ts";
      import "./effect.ts";
      export * as b from "../again.ts";
      import { Network } from "saltatory";
      import { zip } from "fflate";
      import type {
        C,
      } from "./type.ts";
      export type { D } from "./type_again.ts";
      type E = Array<import("./inline.ts").E>;
      const f = async () => 2 * (await import("./lazy.ts")).f;
      // import { g } from "./comment.ts";
      const h = 'import("./string.ts")';`;
    const found = graphOf({ "x/y.ts": text });
    const targets = (atOnce: boolean) =>
      found.filter(({ loadsAtOnce }) => loadsAtOnce === atOnce).map(({ to }) => to);
    assert.deepEqual(targets(true), ["x/value.ts", "x/effect.ts", "again.ts", "mod.ts", "fflate"]);
    assert.deepEqual(targets(false), ["x/type.ts", "x/type_again.ts", "x/inline.ts", "x/lazy.ts"]);
  });

  it("prints a circle of types, and takes two ways to one file for none", () => {
    const sources = {
      "a.ts": `import type { B } from "./b.ts"; import type { C } from "./c.ts";`,
      "b.ts": `export type { C as B } from "./c.ts";`,
      "d.ts": `import type { A } from "./a.ts";`,
    };
    assert.deepEqual(circles(graphOf(sources)), []);
    assert.deepEqual(circles(graphOf({ ...sources, "c.ts": `type C = import("./d.ts").D;` })), [
      "a.ts → c.ts → d.ts → a.ts",
      "b.ts → c.ts → d.ts → a.ts → b.ts",
    ]);
  });

  it("names the imports that go the wrong way, and no others", () => {
    const typeFrom = (...paths: string[]) =>
      paths.map((path) => `import type { T } from "${path}";`).join("\n");
    const graph = graphOf({
      "bench/a.ts": typeFrom("../scripts/a.ts"),
      "scripts/a.ts": typeFrom("../bench/a.ts", "../src/bench/mod.ts", "../unknown/a.ts"),
      "src/nest/a.ts": typeFrom("./b.ts", "../network/mod.ts", "../engine/cpu/a.ts"),
      "src/engine/top.ts": typeFrom("./cpu/a.ts"),
      "src/engine/cpu/a.ts": typeFrom("./b.ts", "../state/a.ts", "../top.ts"),
      "src/engine/state/a.ts": typeFrom("../tasks/a.ts", "../../units/internal.ts"),
    });
    assert.deepEqual(wrongWayImports(graph, FOLDERS, folderOf), [
      "scripts/a.ts → bench/a.ts",
      "scripts/a.ts → unknown/a.ts",
    ]);
    assert.deepEqual(wrongWayImports(graph, ENGINE_FOLDERS, subfolderIn("src/engine/")), [
      "src/engine/cpu/a.ts → src/engine/top.ts",
      "src/engine/state/a.ts → src/engine/tasks/a.ts",
    ]);
    assert.deepEqual(importsBetweenVocabularies(graph), ["src/nest/a.ts → src/network/mod.ts"]);
    assert.deepEqual(intrusions(graph), ["src/nest/a.ts → src/engine/cpu/a.ts"]);
  });
});
