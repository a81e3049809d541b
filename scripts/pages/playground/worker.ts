// Runs the network away from the page, so that no model can make the page hang.

import { Network } from "../../../mod.ts";
import type { Answer, Request } from "./messages.ts";
import { NETWORK } from "./sheet.ts";
import { FieldError, Simulation } from "./simulation.ts";

let simulation: Simulation | undefined;

async function answer(request: Request): Promise<Answer> {
  if (request.kind === "advance") {
    return { kind: "advanced", frame: await simulation!.advance(request.steps) };
  }
  if (request.kind === "set") {
    simulation!.set(request.setting);
    return { kind: "set" };
  }
  const net = new Network({ dt: `${NETWORK.dtMs} ms`, seed: 1, threads: 1 });
  let spent: Network | undefined = net;
  try {
    const built = new Simulation(net, request.sheet);
    await net.run("0 ms");
    // Only now does the old network go, so that it runs on while a mistake is mended.
    [simulation, spent] = [built, simulation?.net];
    return { kind: "built", traced: built.traced, backend: net.backend };
  } finally {
    await spent?.dispose();
  }
}

const scope = globalThis as unknown as {
  onmessage(event: { data: Request }): void;
  postMessage(answer: Answer): void;
};
scope.onmessage = async ({ data }) =>
  scope.postMessage(
    await answer(data).catch((error: Error) => ({
      kind: "refused",
      field: error instanceof FieldError ? error.field : "equations",
      message: error.message,
    })),
  );
