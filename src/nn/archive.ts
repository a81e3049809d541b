// A module's state as a NumPy archive.

import {
  encodeNpz,
  FileFormatError,
  type Path,
  readNpz,
  type Source,
  writeNpz,
} from "../io/mod.ts";
import { Quantity } from "../units/internal.ts";
import type { Module } from "./module.ts";

const VERSION = 1;
const VERSION_NAME = "saltatory-module-version";

const arraysOf = (module: Module) => ({ [VERSION_NAME]: VERSION, ...module.stateDict() });

/** The bytes of the archive that {@linkcode saveModule} writes. */
export function encodeModule(module: Module): Promise<Uint8Array> {
  return encodeNpz(arraysOf(module));
}

/** Saves every state under its path in an `.npz` file. One with a unit is named like `tau (ms)`. */
export function saveModule(module: Module, path: Path): Promise<void> {
  return writeNpz(path, arraysOf(module));
}

/**
 * Sets every state from an `.npz` file or its bytes. If one does not fit, nothing is changed.
 *
 * ```ts
 * import { encodeModule, Linear, loadModule } from "saltatory/nn";
 *
 * const copy = await loadModule(new Linear(3, 2), await encodeModule(new Linear(3, 2)));
 * ```
 */
export async function loadModule<Loaded extends Module>(
  module: Loaded,
  source: Source,
): Promise<Loaded> {
  const { [VERSION_NAME]: version, ...arrays } = await readNpz(source);
  // An archive without a version was made by hand, as with np.savez.
  if (version !== undefined && version.data[0] !== VERSION) {
    throw new FileFormatError(`The module file has version ${version}, and ${VERSION} is known.`);
  }
  const states = module.states();
  const entries = Object.entries(arrays).map(([key, array]) => {
    const name = Object.hasOwn(states, key)
      ? undefined
      : Object.keys(states).find((each) => key.startsWith(`${each} (`) && key.endsWith(")"));
    if (name === undefined) return [key, array];
    // The state's own unit may be one that the parser does not know.
    const [own, written] = [states[name].unit, key.slice(name.length + 2, -1)];
    return [name, new Quantity(array, written === own.dispname ? own : written)];
  });
  return module.loadStateDict(Object.fromEntries(entries));
}
