import { describe, it } from "#bdd";
import { native } from "saltatory/kernels";
import { needs } from "../requirements.ts";
import { loadCases, replay } from "./nest/replay.ts";

for (const backend of ["reference", "wasm"] as const) {
  describe(`NEST's answers on ${backend}`, () => {
    for (const recorded of loadCases()) it(recorded.name, () => replay(recorded, { backend }));
  });
}

const compiler = needs("A C compiler", (await native.probe()).available);

// Compiling all cases takes minutes, so that is left to those who ask for it.
const stride = Deno.env.get("SALTATORY_ALL_NATIVE_CASES") ? 1 : 12;

describe("NEST's answers on native", compiler, () => {
  for (const recorded of loadCases().filter((_, position) => position % stride === 0)) {
    it(recorded.name, () => replay(recorded, { backend: "native" }));
  }
});
