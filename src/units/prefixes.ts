// The SI prefixes.

/** The symbol of an SI prefix. Micro is `u`. */
// deno-fmt-ignore
export type Prefix =
  | "Y" | "Z" | "E" | "P" | "T" | "G" | "M" | "k" | "h" | "da"
  | "d" | "c" | "m" | "u" | "n" | "p" | "f" | "a" | "z" | "y";

/** Each prefix's power of ten and its name. */
export const PREFIXES: Readonly<Record<Prefix, readonly [scale: number, name: string]>> = {
  Y: [24, "yotta"],
  Z: [21, "zetta"],
  E: [18, "exa"],
  P: [15, "peta"],
  T: [12, "tera"],
  G: [9, "giga"],
  M: [6, "mega"],
  k: [3, "kilo"],
  h: [2, "hecto"],
  da: [1, "deka"],
  d: [-1, "deci"],
  c: [-2, "centi"],
  m: [-3, "milli"],
  u: [-6, "micro"],
  n: [-9, "nano"],
  p: [-12, "pico"],
  f: [-15, "femto"],
  a: [-18, "atto"],
  z: [-21, "zepto"],
  y: [-24, "yocto"],
};

/** The symbols of all prefixes, largest first. */
export const PREFIX_SYMBOLS = Object.keys(PREFIXES) as readonly Prefix[];
