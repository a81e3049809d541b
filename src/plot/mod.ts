/**
 * Figures, drawn by Observable Plot. Axes take their labels from units. A figure saves as SVG, PNG,
 * HTML or GIF without a browser or a system font, and shows inline in Deno's Jupyter kernel.
 *
 * ```ts
 * import { histogram, panels, raster } from "saltatory/plot";
 * import { quantity } from "saltatory/units";
 *
 * const spikes = { indices: [0, 1, 0], times: quantity([2, 3.5, 9], "ms") }; // or a recorder
 * const figure = panels([raster(spikes), histogram(spikes.times)]);
 * await figure.toSvg(); // or figure.save("spikes.png")
 * ```
 *
 * @module
 */

export { bars, type BarsOptions, histogram, type HistogramOptions } from "./charts/bars.ts";
export * from "./charts/heat_map.ts";
export {
  lines,
  type LinesOptions,
  type Samples,
  type Series,
  traces,
  type TracesOptions,
} from "./charts/lines.ts";
export * from "./charts/phase_plane.ts";
export * from "./charts/raster.ts";
export * from "./charts/scatter.ts";
export * from "./compose.ts";
export { Figure, type PixelOptions } from "./figure.ts";
export type { AxisOptions, ColorOptions, Data, FigureOptions } from "./options.ts";
