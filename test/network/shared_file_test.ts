import assert from "node:assert/strict";
import { link, mkdir, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { describe, it } from "#bdd";
import { writeTable } from "saltatory/io";
import { writeAtomically } from "../../src/io/internal.ts";
import { RecordingStream } from "../../src/devices/recorders/stream.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { warningsOf } from "../warnings.ts";
import { assertSteps, counting } from "./streaming.ts";

/** Makes links in `folder`, and gives pairs of paths that lead to one file. */
async function aliasesIn(folder: string): Promise<[string, string | URL][]> {
  const at = (name: string) => `${folder}/${name}`;
  await mkdir(at("real/deep"), { recursive: true });
  await writeFile(at("old.csv"), "old");
  await link(at("old.csv"), at("hard.csv"));
  const links = {
    "soft.csv": "old.csv",
    "dangling.csv": "new.csv",
    "chain.csv": at("dangling.csv"),
    "door": "real/deep",
    "future": "later/on",
  };
  for (const [name, target] of Object.entries(links)) await symlink(target, at(name));
  return [
    [at("new.csv"), at("new.csv")],
    [at("new.csv"), at("/./new.csv")],
    [at("new.csv"), at("real/../new.csv")],
    [at("a b.csv"), pathToFileURL(at("a b.csv"))],
    [at("old.csv"), at("soft.csv")],
    [at("old.csv"), at("hard.csv")],
    [at("new.csv"), at("dangling.csv")],
    [at("new.csv"), at("chain.csv")],
    [at("real/deep/new.csv"), at("door/new.csv")],
    [at("real/new.csv"), at("door/../new.csv")],
    [at("later/on/new.csv"), at("future/new.csv")],
    [at("no/such/new.csv"), at("no/./other/../such/new.csv")],
  ];
}

describe("two recorders of one network", () => {
  it("cannot be given one file, however it is spelt or linked", () =>
    inTemporaryFolder(async (folder) => {
      for (const [path, alias] of await aliasesIn(folder)) {
        for (const [first, second] of [[path, alias], [alias, path]]) {
          await using one = counting();
          one.record.spikes(first);
          for (const record of Object.values(one.record)) {
            assert.throws(() => record(second), /RangeError: Another recorder/, `${second}`);
          }
        }
      }
    }));

  it("are refused at the run if their files were linked since, and harm neither", () =>
    inTemporaryFolder(async (folder) => {
      await using one = counting();
      one.record.spikes(`${folder}/a.csv`);
      one.record.rate(`${folder}/b.csv`);
      await writeFile(`${folder}/a.csv`, "old");
      await link(`${folder}/a.csv`, `${folder}/b.csv`);
      await assert.rejects(one.net.run("3 ms"), /Another recorder .*a\.csv.*b\.csv/);
      assert.equal(await readFile(`${folder}/a.csv`, "utf8"), "old");
      await rm(`${folder}/b.csv`);
      await one.net.run("3 ms");
      for (const name of ["a", "b"]) await assertSteps(`${folder}/${name}.csv`, 0, 3);
    }));

  it("may have files that only look alike, and write through links", () =>
    inTemporaryFolder(async (folder) => {
      await aliasesIn(folder);
      await using one = counting();
      for (const name of ["chain.csv", "door/../new.csv", "future/new.csv"]) {
        one.record.state(`${folder}/${name}`);
      }
      await one.net.run("3 ms");
      for (const name of ["new.csv", "real/new.csv", "later/on/new.csv"]) {
        await assertSteps(`${folder}/${name}`, 0, 3);
      }
    }));
});

/** Does `work` in a run of 1 ms, which is held up as it hands over its rows. */
async function whileRunning(net, work: () => Promise<void>): Promise<void> {
  const { flush } = RecordingStream.prototype;
  RecordingStream.prototype.flush = async function (durably) {
    RecordingStream.prototype.flush = flush;
    await work();
    await flush.call(this, durably);
  };
  await net.run("1 ms").finally(() => RecordingStream.prototype.flush = flush);
}

describe("a file that a network streams to", () => {
  it("is refused to another network until it is disposed, and to every save during a run", () =>
    inTemporaryFolder(async (folder) => {
      for (const at of (await aliasesIn(folder)).keys()) {
        // A run and a save change which files exist and are linked.
        const [path, alias] = (await aliasesIn(`${folder}/${at}`))[at];
        await using first = counting();
        await using second = counting();
        first.record.state(path);
        second.record.spikes(alias);
        await first.net.run("1 ms");
        const kept = second.net.recordRate(second.cells);
        const table = () => writeTable(alias, { x: [1] });
        const saves = [() => kept.save(alias), () => second.net.save(alias), table];
        await whileRunning(first.net, async () => {
          for (const save of saves) {
            await assert.rejects(save, /FileAccessError: .*a recorder streams to/, `${alias}`);
          }
        });
        await assert.rejects(second.net.run("9 ms"), /another network streams/, `${alias}`);
        await first.net.run("1 ms");
        await assertSteps(path, 0, 3);
        await first.net.dispose();
        await second.net.run("5 ms");
        await assertSteps(path, 0, 5);
        await second.net.dispose();
        await table();
      }
    }));

  it("passes with a warning to a recorder that is made after its last run", () =>
    inTemporaryFolder(async (folder) => {
      await using first = counting();
      await using second = counting();
      first.record.state(`${folder}/x.csv`);
      await first.net.run("2 ms");
      second.record.state(`${folder}/./x.csv`);
      const warnings = await warningsOf(() => second.net.run("5 ms"));
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /x\.csv is replaced, though a network has recorded to it/);
      await assert.rejects(first.net.run("1 ms"), { name: "FileAccessError" });
      await assertSteps(`${folder}/x.csv`, 0, 5);
    }));

  it("goes to one of two networks that start together", () =>
    inTemporaryFolder(async (folder) => {
      await using first = counting();
      await using second = counting();
      for (const { record } of [first, second]) record.state(`${folder}/x.csv`);
      const outcomes = await Promise.allSettled([first.net.run("4 ms"), second.net.run("4 ms")]);
      assert.deepEqual(outcomes.map(({ status }) => status).sort(), ["fulfilled", "rejected"]);
      await assertSteps(`${folder}/x.csv`, 0, 4);
    }));

  it("is replaced by a save between runs, with a warning once it has rows", () =>
    inTemporaryFolder(async (folder) => {
      await using one = counting();
      const save = () => writeAtomically(`${folder}/x.csv`, "mine");
      one.record.state(`${folder}/x.csv`);
      assert.deepEqual(await warningsOf(save), []);
      await one.net.run("3 ms");
      await assertSteps(`${folder}/x.csv`, 0, 3);
      assert.match((await warningsOf(save)).join(), /x\.csv is replaced/);
      await assert.rejects(one.net.run("1 ms"), /something else/);
      assert.equal(await readFile(`${folder}/x.csv`, "utf8"), "mine");
      assert.deepEqual(await readdir(folder), ["x.csv"]);
    }));

  it("passes to a network that resumes from its checkpoint, and is then refused to the first", () =>
    inTemporaryFolder(async (folder) => {
      await using first = counting();
      await using second = counting();
      for (const { record } of [first, second]) record.state(`${folder}/x.npy`);
      const atStart = await first.net.save();
      await first.net.run("2 ms");
      const checkpoint = await first.net.save();
      await first.net.run("7 ms");
      await second.net.restore(atStart);
      await assert.rejects(second.net.run("1 ms"), /another network/);
      await second.net.restore(checkpoint);
      await second.net.run("9 ms");
      await assert.rejects(first.net.run("1 ms"), /Cannot add to/);
      await assertSteps(`${folder}/x.npy`, 0, 11);
    }));

  it("is free once it has been removed", () =>
    inTemporaryFolder(async (folder) => {
      await using first = counting();
      await using second = counting();
      for (const { record } of [first, second]) record.state(`${folder}/x.csv`);
      await first.net.run("2 ms");
      await rm(`${folder}/x.csv`);
      await second.net.run("2 ms");
      await assert.rejects(first.net.run("1 ms"), /another network/);
    }));

  it("is left alone once another program has written to it", () =>
    inTemporaryFolder(async (folder) => {
      const path = `${folder}/x.csv`;
      const changes = {
        shortened: (text: string) => text.slice(0, -1),
        changed: (text: string) => text.replace("1,1", "7,7"),
        "added to": (text: string) => `${text}9,9\n`,
      };
      for (const [what, change] of Object.entries(changes)) {
        await using one = counting();
        one.record.state(path);
        await one.net.run("3 ms");
        const theirs = change(await readFile(path, "utf8"));
        const onProgress = () => Deno.writeTextFileSync(path, theirs);
        const message = new RegExp(`something else has ${what} it`);
        await assert.rejects(one.net.run("1 ms", { onProgress }), message);
        await assert.rejects(one.net.run("1 ms"), message);
        assert.equal(await readFile(path, "utf8"), theirs);
      }
      await using one = counting();
      one.record.state(path);
      const onProgress = () => Deno.writeTextFileSync(path, "theirs");
      await assert.rejects(one.net.run("1 ms", { onProgress }), /since the run began/);
      assert.equal(await readFile(path, "utf8"), "theirs");
    }));
});
