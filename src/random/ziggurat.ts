// Exponential numbers by the ziggurat of Marsaglia and Tsang (2000), which rarely needs an exp.

import { exp, log } from "../../kernels/portable_math.ts";
import { fractionOf, nextWord } from "./xoshiro.ts";

const LAYERS = 256;
const TAIL_START = 7.69711747013105;

/** Layer k is `widths[k]` wide, and lies between `heights[k]` and `heights[k + 1]`. */
const widths = new Float64Array(LAYERS + 1);
const heights = new Float64Array(LAYERS + 1);

function stackLayers(): void {
  // The lowest layer has the area of the tail added to its width.
  widths[0] = TAIL_START + 1;
  widths[1] = TAIL_START;
  heights[1] = exp(-TAIL_START);
  for (let layer = 2; layer < LAYERS; layer++) {
    heights[layer] = heights[layer - 1] + widths[0] * heights[1] / widths[layer - 1];
    widths[layer] = -log(heights[layer]);
  }
  heights[LAYERS] = 1;
}

function atEdge(state: Int32Array, layer: number, x: number): number {
  if (layer === 0) return TAIL_START + nextExponential(state);
  const share = fractionOf(nextWord(state), 0);
  const y = heights[layer] + share * (heights[layer + 1] - heights[layer]);
  return y < exp(-x) ? x : nextExponential(state);
}

/** An exponential number with mean 1. */
export function nextExponential(state: Int32Array): number {
  if (widths[0] === 0) stackLayers();
  const first = nextWord(state);
  const second = nextWord(state);
  // The layer takes bits that the fraction leaves.
  const layer = ((first & 0x1f) << 3) | (second & 7);
  const x = fractionOf(first, second) * widths[layer];
  return x < widths[layer + 1] ? x : atEdge(state, layer, x);
}
