import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";
import limits from "./nest/model_limits.json" with { type: "json" };
import { loadCases, replay } from "./nest/replay.ts";

describe("NEST's answers with every parameter varied", () => {
  for (const recorded of loadCases(fileURLToPath(new URL("nest/model_cases", import.meta.url)))) {
    it(recorded.name, () => replay(recorded, { backend: "wasm" }));
  }
});

describe("extreme values", () => {
  for (const [model, expected] of Object.entries(limits.refused)) {
    it(`are refused by ${model} where NEST refuses them, and only there`, async () => {
      await using nest = new Nest();
      const isRefused = (name: string, value: number): boolean => {
        const node = nest.Create(model);
        const before = node.get(name);
        try {
          node.set({ [name]: Array.isArray(before) ? [value] : value });
          return false;
        } catch (error) {
          assert.match((error as Error).message, new RegExp(name === "std" ? "sigma" : name));
          assert.deepEqual(node.get(name), before);
          return true;
        }
      };
      const found = Object.keys(expected)
        .map((name) => [name, limits.probes.filter((value) => isRefused(name, value))]);
      assert.deepEqual(Object.fromEntries(found), expected);
    });
  }
});
