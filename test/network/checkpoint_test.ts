import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import { describe, it } from "#bdd";
import fc from "fast-check";
import { CheckpointError, defineNeuron, fromLists, Network, type NetworkOptions } from "saltatory";
import { mutations } from "../io/mutation.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { buildNetwork } from "./checkpoint_network.ts";

type Built = ReturnType<typeof buildNetwork>;

async function withNetwork<Result>(
  use: (built: Built) => Promise<Result>,
  options?: NetworkOptions,
  file?: string,
) {
  const built = buildNetwork(options, file);
  await using _ = built.net;
  return await use(built);
}

const unbroken = await withNetwork(({ net, outcome }) => net.run("200 ms").then(outcome));
const saved = await withNetwork(({ net }) => net.run("73.3 ms").then(() => net.save()));

/** The bytes with their checksums made right again. */
function resealed(bytes: Uint8Array): Uint8Array {
  const file = Buffer.from(bytes);
  for (const at of [28, file.length - 4]) {
    if (file.length >= 36) file.writeUInt32LE(crc32(file.subarray(0, at)), at);
  }
  return file;
}

describe("a checkpoint", () => {
  it("goes on as an unbroken run would, on any backend and thread count, and twice", async () => {
    assert.ok(unbroken.rates.every((rate) => rate > 0));
    for (const options of [{ backend: "reference" }, { backend: "wasm", threads: 3 }] as const) {
      await withNetwork(async ({ net, outcome }) => {
        for (let round = 0; round < 2; round++) {
          await net.restore(saved);
          await net.run("126.7 ms");
          assert.deepEqual(outcome(), unbroken);
        }
      }, options);
    }
  });

  it("resumes a killed process, with the same spikes and the same streamed file", () =>
    inTemporaryFolder(async (folder) => {
      const script = fileURLToPath(new URL("checkpoint_process.ts", import.meta.url));
      const command = (role: string) =>
        new Deno.Command(Deno.execPath(), {
          args: ["run", "-A", "--no-check", script, role, folder],
          stdout: "piped",
          stderr: "inherit",
        });
      const child = command("start").spawn();
      for await (const _ of child.stdout) {
        child.kill("SIGKILL");
        break;
      }
      assert.equal((await child.status).signal, "SIGKILL");
      assert.deepEqual(
        await new Response((await command("resume").output()).stdout).json(),
        unbroken,
      );
      await withNetwork(({ net }) => net.run("200 ms"), {}, `${folder}/whole.csv`);
      assert.equal(
        await readFile(`${folder}/spikes.csv`, "utf8"),
        await readFile(`${folder}/whole.csv`, "utf8"),
      );
      await withNetwork(
        ({ net }) => assert.rejects(net.restore(`${folder}/run.checkpoint`), /no longer holds/),
        {},
        `${folder}/other.csv`,
      );
    }));

  it("holds what was set between runs, with spikes in flight under their old delays", async () => {
    await withNetwork(async ({ net, cells, learning, outcome }) => {
      await net.run("30 ms");
      cells.set({ tau: "5*ms + 5*ms*rand()" });
      learning.set({ delay: "40 ms" });
      await net.run("1 ms");
      const bytes = await net.save();
      const goOn = async (built: Pick<Built, "net" | "cells" | "outcome">) => {
        built.cells.set({ v: "15*mV*rand()" });
        await built.net.run("60 ms");
        return built.outcome();
      };
      const expected = await goOn({ net, cells, outcome });
      assert.deepEqual(
        await withNetwork((other) => other.net.restore(bytes).then(() => goOn(other))),
        expected,
      );
      await net.restore(saved);
      await net.run("126.7 ms");
      assert.deepEqual(outcome(), unbroken);
    });
  });

  it("of format 1 still opens, with the state that it was saved with", async () => {
    const fixture = (name: string) => new URL(`fixtures/format_1.${name}`, import.meta.url);
    await withNetwork(async ({ net, outcome, spikes }) => {
      await net.restore(fixture("checkpoint"));
      assert.deepEqual(outcome(), JSON.parse(await readFile(fixture("json"), "utf8")));
      const before = spikes.count;
      await net.run("20 ms");
      assert.ok(spikes.count > before);
    });
  });
});

describe("a bad checkpoint", () => {
  it("is refused by cause, and the network goes on as if nothing had happened", () =>
    withNetwork(async ({ net, outcome }) => {
      await net.run("50 ms");
      const lateFault = Buffer.from(
        Buffer.from(saved).toString("latin1").replace('"values v"', '"values x"'),
        "latin1",
      );
      const cases = [
        ["foreign", Buffer.from("neuron,time\n")],
        ["truncated", saved.slice(0, -1)],
        ["truncated", saved.slice(0, 0)],
        ["damaged", saved.with(saved.length >> 1, saved[saved.length >> 1] ^ 1)],
        ["damaged", resealed(lateFault)],
        ["newer", resealed(saved.with(8, saved[8] + 1))],
      ] as const;
      for (const [fault, bytes] of cases) {
        await assert.rejects(net.restore(bytes), { name: "CheckpointError", fault });
      }
      await assert.rejects(net.restore(saved, { maxBytes: 100 }), /maxBytes/);
      await net.run("150 ms");
      assert.deepEqual(outcome(), unbroken);
    }));

  it("of another network names what differs", async () => {
    const build = ({ size = 3, target = 1, equations = "dv/dt = -v/ms : 1", ...options }) => {
      const net = new Network(options);
      const cells = net.population(defineNeuron({ equations, threshold: "v > 1" }), size);
      net.connect(cells, cells, { rule: fromLists([0], [target]), to: "v", weight: 1 });
      return net;
    };
    await using original = build({});
    const bytes = await original.save();
    await using respaced = build({ equations: "dv/dt=-v / ms : 1 # leak" });
    await respaced.restore(bytes);
    for (
      const [change, message] of [
        [{ size: 4 }, /size of population 0 is 3 there and 4 here/],
        [{ seed: 1 }, /seed of the network is 0 there and 1 here/],
        [{ dt: "1 ms" }, /"0.1 ms" there and "1 ms" here/],
        [{ target: 2 }, /projection 0 differs in its wiring/],
        [{ equations: "dv/dt = v/ms : 1" }, /population 0 differs in its equations/],
      ] as const
    ) {
      await using other = build(change);
      await assert.rejects(other.restore(bytes), { fault: "mismatched", message });
    }
  });

  it("with mutated bytes gives a checkpoint error, or with right checksums perhaps a result", () =>
    withNetwork(async ({ net }) => {
      const isOwn = (error: unknown) => assert.ok(error instanceof CheckpointError, `${error}`);
      await fc.assert(
        fc.asyncProperty(mutations(saved), async (bytes) => {
          await net.restore(bytes).then(() => assert.deepEqual(bytes, saved), isOwn);
          await net.restore(resealed(bytes)).catch(isOwn);
        }),
        { seed: 6, numRuns: 150 },
      );
    }));

  it("is not written while the network changes", () =>
    inTemporaryFolder((folder) =>
      withNetwork(async ({ net }) => {
        const saving = net.save(`${folder}/a.checkpoint`);
        await Promise.all([assert.rejects(saving, /running|changed/), net.run("100 ms")]);
      })
    ));
});
