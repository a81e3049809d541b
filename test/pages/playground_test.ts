import assert from "node:assert/strict";
import { get } from "node:http";
import { describe, it } from "#bdd";
import { Network } from "../../mod.ts";
import { servePlayground } from "../../scripts/commands/playground.ts";
import { PRESETS } from "../../scripts/pages/playground/presets.ts";
import { Simulation } from "../../scripts/pages/playground/simulation.ts";
import { servePages } from "../../scripts/pages/serve.ts";
import { hasChromium } from "../chromium.ts";
import { needs } from "../requirements.ts";
import { editModel } from "./playground.ts";

describe("the playground", () => {
  for (const [title, preset] of Object.entries(PRESETS)) {
    it(`has lasting activity in "${title}"`, async () => {
      await using net = new Network({ seed: 1, backend: "wasm", threads: 1 });
      const simulation = new Simulation(net, preset);
      await simulation.advance(2000);
      const rate = (await simulation.advance(1000)).spikeSteps.length / 100;
      assert.ok(rate > 2 && rate < 60, `${rate} Hz`);
    });
  }

  for (
    const [field, text] of [
      ["threshold", "v > 3"],
      ["refractory", "3*mV"],
      ["initial", "v = 1*nA"],
      ["inhibitory", "gj += w_i"],
      ["delay", "-1 ms"],
      ["delay", "1 mV"],
      ["parameters", "tau = 20 parsecs"],
      ["parameters", "tau"],
    ]
  ) {
    it(`blames "${text}" on the field ${field}`, async () => {
      await using net = new Network();
      const sheet = { ...PRESETS["Balanced network"], [field]: text };
      assert.throws(() => new Simulation(net, sheet), { field });
    });
  }

  it(
    "shows a mistake in place, and follows edits and sliders",
    needs("Chromium", hasChromium),
    async () => {
      const server = await servePlayground(0);
      await editModel(server.url).finally(server.close);
    },
  );
});

describe("the server of pages", () => {
  it("listens on loopback, and serves only its own files under its own name", async () => {
    const server = await servePages(new Map([["/", { type: "text/plain", body: "here" }]]), 0);
    const { hostname, port } = new URL(server.url);
    const statusOf = (options) =>
      new Promise((resolve) =>
        get({ hostname, port, ...options }, (answer) => resolve(answer.resume().statusCode))
      );
    try {
      assert.equal(hostname, "127.0.0.1");
      assert.equal(await statusOf({ path: "/?a=1" }), 200);
      assert.equal(await statusOf({ path: "/../deno.json" }), 404);
      assert.equal(await statusOf({ path: "/", headers: { host: "elsewhere.test" } }), 403);
      await assert.rejects(servePages(new Map(), Number(port)), /in use/);
    } finally {
      await server.close();
    }
  });
});
