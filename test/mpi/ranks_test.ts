import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import { Network } from "saltatory";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { mpiexec, NEEDS_MPI } from "./launch.ts";
import { continueRuns, results, SCENARIOS } from "./scenarios.ts";

async function runEverything() {
  let all;
  await inTemporaryFolder(async (folder) => {
    await continueRuns(undefined, `${folder}/first-`);
    const jobs = [2, 3].map((ranks) => mpiexec(ranks, "test/mpi/scenarios.ts", [folder]));
    const alone = await results(`${folder}/1-`);
    const second = await continueRuns(`${folder}/first-`, `${folder}/1-`);
    for (const { status, stderr } of await Promise.all(jobs)) assert.equal(status, 0, stderr);
    const names = ["0-of-2", "1-of-2", "0-of-3", "1-of-3", "2-of-3"];
    const ranks = await Promise.all(
      names.map(async (name) => JSON.parse(await readFile(`${folder}/${name}.json`, "utf8"))),
    );
    const third: unknown[] = [];
    for (const size of [1, 2, 3]) {
      third.push(await continueRuns(`${folder}/${size}-`, `${folder}/-`));
    }
    all = { alone, second, third, ranks };
  });
  return all;
}

let running: ReturnType<typeof runEverything> | undefined;
const everything = () => running ??= runEverything();

describe("a script on 2 and 3 ranks", NEEDS_MPI, () => {
  for (const name of Object.keys(SCENARIOS)) {
    it(`gives every rank the results of one process: ${name}`, async () => {
      const { alone, ranks } = await everything();
      if ("count" in alone[name]) assert.ok(alone[name].count > 50);
      for (const { results } of ranks) assert.deepEqual(results[name], alone[name]);
    });
  }

  it("fails on all ranks alike", async () => {
    const { results } = (await everything()).ranks[0];
    assert.equal(results["reading and setting synapses"].refusal, "RangeError");
    assert.ok(results["a state that runs away"].isOfClass);
    assert.match(results["a state that runs away"].message, /neuron 8/);
  });

  it("goes on from a checkpoint of one process, and saves one that it goes on from", async () => {
    const { second, third, ranks } = await everything();
    for (const { continued } of ranks) assert.deepEqual(continued, second);
    assert.deepEqual(third.slice(1), [third[0], third[0]]);
    assert.notDeepEqual(third[0], second);
  });

  it("keeps about half of the synapses on each of two ranks", async () => {
    await using whole = new Network();
    buildCoba(whole, { scale: 5 });
    for (const { synapsesByRank, memoryBytes } of (await everything()).ranks.slice(0, 2)) {
      assert.equal(synapsesByRank[0] + synapsesByRank[1], whole.synapseCount);
      assert.ok(Math.abs(synapsesByRank[0] / whole.synapseCount - 0.5) < 0.01);
      assert.ok(memoryBytes < 0.6 * whole.memoryBytes);
    }
  });
});

describe("the command coba", NEEDS_MPI, () => {
  it("prints one line, with the ranks and the hash of one process", async () => {
    const args = ["coba", "--json", "--scale", "0.2", "--duration", "20"];
    const jobs = await Promise.all([1, 2].map((ranks) => mpiexec(ranks, "scripts/cli.ts", args)));
    const [one, two] = jobs.map(({ stdout }) => JSON.parse(stdout));
    assert.deepEqual([one.ranks, two.ranks], [1, 2]);
    assert.deepEqual([two.synapses, two.spikes_sha256], [one.synapses, one.spikes_sha256]);
  });
});
