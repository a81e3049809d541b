import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { inflateSync } from "node:zlib";
import { describe, it } from "#bdd";
import { DOMParser } from "linkedom";
import * as plot from "saltatory/plot";
import { quantity } from "saltatory/units";
import { inTemporaryFolder } from "../temporary_folder.ts";

async function select(figure: plot.Figure, selector: string) {
  return [
    ...new DOMParser().parseFromString(await figure.toSvg(), "image/svg+xml").querySelectorAll(
      selector,
    ),
  ];
}

const textsOf = async (figure: plot.Figure) =>
  (await select(figure, "text")).map((text) => text.textContent);

/** The colour at a place, given in parts of the width and height. */
async function colorsOf(figure: plot.Figure) {
  const png = Buffer.from(await figure.toPng({ scale: 1 }));
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const rows = inflateSync(png.subarray(41, 41 + png.readUInt32BE(33)));
  return (across: number, down: number) => {
    const at = Math.floor(down * height) * (4 * width + 1) + 1 + 4 * Math.floor(across * width);
    return rows.subarray(at, at + 3).toString("hex");
  };
}

describe("a figure", () => {
  const time = quantity([0, 10, 20], "ms");

  it("takes its labels from units, in a size that suits the values", async () => {
    const texts = await textsOf(plot.lines(time, quantity([-0.07, -0.06, -0.05], "volt")));
    for (const text of ["time (ms)", "potential (mV)", "−60"]) {
      assert.ok(texts.includes(text), text);
    }
    const named = plot.lines(time, quantity([1, 2, 3], "nA"), { y: { label: "I", unit: "pA" } });
    assert.ok((await textsOf(named)).join().match(/2000.*I \(pA\)/));
  });

  it("keeps labels as text, whatever they hold", async () => {
    const label = `</svg><script>"&'`;
    const figure = plot.panels([
      plot.bars([label], { [label]: [1] }, { title: label, x: label, y: label }),
    ], { title: label });
    assert.equal((await textsOf(figure)).filter((text) => text === label).length, 6);
    assert.ok(!(await figure.toHtml()).includes("<script"));
    await figure.toPng({ scale: 0.5 });
    assert.throws(() => plot.lines([0], [0], { color: '"><script>' }), /Expected a colour/);
  });

  it("colours a heat map from its first row down, and draws text in its own font", async () => {
    const at = await colorsOf(plot.heatMap([[0, 1], [NaN, 0]], { title: "█".repeat(30) }));
    // The two ends of viridis.
    assert.deepEqual([at(0.3, 0.3), at(0.7, 0.3), at(0.3, 0.7)], ["440154", "fde725", "ffffff"]);
    assert.equal(at(0.3, 0.04), "111827");
  });

  it("shows positive weights red, negative ones blue and absent ones blank", async () => {
    const at = await colorsOf(
      plot.weightMatrix({ sources: [0, 1], targets: [1, 0], weights: [1, -1] }),
    );
    assert.deepEqual([at(0.7, 0.3), at(0.3, 0.7), at(0.3, 0.3)], ["67001f", "053061", "ffffff"]);
  });

  it("has a stroke for each of a few spikes, and one image for many, above their rate", async () => {
    const few = plot.raster({ indices: [0, 1, 0], times: time });
    assert.equal((await select(few, '[aria-label="rule"] line')).length, 3);
    assert.ok((await textsOf(few)).includes("rate (Hz)"));
    const indices = Uint32Array.from({ length: 50_000 }, (_, at) => at % 50);
    const times = quantity(Float64Array.from(indices, (_, at) => at / 1000), "ms");
    const many = plot.raster({ indices, times, size: 100, duration: "100 ms" }, { rate: false });
    assert.equal((await select(many, "image")).length, 1);
    const at = await colorsOf(many);
    assert.deepEqual([at(0.3, 0.7) !== "ffffff", at(0.3, 0.2), at(0.8, 0.7)], [
      true,
      "ffffff",
      "ffffff",
    ]);
  });

  it("keeps a single peak of a long trace", async () => {
    const x = Float64Array.from({ length: 200_000 }, (_, at) => at);
    const [path] = await select(
      plot.lines(x, x.map((at) => Number(at === 77_777))),
      '[aria-label="line"] path',
    );
    const heights = path.getAttribute("d").split(/[ML]/).slice(1).map((point: string) =>
      point.split(",")[1]
    );
    assert.deepEqual([new Set(heights).size, heights.length < 5000], [2, true]);
  });

  it("counts a histogram's values, with the last edge in the last bin", async () => {
    const bars = await select(
      plot.histogram([0, 0.5, 1, 3, 4, 4, NaN], { bins: 2 }),
      '[aria-label="rect"] rect',
    );
    assert.deepEqual([bars.length, bars[0].getAttribute("height")], [
      2,
      bars[1].getAttribute("height"),
    ]);
  });

  it("draws the nullclines of a flow where its derivatives vanish", async () => {
    const figure = plot.phasePlane([-1, 1], [-1, 1], { flow: (x, y) => [x - 0.3, y] });
    const [upright] = await select(figure, '[aria-label="line"] path');
    const [frame] = await select(figure, '[aria-label="frame"]');
    const expected = +frame.getAttribute("x") + frame.getAttribute("width") * 1.5 / 2.4;
    for (const [, x] of upright.getAttribute("d").matchAll(/[ML]([\d.]+)/g)) {
      assert.ok(Math.abs(x - expected) < 0.01);
    }
  });

  it("saves an animation in each format, with axes that stand still", () =>
    inTemporaryFolder(async (folder) => {
      const small = { width: 200, height: 160 };
      const figure = plot.animation([1, 100].map((gain) => plot.lines([0, 1], [0, gain], small)));
      assert.equal((await textsOf(figure)).filter((text) => text === "100").length, 2);
      const signs = { svg: /<animate /g, html: /<animate /g, png: /fcTL/g, gif: /!\xf9/g };
      for (const [extension, frame] of Object.entries(signs)) {
        await figure.save(`${folder}/a.${extension}`);
        assert.equal(
          (await readFile(`${folder}/a.${extension}`, "latin1")).match(frame)?.length,
          2,
        );
      }
      await assert.rejects(figure.save(`${folder}/a.jpg`), /file extension "jpg"/);
    }));

  it("offers itself to Jupyter, also without data", async () => {
    for (
      const figure of [
        plot.raster({ indices: [], times: quantity([], "ms") }),
        plot.histogram([]),
        plot.scatter([], []),
      ]
    ) {
      const bundle = await Reflect.get(figure, Symbol.for("Jupyter.display")).call(figure);
      assert.match(bundle["image/svg+xml"], /^<svg(?!.*NaN)/);
    }
  });

  it("refuses data and options that do not fit", async () => {
    assert.throws(() => plot.lines([0], [new Float64Array(1001)]), /up to 1000 curves/);
    assert.throws(() => plot.lines([0, 1], [1, 2, 3]), /must have 2 values/);
    assert.throws(() => plot.lines([0], [1], { tilte: "" } as never), /"title"\?/);
    assert.throws(
      () => plot.overlay([plot.histogram(time), plot.histogram(quantity([1], "mV"))]),
      /dimensions/,
    );
    await assert.rejects(plot.heatMap([[1]], { scale: { scheme: "no" } }).toSvg(), /scheme "no"/);
    await assert.rejects(plot.lines([0], [1], { color: "gren" }).toSvg(), /colour "gren"/);
  });
});
