// The options of the catalogue's synapses.

import { checkOptions } from "../../kernels/checks.ts";

/** The defaults, with the options that are given in their place. */
export function withDefaults<Options extends object>(
  owner: string,
  options: Options,
  defaults: Required<Options>,
): Required<Options> {
  checkOptions(owner, options, Object.keys(defaults));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) };
}
