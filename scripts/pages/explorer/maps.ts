// The views on the plane of scale and connections.

import { contestOf, timingsFor } from "./contenders.ts";
import { drawDispatch } from "./dispatch_lines.ts";
import { drawColorBar, type Palette, speedUpPalette, timePalette } from "./palettes.ts";
import { Plane } from "./plane.ts";
import type { Drawing, Facts, Scene } from "./scene.ts";
import type { Sample } from "./selection.ts";
import { INK, isInPlot, nearest, roundValues } from "./sheet.ts";
import { extentOf, speedUpSurface, Surface } from "./surface.ts";
import {
  showRatio,
  showTime,
  sizeFacts,
  speedUpSummary,
  timeSummary,
  timingFacts,
} from "./wording.ts";

const FAINT = { stroke: "#11182766", "stroke-width": 0.8 };
const TYPED = { stroke: "#c026d3", "stroke-width": 2 };
const CROSSOVER = { stroke: INK, "stroke-width": 2.4 };

/** Tells of a sample near the pointer, and else of the place itself. */
function prober<Item extends Sample>(
  plane: Plane,
  scene: Scene,
  samples: readonly Item[],
  ofSample: (sample: Item) => Facts,
  between?: (scale: number, connections: number) => Facts,
): Drawing["probe"] {
  return (x, y) => {
    if (!isInPlot(x, y)) return undefined;
    const sample = nearest(samples, plane.placeOf, [x, y], between ? 9 : 16);
    const size = sample ?? { scale: plane.x.invert(x), connections: plane.y.invert(y) };
    const masked = plane.whyMasked(size);
    const found: Facts | undefined = sample
      ? ofSample(sample)
      : masked
      ? [["masked", masked]]
      : between?.(size.scale, size.connections);
    return found && {
      facts: [...sizeFacts(scene, size.scale, size.connections), ...found],
      point: sample && plane.placeOf(sample),
    };
  };
}

function estimate(name: string, value: number, show: (value: number) => string): Facts {
  return [[name, value > 0 ? `${show(value)}, interpolated` : "outside the measured region"]];
}

function drawSurface(
  plane: Plane,
  scene: Scene,
  surface: Surface,
  palette: Palette,
  skip?: number,
) {
  plane.fill(surface, palette);
  for (const level of scene.levels) plane.contour(surface, level, TYPED, palette.show(level));
  // Speed-ups that are all far from 1 take up little of their palette.
  const [least, most] = extentOf(surface.samples.map(({ value }) => value));
  const crossed = palette.levels.filter((level) => level > least && level < most);
  const levels = crossed.length < 3 && most > 1.05 * least ? roundValues(least, most, 6) : crossed;
  for (const level of scene.contours ? levels : []) {
    if (level === skip || scene.levels.includes(level)) continue;
    plane.contour(surface, level, FAINT, palette.show(level));
  }
  drawColorBar(plane, palette);
}

/** The target's times as they were measured. */
export function scatterView(scene: Scene): Drawing {
  const timings = timingsFor(scene, scene.target);
  const plane = new Plane(scene, `Measured time of ${scene.target}`);
  const palette = timePalette(timings);
  plane.mask();
  plane.dots(timings, palette);
  drawColorBar(plane, palette);
  const probe = prober(plane, scene, timings, (timing) => timingFacts(scene.target, timing));
  return { svg: plane.svg, probe, summary: timeSummary(timings) };
}

/** The target's time at every size. */
export function timeView(scene: Scene): Drawing {
  const { target } = scene;
  const timings = timingsFor(scene, target);
  const surface = new Surface(timings, target);
  const plane = new Plane(scene, `Time of ${target}`);
  drawSurface(plane, scene, surface, timePalette(timings));
  plane.mask();
  plane.dots(timings);
  const probe = prober(
    plane,
    scene,
    timings,
    (timing) => timingFacts(target, timing),
    (scale, connections) => estimate(target, surface.at(scale, connections), showTime),
  );
  return { svg: plane.svg, probe, summary: timeSummary(timings) };
}

/** The speed-up at every size, with the measured crossover and the line that dispatch follows. */
export function speedUpView(scene: Scene): Drawing {
  const { before, after, factsAt, title } = contestOf(scene);
  const surface = speedUpSurface(
    new Surface(before, scene.baseline),
    new Surface(after, scene.target),
  );
  const { samples } = surface;
  const plane = new Plane(scene, title);
  drawSurface(plane, scene, surface, speedUpPalette(scene, samples), 1);
  if (plane.contour(surface, 1, CROSSOVER)) plane.legend("measured crossover", CROSSOVER);
  plane.mask();
  const costs = drawDispatch(plane, scene, samples);
  plane.dots(samples);
  const probe = prober(
    plane,
    scene,
    samples,
    (sample) => [...factsAt(sample), ["speed-up", showRatio(sample.value)]],
    (scale, connections) => estimate("speed-up", surface.at(scale, connections), showRatio),
  );
  return { svg: plane.svg, probe, summary: [...speedUpSummary(scene, samples), ...costs] };
}
