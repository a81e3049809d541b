// Measured values as a table of coloured cells, with nothing interpolated.

import { geometricMean } from "../../sweep/averages.ts";
import { groupsOf } from "../../sweep/results.ts";
import { contestOf, timingsFor } from "./contenders.ts";
import { drawColorBar, type Palette, speedUpPalette, timePalette } from "./palettes.ts";
import type { Drawing, Facts, Scene } from "./scene.ts";
import type { Sample } from "./selection.ts";
import { add, BOTTOM, INK, LEFT, RIGHT, Sheet, TOP } from "./sheet.ts";
import { extentOf, NothingToDraw, pairedSpeedUps } from "./surface.ts";
import {
  showCount,
  showRatio,
  showTick,
  sizeFacts,
  speedUpSummary,
  timeSummary,
  timingFacts,
} from "./wording.ts";

/** More values than this on an axis, as a sampled grid has, are pooled into ranges. */
const MOST_BANDS = 16;
const POOLED_BANDS = 8;

function bandsOf(values: readonly number[]): { labels: string[]; of(value: number): number } {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  if (distinct.length <= MOST_BANDS) {
    return { labels: distinct.map(showTick), of: (value) => distinct.indexOf(value) };
  }
  const [low, high] = extentOf(distinct);
  const width = Math.log(high / low) / POOLED_BANDS;
  const start = (band: number) => Number((low * Math.exp(band * width)).toPrecision(2));
  return {
    labels: Array.from({ length: POOLED_BANDS }, (_, band) => `≥ ${showTick(start(band))}`),
    of: (value) => Math.min(POOLED_BANDS - 1, Math.floor(Math.log(value / low) / width)),
  };
}

function drawCells<Item extends Sample>(
  scene: Scene,
  title: string,
  samples: readonly Item[],
  palette: Palette,
  factsOf: (sample: Item) => Facts,
): Omit<Drawing, "summary"> {
  const sheet = new Sheet(scene, title);
  const across = bandsOf(samples.map(({ scale }) => scale));
  const up = bandsOf(samples.map(({ connections }) => connections));
  const [width, height] = [
    (RIGHT - LEFT) / across.labels.length,
    (BOTTOM - TOP) / up.labels.length,
  ];
  const [xOf, yOf] = [
    (band: number) => LEFT + (band + 0.5) * width,
    (band: number) => BOTTOM - (band + 0.5) * height,
  ];
  const name = `scale (× ${showCount(scene.limits.neuronsPerScale)} neurons)`;
  sheet.label("x", name, across.labels.map((text, band) => [xOf(band), text]));
  sheet.label("y", "connections of a neuron", up.labels.map((text, band) => [yOf(band), text]));
  const placeOf = (
    { scale, connections }: Sample,
  ) => [xOf(across.of(scale)), yOf(up.of(connections))];
  const cells = groupsOf(samples, (sample) => placeOf(sample).join()).map((members) => {
    const [x, y] = placeOf(members[0]);
    const value = geometricMean(members.map((member) => member.value));
    const share = palette.shareOf(value);
    const box = { x: x - width / 2, y: y - height / 2, width, height };
    add(sheet.plot, "rect", { ...box, fill: palette.colorAt(share), stroke: "white" });
    const look = { fill: palette.isDark(share) ? "white" : INK, "font-size": width < 70 ? 11 : 13 };
    add(sheet.plot, "text", { x, y: y + 4, "text-anchor": "middle", ...look }, palette.show(value));
    return { x, y, value, members };
  });
  drawColorBar(sheet, palette);
  return {
    svg: sheet.svg,
    probe(x, y) {
      const cell = cells.find((one) =>
        Math.abs(one.x - x) <= width / 2 && Math.abs(one.y - y) <= height / 2
      );
      if (cell === undefined) return undefined;
      const [first, ...others] = cell.members;
      return {
        facts: others.length > 0
          ? [[`geometric mean of ${others.length + 1} sizes`, palette.show(cell.value)]]
          : [...sizeFacts(scene, first.scale, first.connections), ...factsOf(first)],
      };
    },
  };
}

/** The target's times. */
export function timeCellsView(scene: Scene): Drawing {
  const { target } = scene;
  const timings = timingsFor(scene, target);
  const cells = drawCells(
    scene,
    `Time of ${target}`,
    timings,
    timePalette(timings),
    (timing) => timingFacts(target, timing),
  );
  return { ...cells, summary: timeSummary(timings) };
}

/** The speed-ups at the sizes that both contenders have. */
export function speedUpCellsView(scene: Scene): Drawing {
  const { before, after, factsAt, title } = contestOf(scene);
  const ratios = pairedSpeedUps(before, after);
  if (ratios.length === 0) {
    throw new NothingToDraw(
      "The baseline and the target have no size in common. The speed-up view interpolates.",
    );
  }
  const cells = drawCells(scene, title, ratios, speedUpPalette(scene, ratios), (ratio) => [
    ...factsAt(ratio),
    ["speed-up", showRatio(ratio.value)],
  ]);
  return { ...cells, summary: speedUpSummary(scene, ratios) };
}
