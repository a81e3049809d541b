// What a value that is about to be set says about its variable. It has to be known beforehand, as the
// column would round it.

import { ir } from "../../../kernels/mod.ts";
import type { Variable } from "../../equations/internal.ts";
import { anyPlaces, type Selection } from "../lowering/evaluate.ts";
import { extremes } from "../state/extent.ts";
import { isFormula, type Setting } from "./setting.ts";
import { Magnitudes } from "../precision/magnitudes.ts";
import { scalesAt } from "../precision/scales.ts";

/** A factor that is further from 1 is no small change, and its roundings cannot pile up. */
const LEAST_SCALING = 1 / 1024;

function makeRoomForFormula(
  selection: Selection,
  variable: Variable,
  formula: ir.Expr,
): void {
  const { store } = selection;
  const { name, role, type, symbol } = variable;
  if (store.elementOf(variable) === "f64" || type === "boolean") return;
  const magnitudes = new Magnitudes(scalesAt(anyPlaces(selection), () => false));
  store.makeRoomFor(variable, magnitudes.sizeOf(formula));
  // A script may add up small changes, as in synaptic scaling. A state is judged by its equation.
  if (role === "state" || !ir.symbolsOf(formula).includes(symbol)) return;
  const slope = ir.differentiator(symbol)(formula);
  const isScaling = slope.kind === "constant" && Math.abs(slope.value - 1) > LEAST_SCALING;
  if (!isScaling) store.widen(name, "slow");
}

/** Widens a variable that f32 is not safe for, given what it is about to be set to. */
export function makeRoomForSetting(
  selection: Selection,
  variable: Variable,
  setting: Setting,
): void {
  const { store } = selection;
  if (store.circuit.settings.precision === "f64") return;
  if (isFormula(setting)) return makeRoomForFormula(selection, variable, setting);
  const [least, greatest] = extremes(typeof setting === "number" ? setting : setting.data);
  store.makeRoomFor(variable, Math.max(-least, greatest));
}
