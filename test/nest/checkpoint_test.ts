import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { build } from "./checkpoint_kernel.ts";

describe("a checkpoint of a NEST kernel", () => {
  it("goes on as the kernel itself does, with plasticity, noise and changes between runs", async () => {
    const original = build();
    await using nest = original.nest;
    await nest.Simulate(40);
    original.cells.set({ C_m: nest.random.uniform(200, 300) });
    original.ported.set({ tau_syn: [3, 4] });
    original.poisson.set({ rate: 5000 });
    nest.GetConnections(original.poisson).set({ weight: -1 });
    await nest.Simulate(33.3);
    const [bytes, atSave] = [await nest.save(), original.outcome()];
    const goOn = async ({ nest, cells, outcome }: typeof original) => {
      cells.set({ I_e: nest.random.uniform(400, 500) });
      await nest.Simulate(60);
      return outcome();
    };
    const before = original.spikes.events.times.length;
    const expected = await goOn(original);
    assert.ok(before > 20 && original.spikes.events.times.length > before + 20);

    const other = build({ backend: "reference", local_num_threads: 1 });
    await using _ = other.nest;
    for (const kernel of [other, original]) {
      await kernel.nest.restore(bytes);
      assert.deepEqual(kernel.outcome(), atSave);
      assert.deepEqual(await goOn(kernel), expected);
    }
  });

  it("resumes a killed process, with the spikes and weights of an unbroken run", () =>
    inTemporaryFolder(async (folder) => {
      const script = fileURLToPath(new URL("checkpoint_process.ts", import.meta.url));
      const path = `${folder}/run.checkpoint`;
      const child = new Deno.Command(Deno.execPath(), {
        args: ["run", "-A", "--no-check", script, path],
        stdout: "piped",
      }).spawn();
      for await (const _ of child.stdout) {
        child.kill("SIGKILL");
        break;
      }
      assert.equal((await child.status).signal, "SIGKILL");
      const [resumed, unbroken] = [build(), build()];
      await using nest = resumed.nest;
      await using other = unbroken.nest;
      await nest.restore(path);
      const before = resumed.summary().times.length;
      await nest.Simulate(76.7);
      await other.Simulate(150);
      assert.ok(before > 0 && resumed.summary().times.length > before);
      assert.deepEqual(resumed.outcome(), unbroken.outcome());
    }));

  it("of format 1 still opens, with the state that it was saved with", async () => {
    const fixture = (name: string) => new URL(`fixtures/format_1.${name}`, import.meta.url);
    const kernel = build();
    await using nest = kernel.nest;
    await nest.restore(fixture("checkpoint"));
    const saved = JSON.parse(await readFile(fixture("json"), "utf8"));
    assert.deepEqual(kernel.summary(), saved);
    await nest.Simulate(40);
    assert.ok(kernel.summary().times.length > saved.times.length);
  });

  it("is refused by a kernel with other nodes, which stays as it was", async () => {
    await using nest = new Nest();
    nest.Create("iaf_psc_alpha", 2, { V_m: -60 });
    await using other = new Nest();
    const cells = other.Create("iaf_psc_alpha", 3);
    await assert.rejects(other.restore(await nest.save()), {
      fault: "mismatched",
      message: /2 there and 3 here/,
    });
    assert.deepEqual(cells.get("V_m"), [-70, -70, -70]);
  });
});
