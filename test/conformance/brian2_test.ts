import { describe, it } from "#bdd";
import { loadCases, replay } from "./brian2/replay.ts";

for (const backend of ["reference", "wasm"] as const) {
  describe(`Brian2's answers on ${backend}`, () => {
    for (const recorded of loadCases()) it(recorded.name, () => replay(recorded, { backend }));
  });
}
