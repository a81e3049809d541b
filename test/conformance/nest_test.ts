import { describe, it } from "#bdd";
import { loadCases, replay } from "./nest/replay.ts";

for (const backend of ["reference", "wasm"] as const) {
  describe(`NEST's answers on ${backend}`, () => {
    for (const recorded of loadCases()) it(recorded.name, () => replay(recorded, { backend }));
  });
}
