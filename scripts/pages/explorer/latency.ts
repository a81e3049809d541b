// Time against size, with a curve for each value of the compared field.

import { schemeObservable10 } from "d3-scale-chromatic";
import { groupsOf, type Measurement } from "../../sweep/results.ts";
import type { Drawing, Scene } from "./scene.ts";
import { contendersOf, sizeOf, type Timing, timingsOf } from "./selection.ts";
import { add, cut, nearest, pathOf, Sheet } from "./sheet.ts";
import { NothingToDraw } from "./surface.ts";
import { showCount, showTick, showTime, sizeFacts, timeSummary, timingFacts } from "./wording.ts";

/** Rows that lie along one axis. */
interface Slice {
  readonly name: string;
  readonly along: "scale" | "connections" | "synapses";
  readonly rows: readonly Measurement[];
}

const MOST_CURVES = schemeObservable10.length;

/** The slices that have at least two sizes, the longest first, and then all rows together. */
export function slicesOf(rows: readonly Measurement[]): Slice[] {
  const sizes = (some: readonly Measurement[]) => new Set(some.map(sizeOf)).size;
  const by = (
    along: Slice["along"],
    held: (row: Measurement) => number,
    say: (held: string) => string,
  ) =>
    groupsOf(rows, held).filter((some) => held(some[0]) > 0 && sizes(some) > 1)
      .sort((a, b) => held(a[0]) - held(b[0]))
      .map((some) => ({ name: `over ${along}, at ${say(`${held(some[0])}`)}`, along, rows: some }));
  const slices = [
    ...by("connections", (row) => row.scale, (held) => `scale ${held}`),
    ...by("scale", (row) => row.connections, (held) => `${held} connections`),
    ...by("scale", (row) => Number(row.cells.get("probability")), (held) => `probability ${held}`),
  ];
  const all = { name: "over synapses, at all sizes", along: "synapses", rows } as const;
  // A sampled grid has slices only by chance.
  const longest = Math.max(0, ...slices.map((slice) => sizes(slice.rows)));
  const first = slices.findLast((slice) =>
    sizes(slice.rows) === longest && 2 * longest ** 2 >= sizes(rows)
  );
  return [...new Set([first ?? all, ...slices, all])];
}

/** Medians as curves, in bands from the fastest repeat to the slowest. */
export function latencyView(scene: Scene): Drawing {
  const { field, limits } = scene;
  const slices = slicesOf(scene.rows);
  const { name, along, rows } = slices.find(({ name }) => name === scene.slice) ?? slices[0];
  const contenders = contendersOf(scene.rows, field);
  if (contenders.length > MOST_CURVES) {
    throw new NothingToDraw(
      `${field} has ${contenders.length} values, and at most ${MOST_CURVES} curves can be told apart.`,
    );
  }
  const sizeAlong = (timing: Timing) =>
    along === "synapses"
      ? timing.scale * limits.neuronsPerScale * timing.connections
      : timing[along];
  const curves = contenders.map((contender) =>
    timingsOf(rows, field, contender).sort((a, b) => sizeAlong(a) - sizeAlong(b))
  );
  const all = curves.flat();
  const sheet = new Sheet(scene, `Time ${name}`);
  const label = along === "scale"
    ? `scale (× ${showCount(limits.neuronsPerScale)} neurons)`
    : along;
  const x = sheet.axis("x", label, all.map(sizeAlong), showTick);
  const y = sheet.axis(
    "y",
    "time",
    all.flatMap(({ least, value, most }) => [least, value, most]),
    showTime,
  );
  const placeOf = (timing: Timing, height = timing.value) =>
    [x(sizeAlong(timing)), y(height)] as const;
  curves.forEach((timings, at) => {
    if (timings.length === 0) return;
    const color = schemeObservable10[at];
    const stroke = { stroke: color, "stroke-width": 2.4 };
    // Unlike shapes can have the same number of synapses, so no curve runs through them.
    if (along !== "synapses") {
      const band = [
        ...timings.map((timing) => placeOf(timing, timing.least)),
        ...timings.map((timing) => placeOf(timing, timing.most)).reverse(),
      ];
      add(sheet.plot, "path", { d: pathOf(band), fill: color, opacity: 0.15 });
      add(sheet.plot, "path", {
        d: pathOf(timings.map((one) => placeOf(one))),
        fill: "none",
        ...stroke,
      });
    }
    for (const [cx, cy] of timings.map((timing) => placeOf(timing))) {
      add(sheet.plot, "circle", { cx, cy, r: 4.5, fill: color, stroke: "white" });
    }
    sheet.legend(cut(contenders[at], Math.floor(100 / contenders.length)), stroke);
  });
  return {
    svg: sheet.svg,
    summary: timeSummary(all).slice(1),
    probe(...place) {
      const found = nearest(all, (timing) => placeOf(timing), place, 40);
      const here = (timings: Timing[]) => timings.find((one) => sizeOf(one) === sizeOf(found!));
      return found && {
        point: placeOf(found),
        facts: [
          ...sizeFacts(scene, found.scale, found.connections),
          ...curves.flatMap((timings, at) => timingFacts(contenders[at], here(timings))),
        ],
      };
    },
  };
}
