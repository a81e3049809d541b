import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, it } from "#bdd";
import { main as explore, serveExplorer } from "../../scripts/commands/explore.ts";
import { main as sweep } from "../../scripts/commands/sweep.ts";
import { completeFilters } from "../../scripts/pages/explorer/selection.ts";
import { speedUpSurface, Surface } from "../../scripts/pages/explorer/surface.ts";
import { readFiles } from "../../scripts/sweep/files.ts";
import { readResults } from "../../scripts/sweep/results.ts";
import { hasChromium, launchChromium } from "../chromium.ts";
import { needs } from "../requirements.ts";
import { printedBy, rowsOf } from "../sweep/commands.ts";
import { crossover, formulaCsv, sampledSizes, SIZES, speedUp } from "../sweep/formula.ts";

const near = (found: number, expected: number, tolerance: number) =>
  assert.ok(Math.abs(found / expected - 1) < tolerance, `${found} is not ${expected}`);
const surfaceOf = (sizes, valueAt) =>
  new Surface(sizes.map((size) => ({ ...size, value: valueAt(size) })), "it");

describe("an interpolated surface", () => {
  const [slow, fast] = [
    ({ scale, connections }) => scale * connections,
    ({ scale, connections }) => 8 * scale ** 1.5 * connections ** 0.5,
  ];

  it("meets a power law exactly, also where the two were measured at different sizes", () => {
    const ratio = speedUpSurface(surfaceOf(sampledSizes(1), slow), surfaceOf(SIZES, fast));
    for (const [scale, connections] of [[3, 50], [40, 20], [1.7, 700]]) {
      near(ratio.at(scale, connections), Math.sqrt(connections / scale) / 8, 1e-9);
    }
    const places = ratio.contour(1).flat();
    assert.ok(places.length > 10);
    for (const [scale, connections] of places) near(connections, 64 * scale, 1e-9);
  });

  it("has the measured value on its edge, and none beyond", () => {
    const surface = surfaceOf(SIZES, slow);
    for (const size of SIZES) near(surface.at(size.scale, size.connections), slow(size), 1e-9);
    assert.deepEqual([surface.at(65, 100), surface.at(2, 7), surface.at(0, 9)], [NaN, NaN, NaN]);
  });

  it("refuses points on any line", () => {
    for (
      const connectionsAt of [() => 80, (scale) => Math.round(13.3 * scale), (scale) => 90 - scale]
    ) {
      const sizes = [1, 3, 10, 50].map((scale) => ({ scale, connections: connectionsAt(scale) }));
      assert.throws(() => surfaceOf(sizes, slow), /4 points for it lie on a line/);
    }
  });
});

describe("the first filters", () => {
  it("keep unlike workloads apart, and both backends in", async () => {
    const text =
      "workload,backend,variant,kernel,scale,connections,elapsed_s\ncoba,wasm,,wasm,9,9,1\n" +
      [1, 2].map((scale) =>
        `operator,wasm,,wasm,${scale},8,1\noperator,webgpu,tpr,webgpu/tpr,${scale},8,1\n` +
        `operator,webgpu,auto,webgpu/${scale > 1 ? "tpr" : "wpr"},${scale},8,1\n`
      ).join("");
    const { measurements } = await readResults("a.csv", new TextEncoder().encode(text));
    assert.deepEqual(
      Object.fromEntries(completeFilters(measurements, "backend", new Map())),
      { workload: "operator", variant: "auto" },
    );
  });
});

/** Moves the pointer to the middle of some elements, and gives the read-out. */
async function hoverOver(page, ...locators): Promise<Record<string, string>> {
  const boxes = await Promise.all(locators.map((locator) => locator.boundingBox()));
  const mean = (of) => boxes.reduce((sum, box) => sum + of(box), 0) / boxes.length;
  await page.mouse.move(
    mean(({ x, width }) => x + width / 2),
    mean(({ y, height }) => y + height / 2),
  );
  const [names, values] = await Promise.all(
    ["dt", "dd"].map((tag) => page.locator(`#readout:visible ${tag}`).allTextContents()),
  );
  return Object.fromEntries(names.map((name, at) => [name, values[at]]));
}

async function type(page, id: string, text: string): Promise<void> {
  await page.fill(id, text);
  await page.press(id, "Enter");
}

async function saved(page, button: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

/** Closes all files, and drops one on the page. */
async function drop(page, name: string, text: string, keep = false): Promise<void> {
  await page.evaluate(([name, text, keep]) => {
    while (!keep && document.querySelector("#files button")) {
      document.querySelector("#files button").click();
    }
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [name, text, keep]);
  await page.locator("#files, #refusals").getByText(name).waitFor();
}

async function exploreRealSweep(page, folder: string): Promise<void> {
  const out = join(folder, "real.csv");
  await printedBy(sweep, "--quick --workload operator --backend reference,wasm --out", out);
  const rows = await rowsOf(out);
  const secondsOf = (backend, delivery) =>
    rows.find((row) =>
      [row.backend, row.delivery, row.scale, row.connections].join() ===
        `${backend},${delivery},1,256`
    ).elapsed_s;
  const server = await serveExplorer(await readFiles([out]), 0);
  try {
    await page.goto(server.url);
    const shown = async () =>
      parseFloat((await hoverOver(page, page.locator("#picture circle").last()))["speed-up"]);
    near(await shown(), secondsOf("reference", "post") / secondsOf("wasm", "post"), 0.006);
    await page.selectOption("[data-column=delivery]", "pre");
    near(await shown(), secondsOf("reference", "pre") / secondsOf("wasm", "pre"), 0.006);
    await page.selectOption("#baseline", "wasm");
    near(await shown(), secondsOf("wasm", "pre") / secondsOf("reference", "pre"), 0.006);

    const png = await saved(page, "#png");
    assert.deepEqual([png.toString("latin1", 1, 4), png.readUInt32BE(16)], ["PNG", 2080]);
    assert.ok(png.length > 50_000, "a blank picture would be smaller");
    assert.match(`${await saved(page, "#svg")}`, /^<svg xmlns[^]*Speed-up of reference over wasm/);
    for (const view of ["time", "scatter", "latency", "speed-up-cells", "time-cells"]) {
      await page.click(`#${view}`);
      const mark = page.locator("#picture [clip-path] :is(circle, rect)").last();
      assert.match((await hoverOver(page, mark)).reference, /^[\d.]+ [µm]?s/);
    }
    assert.equal((await page.request.get(`${server.url}real.csv`)).status(), 404);
  } finally {
    await server.close();
  }
}

async function exploreFormula(page, folder: string): Promise<void> {
  const [csv, html] = ["formula.csv", "formula.html"].map((name) => join(folder, name));
  writeFileSync(csv, formulaCsv());
  await printedBy(explore, "", csv, "--out", html);
  await page.goto(pathToFileURL(html).href);
  const dot = (scale, connections) =>
    page.locator("#picture circle").nth(
      SIZES.findIndex((size) => size.scale === scale && size.connections === connections),
    );
  const between = await hoverOver(page, dot(4, 128), dot(8, 256));
  assert.match(between["speed-up"], /interpolated/);
  near(
    parseFloat(between["speed-up"]),
    speedUp({ scale: 32 ** 0.5, connections: 128 * 2 ** 0.5 }),
    0.02,
  );
  assert.equal((await hoverOver(page, dot(32, 1024), dot(64, 1024))).masked, "more than 1 GiB");

  // Two dots tell which size each place of a line stands for.
  const [[x1, y8], [x64, y1024]] = await Promise.all(
    [dot(1, 8), dot(64, 1024)].map((one) =>
      one.evaluate(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value])
    ),
  );
  const assertLine = async (
    selector: string,
    expected: (scale: number) => number,
    tolerance: number,
  ) => {
    const sizes = (await page.getAttribute(selector, "d")).split(/[ML]/).slice(1).map((place) => {
      const [x, y] = place.split(",");
      return [64 ** ((x - x1) / (x64 - x1)), 8 * 128 ** ((y - y8) / (y1024 - y8))];
    }).filter(([, connections]) => connections >= 8 && connections <= 1024);
    assert.ok(sizes.length > 20);
    for (const [scale, connections] of sizes) near(connections, expected(scale), tolerance);
  };
  await type(page, "#speed-up-levels", "1.7");
  await assertLine("[data-level='1']", crossover, 0.02);
  await assertLine("[data-level='1.7']", (scale) => 1.7 ** 2 * crossover(scale), 0.02);
  await assertLine("[data-line=fitted]", crossover, 0.005);
  await assertLine("[data-line^=dispatch]", (scale) => 4000 * scale * 1539 / 2084000, 0.005);
  await assertLine("[data-line='1 GiB']", (scale) => 2 ** 30 / 8 / 4000 / scale, 0.005);
  const side = { gpuFrom: null, warpAbove: { intercept: 100, slope: 0 } };
  const adapter = { vendor: "", architecture: "", description: "", software: false };
  const profile = {
    format: "saltatory-dispatch-profile",
    version: 1,
    adapter,
    scatter: side,
    gather: side,
  };
  await drop(page, "mine.json", JSON.stringify(profile), true);
  await assertLine("[data-line^=mine]", () => 100, 0.005);
  await type(page, "#high", "37");
  assert.match(await page.textContent("#picture"), /37×/);
  await type(page, "#high", "0.5");
  assert.match(await page.textContent("#message"), /upper bound must be above 1/);
  await type(page, "#high", "");
}

async function exploreBadInput(page): Promise<void> {
  const message = () => page.textContent("#message");
  await drop(page, "other.csv", "neuron,time\n1,2");
  assert.match(await page.textContent("#refusals"), /no column scale or connections or elapsed_s/);
  await drop(page, "point.csv", formulaCsv(SIZES.slice(0, 1)));
  assert.match(await message(), /only one point/);
  await drop(page, "line.csv", formulaCsv(SIZES.slice(0, 5)));
  assert.match(await message(), /5 points for tpr lie on a line/);
  await drop(
    page,
    "two.csv",
    "backend,dtype,batch,scale,connections,elapsed_s\na,f32,1,1,8,1\nb,f64,2,1,8,1",
  );
  await page.selectOption("[data-column=dtype]", "f32");
  await page.selectOption("[data-column=batch]", "2");
  assert.match(await message(), /No row has dtype = f32, batch = 2/);

  const markup = "<b id=parsed>&amp;</b></script>";
  const german = formulaCsv().replaceAll(",", ";").replaceAll(".", ",");
  await drop(page, "<i id=parsed>.csv", german.replaceAll("wpr", `"${markup}"`));
  const facts = await hoverOver(page, page.locator("#picture circle").first());
  near(parseFloat(facts["speed-up"]), speedUp(SIZES[0]), 0.006);
  assert.ok(markup in facts);
  assert.equal(await page.locator("#parsed").count(), 0);
  assert.match(`${await saved(page, "#svg")}`, /&lt;b id=parsed&gt;&amp;amp;/);
}

describe("the explorer in Chromium", needs("Chromium", hasChromium), () => {
  const inPage = (steps) => async () => {
    const folder = mkdtempSync(join(tmpdir(), "saltatory-"));
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
      const failures = [];
      page.on("pageerror", (error) => failures.push(error.message));
      await steps(page, folder);
      assert.deepEqual(failures, []);
    } finally {
      await browser.close();
      rmSync(folder, { recursive: true });
    }
  };

  it("filters, compares, reads out and exports a real sweep", inPage(exploreRealSweep));

  it(
    "draws a formula's boundary from one HTML file, and answers bad input in words",
    inPage(async (page, folder) => {
      await exploreFormula(page, folder);
      await exploreBadInput(page);
    }),
  );
});
