import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdir, readFile, rmdir } from "node:fs/promises";
import { describe, it } from "#bdd";
import { defineNeuron, Network, quantity, readEdges, readSpikes, readTimeSeries } from "saltatory";
import { encodeNpy, readNpy, readNpz, readTable } from "saltatory/io";
import { inTemporaryFolder } from "../temporary_folder.ts";

const file = (text: string) => Buffer.from(text);
const holder = defineNeuron({ equations: "v : volt" });

describe("loading into a network", () => {
  it("takes spikes and edges under their usual headings, with weights and delays", async () => {
    await using net = new Network();
    const source = net.spikeSource(
      2,
      await readSpikes(file("Time [s];Neuron ID\n0,001;1\n0,002;0")),
    );
    const cells = net.population(holder, 2);
    const rule = await readEdges(file("pre,post,w (mV),delay_ms\n1,0,2,1\n0,1,5,3"));
    net.connect(source, cells, { rule, to: "v" });
    await net.run("3 ms");
    assert.equal(`${cells.get("v").inUnit("mV")}`, "[2, 0] mV");
    await net.run("3 ms");
    assert.equal(`${cells.get("v").inUnit("mV")}`, "[2, 5] mV");
  });

  it("takes a time series with a column for each neuron", async () => {
    const drive = await readTimeSeries(file("t (ms),a (mV),b (V)\n0,1,0.002\n2,3,0.004"));
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const cells = net.population(
      defineNeuron({ equations: "v = drive(t, i) : volt", parameters: { drive } }),
      2,
    );
    const trace = net.recordState(cells, "v");
    await net.run("3 ms");
    assert.equal(`${trace.get("v").inUnit("mV")}`, "[[1, 2], [1, 2], [3, 4]] mV");
    assert.deepEqual(
      (await readTimeSeries(encodeNpy([1, 2, 3]), { dt: "1 ms", unit: "pA" })).shape,
      [3],
    );
  });

  it("names the option that settles a missing unit, an unknown column or uneven times", async () => {
    await assert.rejects(readSpikes(file("0 1.5\n1 2.5")), /no unit.*timeUnit/);
    await assert.rejects(
      readSpikes(file("1.5 0\n2.5 1"), { timeUnit: "ms" }),
      /Row 1 .*1\.5.*columns/,
    );
    await assert.rejects(readSpikes(file("x,t (ms)\n0,1")), /which column is the neuron/);
    await assert.rejects(readSpikes(file("i,t (ms)\n0,1\n1,")), /Row 2 .*no finite number/);
    await assert.rejects(readEdges(file("i,j,wieght\n0,1,2")), /"wieght".*columns/);
    await assert.rejects(readTimeSeries(file("t (ms),x\n0,1\n1,1\n3,1")), /row 3 .*dt/);
  });
});

describe("a recording's file", () => {
  it("gives back the same spikes in every format, saved or streamed", () =>
    inTemporaryFolder(async (folder) => {
      await using net = new Network({ seed: 3 });
      const source = net.poissonSource(50, { rate: "100 Hz" });
      const spikes = net.recordSpikes(source);
      const formats = ["csv", "tsv", "npy", "dat"];
      const streamed = formats.map((format) =>
        net.recordSpikes(source, { file: `${folder}/live.${format}` })
      );
      await net.run("20 ms");
      await net.run("30 ms");
      for (const format of [...formats, "npz"]) {
        await spikes.save(`${folder}/a.${format}`);
        const { indices, times } = await readSpikes(`${folder}/a.${format}`, { timeUnit: "ms" });
        assert.deepEqual([indices, times.mantissa.data], [
          spikes.indices,
          spikes.times.mantissa.data,
        ], format);
        if (format !== "npz") {
          assert.deepEqual(
            await readFile(`${folder}/live.${format}`),
            await readFile(`${folder}/a.${format}`),
          );
        }
      }
      assert.deepEqual([streamed[0].counts(), streamed[0].count], [spikes.counts(), spikes.count]);
      assert.throws(() => streamed[0].times, /goes to the file/);
    }));

  it("holds states, rates and edges with their units, and NEST's columns in NEST's format", () =>
    inTemporaryFolder(async (folder) => {
      await using net = new Network({ dt: "1 ms" });
      const cells = net.population(holder, 3, { v: quantity([-70, -60, -50.5], "mV") });
      const source = net.spikeSource(1, { indices: [0], times: ["1 ms"] });
      const edges = net.connect(source, cells, {
        rule: await readEdges(file("0 1")),
        to: "v",
        weight: "1 mV",
        delay: "5 ms",
      });
      const trace = net.recordState(cells, "v", { indices: [2, 0], every: "2 ms" });
      net.recordRate(source, { bin: "2 ms", file: `${folder}/rate.csv` });
      await net.run("3 ms");
      await Promise.all([
        ...["csv", "npz", "dat", "gdf"].map((format) => trace.save(`${folder}/v.${format}`)),
        edges.save(`${folder}/w.csv`),
      ]);
      const text = async (name: string) =>
        (await readFile(`${folder}/${name}`, "utf8")).trim().split(/\r?\n/);
      assert.deepEqual(await text("v.csv"), [
        "time (ms),v[2] (V),v[0] (V)",
        "0,-0.0505,-0.07",
        "2,-0.0505,-0.07",
      ]);
      assert.deepEqual(await text("v.gdf"), await text("v.dat"));
      assert.deepEqual((await text("v.dat")).slice(1, 5), [
        "# RecordingBackendASCII version: 2",
        "sender\ttime_ms\tv",
        "3\t0.000\t-50.500",
        "1\t0.000\t-70.000",
      ]);
      assert.deepEqual((await readNpz(`${folder}/v.npz`))["v (V)"].shape, [2, 2]);
      assert.deepEqual((await readTable(`${folder}/v.npz`)).names, ["time", "v[2]", "v[0]"]);
      assert.deepEqual(await text("rate.csv"), ["time (ms),rate (Hz)", "0,500"]);
      assert.deepEqual(await text("w.csv"), ["source,target,weight (V),delay (ms)", "0,1,0.001,5"]);
    }));

  it("grows during a long run, while the recorder holds little", () =>
    inTemporaryFolder(async (folder) => {
      await using net = new Network();
      const trace = net.recordState(net.population(holder, 100), "v", { file: `${folder}/v.npy` });
      let most = 0;
      const held = (): number => {
        const pieces: Float32Array[] = Reflect.get(trace, "valueTapes")[0].pieces();
        const chunks = new Set(pieces.map(({ buffer }) => buffer));
        return [...chunks].reduce((sum, { byteLength }) => sum + byteLength / 4, 0);
      };
      await net.run("2 s", { onProgress: () => most = Math.max(most, held()) });
      assert.deepEqual((await readNpy(`${folder}/v.npy`)).shape, [20_000, 101]);
      assert.ok(most <= 200_000, `${most}`);
    }));

  it("loses nothing when it cannot be written for a while, or when a run is aborted", () =>
    inTemporaryFolder(async (folder) => {
      await using net = new Network({ dt: "1 ms" });
      net.recordState(net.population(holder, 1), "v", { file: `${folder}/v.csv` });
      await mkdir(`${folder}/v.csv`);
      await assert.rejects(net.run("5 ms"), /Cannot write .*it is a folder/);
      await rmdir(`${folder}/v.csv`);
      const controller = new AbortController();
      await assert.rejects(
        net.run("1000 ms", { signal: controller.signal, onProgress: () => controller.abort() }),
      );
      assert.equal((await readTable(`${folder}/v.csv`)).length, net.time.toDecimal("ms"));
    }));
});
