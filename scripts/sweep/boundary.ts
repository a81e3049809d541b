// The dispatch thresholds that suit measured speed-ups best.

import type { Contest } from "../../kernels/crossovers.ts";
import type { Crossovers } from "../../kernels/profile.ts";

/** How many times faster the challenger was than the incumbent, at one size. */
export interface Duel {
  readonly neurons: number;
  readonly connections: number;
  readonly speedUp: number;
}

type Line = Crossovers["warpAbove"];

const FIRST_STEPS = 64;
const ZOOM_STEPS = 16;
const ZOOMS = 5;
/** Small enough that nearness to the crossings only decides between lines that lose alike. */
const NEARNESS = 1e-3;

/** The connections above which a line chooses WPR. */
export function heightOf(line: Line, neurons: number): number {
  return line === null ? Infinity : line.intercept + line.slope * neurons;
}

/** The factor by which a line's choice is slower than the better one, which is 1 if it is right. */
export function lossOf(line: Line, { neurons, connections, speedUp }: Duel): number {
  return Math.max(1, connections > heightOf(line, neurons) ? 1 / speedUp : speedUp);
}

/** The neighbours that have different winners, and how far from the win to the loss they tie. */
function crossingsOf(wins: readonly Duel[], losses: readonly Duel[]) {
  const distance = (a: Duel, b: Duel) =>
    Math.hypot(Math.log(a.neurons / b.neurons), Math.log(a.connections / b.connections));
  const gapsTo = (own: readonly Duel[], others: readonly Duel[]) =>
    own.map((one) => others.reduce((least, other) => Math.min(least, distance(one, other)), 1e9));
  const [winGaps, lossGaps] = [gapsTo(wins, losses), gapsTo(losses, wins)];
  return wins.flatMap((win, at) =>
    losses.filter((loss, other) =>
      distance(win, loss) <= 1.1 * Math.min(winGaps[at], lossGaps[other])
    )
      .map((loss) => ({
        win,
        loss,
        share: Math.log(win.speedUp) / Math.log(win.speedUp / loss.speedUp),
      }))
  );
}

/**
 * The line above which WPR, the challenger, is to be taken. It loses the least time over all
 * duels, so that noise among near ties cannot pull it away. It never falls, as in `calibrate`.
 */
export function fitWarpLine(duels: readonly Duel[]): Line {
  const wins = duels.filter(({ speedUp }) => speedUp > 1);
  const losses = duels.filter(({ speedUp }) => speedUp <= 1);
  const extent = (name: keyof Duel) => {
    const sorted = duels.map((duel) => duel[name]).sort((a, b) => a - b);
    return [sorted[0], sorted.at(-1)!];
  };
  if (wins.length === 0) return null;
  const [[few, many], [shortest, longest]] = [extent("neurons"), extent("connections")];
  const always = { intercept: shortest / 2, slope: 0 };
  if (losses.length === 0) return always;

  const crossings = crossingsOf(wins, losses);
  const regretOf = (line: Line) =>
    duels.reduce((sum, duel) => sum + Math.log(lossOf(line, duel)), 0);
  const above = (line: Line, duel: Duel) =>
    Math.log(duel.connections / heightOf(line, duel.neurons));
  const distanceOf = (line: Line) =>
    crossings.reduce(
      (sum, { win, loss, share }) =>
        sum + Math.abs((1 - share) * above(line, win) + share * above(line, loss)),
      0,
    ) / crossings.length;

  // A line is searched for by the logarithms of its heights at the fewest and the most neurons.
  let reach = Math.log(2 * Math.sqrt(longest / shortest) * many / few);
  const middle = Math.log(shortest * longest) / 2;
  let best = { line: always, low: middle, high: middle, cost: Infinity };
  for (let zoom = 0; zoom <= ZOOMS; zoom++) {
    const [steps, centre] = [zoom === 0 ? FIRST_STEPS : ZOOM_STEPS, best];
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; j <= steps; j++) {
        const low = centre.low + reach * (2 * i / steps - 1);
        const high = Math.max(low, centre.high + reach * (2 * j / steps - 1));
        const slope = many === few ? 0 : (Math.exp(high) - Math.exp(low)) / (many - few);
        const line = { intercept: Math.exp(low) - slope * few, slope };
        const cost = regretOf(line) + NEARNESS * distanceOf(line);
        if (cost < best.cost) best = { line, low, high, cost };
      }
    }
    reach *= 4 / steps;
  }
  return regretOf(best.line) < regretOf(null) ? best.line : null;
}

/** The size from which on the challenger is to be taken, so that the least time is lost. */
export function fitThreshold(duels: readonly Contest[]): number | null {
  const sorted = [...duels].sort((a, b) => a.size - b.size);
  let [gain, bestGain, first] = [0, 0, sorted.length];
  for (let at = sorted.length - 1; at >= 0; at--) {
    gain += Math.log(sorted[at].incumbent / sorted[at].challenger);
    if (gain > bestGain && sorted[at - 1]?.size !== sorted[at].size) [bestGain, first] = [gain, at];
  }
  if (first === sorted.length) return null;
  const [below, above] = [sorted[first - 1], sorted[first]];
  if (below === undefined) return Math.round(above.size / 2);
  // Each time is a cost to start and a cost for each connection, so their difference is a line.
  const [lost, saved] = [below.challenger - below.incumbent, above.incumbent - above.challenger];
  const share = lost >= 0 && saved > 0 ? lost / (lost + saved) : 0.5;
  return Math.ceil(below.size + share * (above.size - below.size));
}
