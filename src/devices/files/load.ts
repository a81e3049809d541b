// Spike times, edge lists and time series from files, in the form that a network takes.

import { checkInteger } from "../../../kernels/internal.ts";
import { fromLists, type Rule } from "../../connect/mod.ts";
import { type TimeSeries, timeSeries } from "../../equations/mod.ts";
import { FileFormatError, type ReadTableOptions, type Source } from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike, type UnitLike } from "../../units/internal.ts";
import {
  castRoles,
  indexColumn,
  quantityColumn,
  requireColumn,
  timeColumn,
  withTable,
} from "./columns.ts";

const TIME_NAMES = /^(t|(spike)?times?|timestamps?)(ms|s|us)?$/;
const SPIKE_ROLES = {
  neuron: /^(i|g?id|index|indices|(neuron|sender|cell|unit|node)s?(id|index)?)$/,
  time: TIME_NAMES,
};
const EDGE_ROLES = {
  source: /^(i|from|src|(source|pre|presynaptic)s?(id|index)?)$/,
  target: /^(j|to|dst|(target|post|postsynaptic)s?(id|index)?)$/,
  weight: /^(w|weights?)$/,
  delay: /^(d|delays?)(ms|s|us)?$/,
};
/** How far, in parts of the interval, a sample's time may be off the grid, as when it was rounded. */
const GRID_TOLERANCE = 0.01;

/** Options of {@linkcode readSpikes}. */
export interface ReadSpikesOptions extends ReadTableOptions {
  /** The names of the columns, if they are not the usual ones. */
  columns?: { neuron?: string; time?: string };
  /** The unit of times whose heading has none. */
  timeUnit?: UnitLike;
  /** The number that the file gives the first neuron: 0, or 1 in NEST's column `sender`. */
  firstIndex?: number;
}

/** Options of {@linkcode readEdges}. */
export interface ReadEdgesOptions extends ReadTableOptions {
  /** The names of the columns, if they are not the usual ones. With it, others are passed over. */
  columns?: { source?: string; target?: string; weight?: string; delay?: string };
  /** The unit of weights whose heading has none. */
  weightUnit?: UnitLike;
  /** The unit of delays whose heading has none. */
  timeUnit?: UnitLike;
  /** The number that the file gives the first neuron. The default is 0. */
  firstIndex?: number;
}

/** Options of {@linkcode readTimeSeries}. */
export interface ReadTimeSeriesOptions extends ReadTableOptions {
  /** The column of times, and those of the values, which by default are all the others. */
  columns?: { time?: string; values?: readonly string[] };
  /** The time between rows, from time 0. With it, the file needs no times, and any are not read. */
  dt?: TimeLike;
  /** The unit of values whose heading has none. */
  unit?: UnitLike;
  /** The unit of times whose heading has none. */
  timeUnit?: UnitLike;
}

/**
 * Spikes from a table, a NumPy file or NEST's ASCII format, for `spikeSource`, figures and statistics.
 * The columns are the neuron and the time. Times alone are those of neuron 0.
 *
 * ```ts
 * import { Network, readSpikes } from "saltatory";
 *
 * const file = new TextEncoder().encode("neuron,time (ms)\n0,1.5\n1,2.5"); // or a path
 * new Network().spikeSource(2, await readSpikes(file));
 * ```
 */
export function readSpikes(
  source: Source,
  options: ReadSpikesOptions = {},
): Promise<{ indices: Uint32Array; times: Quantity<Tensor> }> {
  return withTable(
    "readSpikes",
    source,
    options,
    ["columns", "timeUnit", "firstIndex"],
    (table) => {
      const { neuron, time } = table.names.length === 1
        ? { time: table.names[0], neuron: undefined }
        : castRoles(table, SPIKE_ROLES, ["neuron", "time"], options.columns);
      const first = checkInteger(
        "firstIndex",
        options.firstIndex ?? Number(/^senders?$/i.test(neuron ?? "")),
      );
      return {
        indices: neuron === undefined
          ? new Uint32Array(table.length)
          : indexColumn(table, neuron, first),
        times: timeColumn(table, time!, options.timeUnit),
      };
    },
  );
}

/**
 * A rule for `connect` from a list of edges. The columns are the source, the target, and perhaps the
 * weight and the delay.
 *
 * ```ts
 * import { readEdges } from "saltatory";
 *
 * const file = new TextEncoder().encode("source,target,weight (mV)\n0,1,0.5"); // or a path
 * const rule = await readEdges(file); // net.connect(cells, cells, { rule, to: "v" })
 * ```
 */
export function readEdges(source: Source, options: ReadEdgesOptions = {}): Promise<Rule> {
  return withTable("readEdges", source, options, [
    "columns",
    "weightUnit",
    "timeUnit",
    "firstIndex",
  ], (table) => {
    const cast = castRoles(table, EDGE_ROLES, ["source", "target"], options.columns);
    const unused = table.names.find((name) => !Object.values(cast).includes(name));
    if (unused !== undefined && options.columns === undefined) {
      throw new FileFormatError(
        `The column "${unused}" is not the source, target, weight or delay. The option columns ` +
          `gives it a role, as in { weight: "${unused}" }, or passes over it, as {} does.`,
      );
    }
    const first = checkInteger("firstIndex", options.firstIndex ?? 0);
    return fromLists(
      indexColumn(table, cast.source!, first),
      indexColumn(table, cast.target!, first),
      {
        weight: cast.weight === undefined
          ? undefined
          : quantityColumn(table, cast.weight, options.weightUnit),
        delay: cast.delay === undefined
          ? undefined
          : timeColumn(table, cast.delay, options.timeUnit),
      },
    );
  });
}

/** The interval of times that run evenly from 0. */
function intervalOf({ mantissa: { data }, unit }: Quantity<Tensor>): Quantity<number> {
  const rough = data[data.length - 1] / (data.length - 1);
  const isOff = (interval: number) => (time: number, row: number) =>
    !(Math.abs(time - row * interval) <= GRID_TOLERANCE * interval);
  if (rough > 0 && !data.some(isOff(rough))) {
    return new Quantity(Number(rough.toPrecision(12)), unit);
  }
  const row = Math.max(0, data.findIndex(isOff(data[1] - data[0])));
  throw new FileFormatError(
    `The times must run evenly from 0, and row ${row + 1} of the data has ${data[row]} ${unit}. ` +
      `The option dt takes the rows as they come.`,
  );
}

/**
 * A {@linkcode timeSeries} from a table with a column of times and one of values. Several columns
 * of values give a series that equations call with an index, as in `drive(t, i)`.
 *
 * ```ts
 * import { defineNeuron, readTimeSeries } from "saltatory";
 *
 * const file = new TextEncoder().encode("time (ms),drive (mV)\n0,0\n50,20"); // or a path
 * defineNeuron({
 *   equations: "dv/dt = (drive(t) - v) / (10*ms) : volt",
 *   parameters: { drive: await readTimeSeries(file) },
 * });
 * ```
 */
export function readTimeSeries(
  source: Source,
  options: ReadTimeSeriesOptions = {},
): Promise<TimeSeries> {
  return withTable(
    "readTimeSeries",
    source,
    options,
    ["columns", "dt", "unit", "timeUnit"],
    (table) => {
      const { values: wanted, ...chosen } = options.columns ?? {};
      const hasNoTimes = options.dt !== undefined && !table.hasHeader && chosen.time === undefined;
      const { time } = hasNoTimes
        ? {}
        : castRoles(table, { time: TIME_NAMES }, options.dt ? [] : ["time"], chosen);
      const names = wanted?.map((name) => requireColumn(table, name)) ??
        table.names.filter((name) => name !== time);
      if (names.length === 0) {
        throw new FileFormatError(
          "It has no column of values. Give the option dt if it has no times.",
        );
      }
      const columns = names.map((name) => quantityColumn(table, name, options.unit));
      const [{ unit, dim }] = columns;
      const data = new Float64Array(table.length * names.length);
      columns.forEach((column, at) => {
        if (column.dim !== dim) {
          throw new FileFormatError(
            `The columns "${names[0]}" and "${names[at]}" measure different things. The option ` +
              `columns chooses, as in { values: ["${names[0]}"] }.`,
          );
        }
        column.toDecimal(unit).data.forEach((value, row) => data[row * names.length + at] = value);
      });
      const values = new Tensor(
        data,
        names.length === 1 ? [table.length] : [table.length, names.length],
      );
      const dt = options.dt ?? intervalOf(timeColumn(table, time!, options.timeUnit));
      return timeSeries(new Quantity(values, unit), { dt });
    },
  );
}
