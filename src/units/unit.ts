// Units and their algebra.

import { checkChoice, checkOptions, describeValue } from "../../kernels/checks.ts";
import { checkExponent, Dimension, DIMENSIONLESS } from "./dimension.ts";
import { powerOfTen, raise, tidyExponent } from "./exponents.ts";
import { type DisplayPart, mergeParts, showParts, unnamedParts } from "./parts.ts";
import { type Prefix, PREFIX_SYMBOLS, PREFIXES } from "./prefixes.ts";

/** The size of a unit in SI base units: `factor × base ** scale`. */
export interface UnitMagnitude {
  /** The exponent of `base`, such as -3 for milli. 0 by default. */
  scale?: number;
  /** 10 by default. */
  base?: number;
  /** What remains, such as 4.184 for the calorie. 1 by default. */
  factor?: number;
}

/** Options of the {@linkcode Unit} constructor. */
export interface UnitOptions extends UnitMagnitude {
  /** The full name, such as `volt`. */
  name?: string;
  /** The symbol, such as `V`. By default the name. */
  dispname?: string;
  /** Whether the name was given, and not generated. By default whether there is one. */
  isFullname?: boolean;
  /** The named units that a compound unit prints as. */
  displayParts?: readonly DisplayPart[];
}

const MAGNITUDE_OPTIONS = ["scale", "base", "factor"];
const OPTIONS = [...MAGNITUDE_OPTIONS, "name", "dispname", "isFullname", "displayParts"];
const TIME = new Dimension({ s: 1 });

function checkPositive(what: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw new RangeError(
    `A unit's ${what} must be positive and finite, found ${describeValue(value)}.`,
  );
}

/**
 * A physical unit: `factor × base ** scale` times the SI unit of a dimension.
 *
 * ```ts
 * import { amp, joule, Unit, volt } from "saltatory/units";
 *
 * `${volt.div(amp)}`; // "V / A"
 * Unit.create(joule.dim, "calorie", "cal", { factor: 4.184 }).magnitude; // 4.184
 * ```
 */
export class Unit {
  /** The physical dimension. */
  readonly dim: Dimension;
  /** The exponent of {@linkcode base}, such as -3 for the millivolt. */
  readonly scale: number;
  /** The number that {@linkcode scale} is the exponent of. */
  readonly base: number;
  /** The part of the magnitude that is not a power of the base. */
  readonly factor: number;
  /** The size in SI base units: `factor × base ** scale`. */
  readonly magnitude: number;
  /** The full name, such as `mvolt`. */
  readonly name: string;
  /** The symbol, such as `mV`. */
  readonly dispname: string;
  /** Whether the unit has a name of its own, and not one made from its parts. */
  readonly isFullname: boolean;
  /** The named units that this one is a product of. */
  readonly displayParts: readonly DisplayPart[];

  /** A unit of `dim`. Without a name it prints in SI base units. */
  constructor(dim: Dimension = DIMENSIONLESS, options: UnitOptions = {}) {
    if (!(dim instanceof Dimension)) {
      throw new TypeError(
        `A unit needs a Dimension, found ${describeValue(dim)}. parseUnit() reads text.`,
      );
    }
    checkOptions("Unit", options, OPTIONS);
    this.dim = dim;
    this.scale = tidyExponent(checkExponent(options.scale ?? 0));
    this.base = checkPositive("base", options.base ?? 10);
    this.factor = checkPositive("factor", options.factor ?? 1);
    const power = this.base === 10 ? powerOfTen(this.scale) : raise(this.base, this.scale);
    this.magnitude = checkPositive("magnitude", this.factor * power);
    const name = options.name ?? options.dispname;
    const dispname = options.dispname ?? name;
    this.displayParts = options.displayParts ??
      (name === undefined
        ? unnamedParts(dim, this.magnitude)
        : [{ name, dispname: dispname!, exponent: 1 }]);
    this.name = name ?? showParts(this.displayParts, "name");
    this.dispname = dispname ?? showParts(this.displayParts, "dispname");
    this.isFullname = options.isFullname ?? name !== undefined;
    Object.freeze(this);
  }

  /** A new named unit. It is not registered anywhere: pass it to whatever should know it. */
  static create(dim: Dimension, name: string, dispname: string, options: UnitMagnitude = {}): Unit {
    checkOptions("Unit.create", options, MAGNITUDE_OPTIONS);
    return new Unit(dim, { ...options, name, dispname });
  }

  /** A named unit with an SI prefix before it. */
  static createScaledUnit(baseUnit: Unit, prefix: Prefix): Unit {
    const [scale] = PREFIXES[checkChoice("prefix", prefix, PREFIX_SYMBOLS)];
    if (!checkUnit(baseUnit).isFullname) {
      throw new TypeError(`Only a named unit takes a prefix, found ${baseUnit}.`);
    }
    const decimal = decimalOf(baseUnit);
    return Unit.create(baseUnit.dim, prefix + baseUnit.name, prefix + baseUnit.dispname, {
      scale: decimal.scale + scale,
      factor: decimal.factor,
    });
  }

  /** Whether this is the unit of a plain number: no dimension, no scale and no factor. */
  get isUnitless(): boolean {
    return this.dim.isDimensionless && this.scale === 0 && this.factor === 1;
  }

  /** Whether a quantity prints this unit. A unitless one shows only if named, as the radian is. */
  get shouldDisplayUnit(): boolean {
    return !this.isUnitless || this.displayParts.length > 0;
  }

  /** An equal unit that is another object. */
  copy(): Unit {
    const { scale, base, factor, name, dispname, isFullname, displayParts } = this;
    return new Unit(this.dim, { scale, base, factor, name, dispname, isFullname, displayParts });
  }

  /** This unit with a factor of 1. That is another size, so it does not keep the name. */
  factorless(): Unit {
    if (this.factor === 1) return this.copy();
    return new Unit(this.dim, { scale: this.scale, base: this.base });
  }

  /** Whether both have the same {@linkcode base}. */
  hasSameBase(other: Unit): boolean {
    return this.base === checkUnit(other).base;
  }

  /** Whether both have the same dimension, and so convert to each other. */
  hasSameDim(other: Unit): boolean {
    return this.dim === checkUnit(other).dim;
  }

  /** Whether both have the same scale, base and factor. */
  hasSameMagnitude(other: Unit): boolean {
    return this.hasSameBase(other) && this.scale === other.scale && this.factor === other.factor;
  }

  /** Whether both have the same dimension and size, whatever their names. */
  equals(other: Unit): boolean {
    return this.hasSameDim(other) && this.magnitude === other.magnitude;
  }

  /** The product of two units. */
  mul(other: Unit): Unit {
    return combine(this, checkUnit(other), 1);
  }

  /** The quotient of two units. */
  div(other: Unit): Unit {
    return combine(this, checkUnit(other), -1);
  }

  /** A power of this unit, which may be a fraction. */
  pow(exponent: number): Unit {
    if (checkExponent(exponent) === 1) return this;
    if (!this.shouldDisplayUnit) return this;
    return new Unit(this.dim.pow(exponent), {
      scale: this.scale * exponent,
      base: this.base,
      factor: raise(this.factor, exponent),
      displayParts: mergeParts([], this.displayParts, exponent),
    });
  }

  /** `1 / this`. The reverse of the second is the hertz. */
  reverse(): Unit {
    if (this.dim !== TIME || this.magnitude !== 1) return this.pow(-1);
    return Unit.create(TIME.pow(-1), "hertz", "Hz");
  }

  /** The symbol, which {@linkcode parseUnit} reads back. */
  toString(): string {
    return this.dispname;
  }

  /** What `JSON.stringify` writes: the symbol. */
  toJSON(): string {
    return this.dispname;
  }
}

Object.defineProperty(Unit.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value(this: Unit): string {
    return `Unit("${this}")`;
  },
});

function checkUnit(value: Unit): Unit {
  if (value instanceof Unit) return value;
  throw new TypeError(`Expected a Unit, found ${describeValue(value)}.`);
}

/** A unit's size as `factor × 10 ** scale`. */
export function decimalOf(unit: Unit): { scale: number; factor: number } {
  return unit.base === 10 ? unit : { scale: 0, factor: unit.magnitude };
}

function combine(left: Unit, right: Unit, sign: 1 | -1): Unit {
  if (!right.shouldDisplayUnit) return left;
  if (!left.shouldDisplayUnit) return right.pow(sign);
  const displayParts = mergeParts(left.displayParts, right.displayParts, sign);
  const sameBase = left.base === right.base;
  const [first, second] = sameBase ? [left, right] : [decimalOf(left), decimalOf(right)];
  return new Unit(sign === 1 ? left.dim.mul(right.dim) : left.dim.div(right.dim), {
    scale: first.scale + sign * second.scale,
    base: sameBase ? left.base : 10,
    factor: sign === 1 ? first.factor * second.factor : first.factor / second.factor,
    displayParts,
  });
}

/** The unit of a plain number. */
export const UNITLESS: Unit = new Unit();
