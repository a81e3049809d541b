// The errors that units raise.

/** Thrown when a value does not have the physical dimension that is needed. */
export class DimensionMismatchError extends Error {
  /** The name of the class. */
  override name = "DimensionMismatchError";
}

/**
 * Thrown when two units cannot be converted to each other. Their dimensions then differ, so this
 * is a {@linkcode DimensionMismatchError} too.
 */
export class UnitMismatchError extends DimensionMismatchError {
  /** The name of the class. */
  override name = "UnitMismatchError";
}

/** Thrown for text that is not a quantity or a unit. The message points at the fault. */
export class UnitSyntaxError extends SyntaxError {
  /** The name of the class. */
  override name = "UnitSyntaxError";
}
