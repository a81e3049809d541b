// What the simulator needs of units. Unlike mod.ts, this loads no array maths and no gradients.

export { lookupUnit, standardUnit, unitNames } from "./catalogue.ts";
export { rescale } from "./convert.ts";
export { Dimension, DIMENSIONLESS } from "./dimension.ts";
export { DimensionMismatchError, UnitMismatchError, UnitSyntaxError } from "./errors.ts";
export { magnitudeIn, scalarIn } from "./magnitude.ts";
export * from "./operand.ts";
export { asUnit, parseUnit, type UnitLike } from "./parse_unit.ts";
export { parseQuantity, quantity } from "./create.ts";
export {
  asQuantity,
  CustomArray,
  hasUnit,
  type Joined,
  type Operand,
  Quantity,
  type QuantityLike,
} from "./quantity.ts";
export { quotientUnit } from "./best_unit.ts";
export {
  baseUnitOf,
  describeDimension,
  NEST_UNITS,
  SI,
  unitIn,
  type UnitSystem,
} from "./system.ts";
export { Unit, UNITLESS } from "./unit.ts";
export { deferredQuantity } from "./deferred.ts";
