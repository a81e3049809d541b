import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import { Network } from "saltatory";
import { buildNetwork } from "../network/checkpoint_network.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { mpiexec, NEEDS_MPI } from "./launch.ts";

const SCRIPT = "test/mpi/mishaps.ts";
const MESSAGES = {
  "throws": /Out of luck/,
  "throws in a run": /Out of luck/,
  "killed": /Killed|signal 9/i,
  "leaves": /Rank 0 is about to .*, but rank 1 to end its script/,
};

describe("a job of several ranks", NEEDS_MPI, () => {
  for (const [mishap, message] of Object.entries(MESSAGES)) {
    it(`ends with a message and a whole checkpoint if one rank: ${mishap}`, () =>
      inTemporaryFolder(async (folder) => {
        const { status, stdout, stderr } = await mpiexec(2, SCRIPT, [mishap, `${folder}/saved`]);
        assert.ok(status, `The status is ${status}.`);
        assert.match(stdout + stderr, message);
        await using net = buildNetwork().net;
        await net.restore(`${folder}/saved`);
        assert.equal(Math.round(net.time.toDecimal("ms")), 5);
      }));
  }

  it("ends if one rank throws before it has a network", () =>
    inTemporaryFolder(async (folder) => {
      const { status, stderr } = await mpiexec(2, SCRIPT, ["throws early", `${folder}/saved`]);
      assert.ok(status, `The status is ${status}.`);
      assert.match(stderr, /Out of luck/);
    }));

  it("refuses by name what cannot be spread, and can go on", () =>
    inTemporaryFolder(async (folder) => {
      await writeFile(`${folder}/file`, "");
      const job = await mpiexec(2, SCRIPT, ["refusals", `${folder}/file/saved`]);
      assert.equal(job.status, 0, job.stderr);
      const found = JSON.parse(job.stdout);
      assert.match(found.gpu, /webgpu backend cannot run on several MPI ranks/);
      assert.match(found.source, /2 ranks: projection 0 writes variables of its sources/);
      assert.match(found.seed, /Ranks 0 and 1 differ in the seed/);
      assert.match(found.order, /start a run, but rank 1 to read or set projection 1/);
      assert.match(found.file, /^FileAccessError.*saved/);
      assert.match(found.signal, /^AbortError: On rank 1/);
      assert.equal(found.afterwards, "none");
    }));

  it("names a missing library, and how to install it", async () => {
    const variables = { SALTATORY_MPI_LIBRARY: "libabsent.so" };
    const { status, stderr } = await mpiexec(2, "scripts/cli.ts", ["coba"], variables);
    assert.ok(status);
    assert.match(stderr, /Cannot load .* libabsent\.so.*apt install/);
  });
});

describe("a script that no launcher has started", () => {
  it("is the only rank", async () => {
    await using net = new Network();
    assert.deepEqual([net.rank, net.ranks, net.synapsesByRank], [0, 1, [0]]);
  });
});
