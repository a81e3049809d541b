import { plainState, type Stateful } from "../../engine/internal.ts";
import type { Clock } from "../schema/clock.ts";
import type { Readings } from "../schema/schema.ts";
import type { DeviceStatus, Recording } from "./device_model.ts";

interface Spike {
  readonly stamp: number;
  readonly weight: number;
}

/** The spikes at a correlation detector's two receptor types, and the histogram of their pairs. */
export class Correlation implements Recording {
  spikes: readonly [Spike[], Spike[]] = [[], []];

  constructor(readonly clock: Clock) {}

  readings(status: DeviceStatus): Readings {
    const [from, to] = [status.Tstart, status.Tstop].map((time) => this.clock.steps(+time));
    const counts = (stamp: number): boolean => from <= stamp && stamp <= to;
    return {
      n_events: () => this.spikes.map((own) => own.filter(({ stamp }) => counts(stamp)).length),
      histogram: () => this.#histogram(status, counts, (a, b) => a.weight * b.weight),
      count_histogram: () => this.#histogram(status, counts, () => 1),
      histogram_correction: () => this.#histogram(status, () => false, () => 0),
    };
  }

  changed(given: ReadonlySet<string>): void {
    const clearing = ["n_events", "delta_tau", "tau_max", "Tstart", "Tstop"];
    if (clearing.some((name) => given.has(name))) this.spikes = [[], []];
  }

  /** A pair counts if its later spike does. Bins are closed on the left. */
  #histogram(
    status: DeviceStatus,
    counts: (stamp: number) => boolean,
    term: (first: Spike, second: Spike) => number,
  ): number[] {
    const [width, reach] = [status.delta_tau, status.tau_max].map((time) =>
      this.clock.steps(+time)
    );
    const edge = reach + width / 2;
    const bins = new Array(2 * reach / width + 1).fill(0);
    const [firsts, seconds] = this.spikes.map((own) => own.sort((a, b) => a.stamp - b.stamp));
    let earliest = 0;
    for (const first of firsts) {
      while (seconds[earliest]?.stamp < first.stamp - edge) earliest++;
      for (let k = earliest; seconds[k]?.stamp < first.stamp + edge; k++) {
        const second = seconds[k];
        if (!counts(Math.max(first.stamp, second.stamp))) continue;
        bins[Math.floor((edge + second.stamp - first.stamp) / width)] += term(first, second);
      }
    }
    return bins;
  }

  checkpoint(): Stateful {
    return plainState("spikes", () => this.spikes, (spikes) => this.spikes = spikes);
  }
}
