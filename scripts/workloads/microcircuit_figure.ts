import { type Figure, panels, raster } from "../../src/plot/mod.ts";
import type { Tensor } from "../../src/tensor/mod.ts";
import type { Quantity } from "../../src/units/mod.ts";

/** The spikes of one population. */
export interface PopulationSpikes {
  readonly name: string;
  readonly size: number;
  readonly indices: readonly number[];
  readonly times: Quantity<Tensor>;
}

const SHOWN_MS = 400;
const COLORS = ["#c2410c", "#1d4ed8"];

/** The end of the run: a row for each layer, with its excitatory neurons on the left. */
export function drawMicrocircuit(
  populations: readonly PopulationSpikes[],
  endMs: number,
  durationMs: number,
): Figure {
  const start = endMs - Math.min(durationMs, SHOWN_MS);
  const rasters = populations.map((spikes, k) =>
    raster(spikes, {
      title: spikes.name,
      color: COLORS[k % 2],
      start: `${start} ms`,
      end: `${endMs} ms`,
      rate: false,
      width: 560,
      height: 230,
    })
  );
  return panels(rasters, { columns: 2 });
}
