// What every chart takes, and how values with units become plain numbers along an axis.

import { checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import {
  asTensor,
  type Shape,
  ShapeError,
  showShape,
  type TensorLike,
} from "../tensor/internal.ts";
import {
  asQuantity,
  asUnit,
  Quantity,
  type QuantityLike,
  type Unit,
  type UnitLike,
} from "../units/internal.ts";
import {
  type Axis,
  type ColorScale,
  type Extent,
  extentOf,
  type Panel,
  type Sheet,
} from "./panel.ts";

/** The longest side of a figure, in pixels. */
export const MAX_SIDE = 8192;

/** More curves or groups than this make a file that nothing can show. */
const MAX_LAYERS = 1000;

/** Numbers, with or without a unit. */
export type Data = TensorLike | Quantity;

/** How an axis is shown. */
export interface AxisOptions {
  /** What it measures. Its unit is added. */
  label?: string;
  /** The unit to show, which also says what bare numbers are in. By default one that suits. */
  unit?: UnitLike;
  /** Its limits, as quantities or as numbers in its unit. */
  range?: readonly [QuantityLike | number, QuantityLike | number];
  /** Makes it logarithmic. Values that are not positive are left out. */
  log?: boolean;
}

/** How values become colours. */
export interface ColorOptions extends AxisOptions {
  /** A scheme of Observable Plot, such as `"magma"`. By default `"viridis"`, or `"BuRd"` with a centre. */
  scheme?: string;
  /** The value in the middle of the scheme, which then reaches equally far to each side. */
  center?: QuantityLike | number;
}

/** The options of every chart. */
export interface FigureOptions {
  /** Text above it. */
  title?: string;
  /** In pixels. */
  width?: number;
  /** In pixels. */
  height?: number;
  /** The horizontal axis, or just its label. */
  x?: string | AxisOptions;
  /** The vertical axis, or just its label. */
  y?: string | AxisOptions;
}

/** The names of those options. */
export const FIGURE_OPTIONS = ["title", "width", "height", "x", "y"];
const AXIS_OPTIONS = ["label", "unit", "range", "log"];

/** What is known of an axis before its data are. */
export type AxisRequest = AxisOptions & Omit<Partial<Axis>, "range" | "unit">;

/** The user's wishes for an axis, over a chart's own. */
export function axisRequest(
  name: string,
  given: string | AxisOptions = {},
  usual: AxisRequest = {},
): AxisRequest {
  if (typeof given === "string") return { ...usual, label: given };
  checkOptions(`the ${name} axis`, given, AXIS_OPTIONS);
  return { ...usual, ...given };
}

/** Plain numbers with a shape. */
export interface Numbers {
  readonly data: Float64Array;
  readonly shape: Shape;
  readonly unit?: Unit;
}

/** `values` counted in `wanted`, or in a unit that suits their size. */
export function numbersOf(values: Data, wanted?: UnitLike): Numbers {
  let unit = wanted === undefined ? undefined : asUnit(wanted);
  if (values instanceof Quantity) {
    const [least, greatest] = extentOf([asTensor(values.mantissa).data]);
    const largest = Math.max(-least, greatest);
    // 0.065 V reads better in mV, and 500 ms as it is.
    const isAwkward = largest > 0 && (largest < 0.1 || largest >= 1e5) &&
      !values.dim.isDimensionless;
    unit ??= isAwkward ? new Quantity(largest, values.unit).inBestUnit().unit : values.unit;
    values = values.toDecimal(unit);
  }
  const { data, shape } = asTensor(values);
  return { data: Float64Array.from(data), shape, unit };
}

/** {@linkcode numbersOf} for values along one axis. */
export function vectorOf(what: string, values: Data, wanted?: UnitLike, length?: number): Numbers {
  const numbers = numbersOf(values, wanted);
  if (numbers.shape.length === 1 && (length ?? numbers.data.length) === numbers.data.length) {
    return numbers;
  }
  const expected = length === undefined ? "a vector" : `a vector of ${length}`;
  throw new ShapeError(`${what} must be ${expected}, found the shape ${showShape(numbers.shape)}.`);
}

/** One value in an axis's unit. */
export function valueOn(unit: Unit | undefined, value: QuantityLike | number): number {
  return typeof value === "number" ? value : asQuantity(value).item().toDecimal(unit);
}

/** The axis that shows these values. */
export function makeAxis(
  request: AxisRequest,
  unit: Unit | undefined,
  values: readonly ArrayLike<number>[],
): Axis {
  const { range: given, log } = request;
  const range = given?.map?.((limit) => valueOn(unit, limit)) as Extent | undefined;
  const isSound = range?.length === 2 && range.every(Number.isFinite) && range[0] < range[1];
  if (given !== undefined && (!isSound || (log && range[0] <= 0))) {
    throw new RangeError(
      `A range is two finite${log ? " positive" : ""} limits, the lower first, found ` +
        `${range ? `[${range.join(", ")}]` : describeValue(given)}.`,
    );
  }
  return { ...request, unit, range, extent: extentOf(values, log) };
}

/** Values and the scale that colours them. */
export function colorsOf(
  values: Data,
  given: string | ColorOptions = {},
): Numbers & { scale: ColorScale } {
  const options = typeof given === "string" ? { label: given } : given;
  checkOptions("the colour scale", options, [...AXIS_OPTIONS, "scheme", "center"]);
  const numbers = numbersOf(values, options.unit);
  const center = options.center === undefined ? undefined : valueOn(numbers.unit, options.center);
  const scheme = options.scheme ?? (center === undefined ? "viridis" : "BuRd");
  return {
    ...numbers,
    scale: { ...makeAxis(options, numbers.unit, [numbers.data]), scheme, center },
  };
}

/** Refuses what is not a CSS colour, since it goes into an attribute. */
export function checkColor(color: string | undefined): string | undefined {
  if (color === undefined || /^(#[\da-f]{3,8}|[a-z]+|(rgb|hsl)a?\([\d\s.,%]+\))$/i.test(color)) {
    return color;
  }
  throw new RangeError(
    `Expected a colour such as "teal" or "#1f77b4", found ${describeValue(color)}.`,
  );
}

/** A sheet of one panel. */
export function sheetOf(
  panel: Omit<Panel, "title">,
  options: FigureOptions,
  usualWidth = 640,
  usualHeight = 360,
): Sheet {
  if (panel.layers.length > MAX_LAYERS) {
    throw new RangeError(
      `A chart shows up to ${MAX_LAYERS} curves or groups, found ${panel.layers.length}. Choose some, or draw a heatMap.`,
    );
  }
  const width = checkInteger("width", options.width ?? usualWidth, 160, MAX_SIDE);
  const height = checkInteger("height", options.height ?? usualHeight, 120, MAX_SIDE);
  const box = { left: 0, top: 0, width, height };
  return { width, height, headings: [], panels: [{ ...panel, title: options.title, box }] };
}
