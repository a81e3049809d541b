// A spike raster in Braille characters, each of which holds two columns of four dots.

import type { SpikeRecorder } from "../../mod.ts";

const BLANK = 0x2800;
/** The bit of each dot, by row and then by column. */
const DOTS = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/** The first neurons' spikes, with a row of dots for each neuron, between axes. */
export function terminalRaster(spikes: SpikeRecorder, columns = 72, rows = 15): string {
  const neurons = Math.min(spikes.size, 4 * rows);
  const [start, duration] = [spikes.start, spikes.duration].map((time) => time.toDecimal("ms"));
  const times = spikes.times.toDecimal("ms").data;
  const cells = Array.from({ length: rows }, () => new Array<number>(columns).fill(BLANK));
  spikes.indices.forEach((neuron, spike) => {
    if (neuron >= neurons) return;
    const x = Math.floor((times[spike] - start) / duration * 2 * columns);
    const y = 4 * rows - 1 - neuron;
    cells[y >> 2][x >> 1] |= DOTS[y & 3][x & 1];
  });
  const label = (row: number): string =>
    (row === 0 ? `${4 * rows - 1}` : row === rows - 1 ? "0" : row === rows >> 1 ? "neuron" : "")
      .padStart(6);
  const [left, right] = [`${start} ms`, `${start + duration} ms`];
  return [
    ...cells.map((row, index) => `${label(index)} │${String.fromCharCode(...row)}`),
    `       └${"─".repeat(columns)}`,
    `        ${left}${right.padStart(columns - left.length)}`,
  ].join("\n");
}
