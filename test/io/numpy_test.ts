import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import fc from "fast-check";
import { unzipSync } from "fflate";
import * as io from "saltatory/io";
import { quantity } from "saltatory/units";
import { writeAtomically } from "../../src/io/internal.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { mutations } from "./mutation.ts";
import { DTYPES, LAYOUTS, sample, sampleValues } from "./numpy_samples.ts";

const fixture = (name: string) => new URL(`fixtures/${name}`, import.meta.url);
const byNumpy = unzipSync(new Uint8Array(await readFile(fixture("every_dtype.npz"))));

describe("files that NumPy wrote", () => {
  it("give their values for each dtype, byte order and memory order", async () => {
    for (const dtype of DTYPES.filter((name) => name !== "str")) {
      const names = LAYOUTS.map(({ suffix }) => `${dtype}_${suffix}`);
      const arrays = await io.readNpz(fixture("every_dtype.npz"), { names });
      for (const name of names) {
        assert.deepEqual(arrays[name].shape.slice(0, 3), [2, 3, 4]);
        assert.deepEqual([...arrays[name].data], sampleValues(dtype), name);
      }
    }
    const text = await io.readNpy(byNumpy["str_big_F.npy"], { raw: true });
    assert.equal(text.data[13], "µ13🧠");
  });

  it("are the same bytes as the product writes", async () => {
    for (const dtype of DTYPES) {
      for (const { suffix, layout } of LAYOUTS) {
        const name = `${dtype}_${suffix}.npy`;
        assert.deepEqual(io.encodeNpy(await sample(dtype), layout), byNumpy[name], name);
      }
    }
  });

  it("may hold scalars, empty arrays, bytes, huge integers and a version 2 header", async () => {
    const { scalar, empty, huge, label } = await io.readNpz(fixture("stored.npz"), { raw: true });
    assert.deepEqual([scalar.shape, scalar.data[0], empty.shape], [[], 2.5, [0, 3]]);
    assert.deepEqual([huge.data[0], label.data], [2n ** 53n + 1n, ["ab", "c"]]);
    assert.deepEqual((await io.readNpy(fixture("version2.npy"))).toArray(), [0, 1, 2]);
  });

  it("round to half precision as the product does", async () => {
    const { halves } = await io.readNpz(fixture("stored.npz"), { names: ["halves"] });
    const ours = io.encodeNpy([6e-8, 65504, 1e9, 0.1, 2049, 2051], { dtype: "float16" });
    assert.deepEqual((await io.readNpy(ours)).data, halves.data);
    assert.deepEqual([...halves.data.slice(4)], [2048, 2052]);
  });

  it("are refused by cause where they cannot be read faithfully", async () => {
    await assert.rejects(io.readNpy(fixture("pickled.npy")), /pickled\.npy: .*pickled/);
    await assert.rejects(io.readNpy(fixture("structured.npy")), /structured array/);
    await assert.rejects(io.readNpz(fixture("stored.npz")), /"huge".*9007199254740993.*raw/);
    await assert.rejects(io.readNpz(fixture("stored.npz"), { names: ["scaler"] }), /"scalar"\?/);
    await assert.rejects(io.readNpy(fixture("stored.npz")), /readNpz/);
    await assert.rejects(io.readNpy(fixture("absent.npy")), io.FileAccessError);
  });
});

describe("damaged NumPy files", () => {
  it("are refused when they claim more than the limit", async () => {
    const bytes = io.encodeNpy([1, 2]);
    const shape = new TextDecoder("latin1").decode(bytes).indexOf("(2,)");
    bytes.set(new TextEncoder().encode("(999999999999,)}"), shape);
    await assert.rejects(io.readNpy(bytes), /more than the limit of 1.00 GiB/);
    const archive = await io.encodeNpz({ zeros: new Float64Array(1e5) }, { compress: true });
    await assert.rejects(io.readNpz(archive, { maxBytes: 1e4 }), /unpacks to .* maxBytes/);
  });

  it("give a result or a format error, and an archive never gives other values", async () => {
    const values = { a: [[1, 2], [3, 4]], b: [5] };
    const own = (error: unknown) => assert.ok(error instanceof io.FileFormatError, `${error}`);
    for (const name of ["float32_big_F.npy", "str_little_C.npy"]) {
      await fc.assert(
        fc.asyncProperty(mutations(byNumpy[name]), async (bytes) => {
          await io.readNpy(bytes, { raw: name.startsWith("str") as false }).catch(own);
        }),
        { seed: 1, numRuns: 500 },
      );
    }
    for (const compress of [false, true]) {
      await fc.assert(
        fc.asyncProperty(mutations(await io.encodeNpz(values, { compress })), async (bytes) => {
          const read = await io.readNpz(bytes).catch(own);
          if (read) assert.equal(JSON.stringify(read), JSON.stringify(values));
        }),
        { seed: 2, numRuns: 500 },
      );
    }
  });
});

describe("writing", () => {
  it("refuses a value that the type cannot hold, and a unit that would be lost", () => {
    assert.throws(() => io.encodeNpy([1, 300], { dtype: "uint8" }), /Element 1 is 300/);
    assert.throws(() => io.encodeNpy([0.5], { dtype: "int64" }), /0.5, which int64/);
    assert.throws(() => io.encodeNpy(quantity([1], "ms") as never), /toDecimal\("ms"\)/);
  });

  it("keeps a quantity's unit in its name", () =>
    inTemporaryFolder(async (folder) => {
      await io.writeNpz(`${folder}/new/a.npz`, { time: quantity([1, 2], "ms") });
      assert.deepEqual((await io.readNpz(`${folder}/new/a.npz`))["time (ms)"].toArray(), [1, 2]);
    }));

  it("leaves the old file whole, and nothing else, when it fails half way", () =>
    inTemporaryFolder(async (folder) => {
      await io.writeNpy(`${folder}/a.npy`, [1, 2]);
      function* failing() {
        yield "half";
        throw Object.assign(new Error("no space"), { code: "ENOSPC" });
      }
      await assert.rejects(writeAtomically(`${folder}/a.npy`, failing()), /the disk is full/);
      assert.deepEqual(await readdir(folder), ["a.npy"]);
      assert.deepEqual((await io.readNpy(`${folder}/a.npy`)).toArray(), [1, 2]);
    }));
});
