import { describe, it } from "#bdd";
import { native } from "saltatory/kernels";
import { needs } from "../requirements.ts";
import { loadCases, replay } from "./brian2/replay.ts";

const compiler = needs("A C compiler", (await native.probe()).available);

for (const backend of ["reference", "wasm", "native"] as const) {
  describe(`Brian2's answers on ${backend}`, backend === "native" ? compiler : {}, () => {
    for (const recorded of loadCases()) it(recorded.name, () => replay(recorded, { backend }));
  });
}
