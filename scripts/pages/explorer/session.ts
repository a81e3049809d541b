// The files that are open.

import { checkProfile, type DispatchProfile } from "../../../kernels/profile.ts";
import { type Measurement, readResults, type Results } from "../../sweep/results.ts";

/** The sweeps by file name, and the profile whose lines are drawn. */
export class Session {
  readonly sweeps = new Map<string, Results>();
  profile?: { readonly name: string; readonly content: DispatchProfile };

  get rows(): Measurement[] {
    return [...this.sweeps.values()].flatMap(({ measurements }) => measurements);
  }

  /** Opens what it can, in place of any file of the same name, and says why not the rest. */
  async open(files: readonly { name: string; bytes: Uint8Array | Blob }[]): Promise<string[]> {
    const refusals = [];
    for (const { name, bytes } of files) {
      const isProfile = /\.json$/i.test(name);
      try {
        if (isProfile) {
          const content = checkProfile(await new Response(bytes as BodyInit).json());
          this.profile = { name, content };
        } else this.sweeps.set(name, await readResults(name, bytes));
      } catch (error) {
        refusals.push(`${isProfile ? `${name}: ` : ""}${(error as Error).message}`);
      }
    }
    return refusals;
  }
}
