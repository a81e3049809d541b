// Finds each job's template and numbers. Writing a routine takes far longer than a small projection
// takes to build, so of jobs that are alike one is written, and the others get its numbers with
// their own addresses.

import type { ir } from "../../../kernels/mod.ts";
import { drawsRandomly, type Instance, type Templates } from "../../../kernels/internal.ts";
import type { Buffers } from "../lowering/buffers.ts";
import type { Job, Likeness } from "./job.ts";

/** A number of a routine that is an address, so many bytes into one of its job's regions. */
interface Address {
  readonly position: number;
  readonly region: number;
  readonly bytes: number;
}

/** A job that has been written, as a model for its like. */
interface Stamp extends Instance {
  readonly addresses: readonly Address[];
  uses: number;
}

/** Values, steps and addresses follow what a user sets. Other u32 are mostly strides and masks. */
const mayBeSet = ({ type, base }: ir.Constant): boolean => type !== "u32" || base !== undefined;

/** The stamps of one plan. */
export class Stamps {
  /**
   * A key has `null` if its jobs have a region or a random key that their likeness does not tell.
   */
  readonly #stamps = new Map<string, Stamp | null>();

  constructor(readonly templates: Templates, readonly buffers: Buffers) {}

  /** A job as an instance of a template, which then serves it. */
  instanceOf(job: Job): Instance {
    const instance = this.#find(job);
    if (job.stores.some(({ isRetuned }) => isRetuned)) instance.template.loosen(mayBeSet);
    return instance;
  }

  /** Forgets all stamps. */
  clear(): void {
    this.#stamps.clear();
  }

  #find(job: Job): Instance {
    const likeness = job.likeness?.();
    const stamp = likeness && this.#stamps.get(likeness.key);
    if (stamp) return this.#copy(stamp, job, likeness);
    const written = this.templates.instanceOf(job.write());
    if (likeness && stamp === undefined) {
      const addresses = drawsRandomly(written)
        ? undefined
        : this.#addressesIn(written.constants, likeness);
      const { template, values } = written;
      this.#stamps.set(likeness.key, addresses ? { template, values, addresses, uses: 1 } : null);
    }
    return written;
  }

  #addressesIn(constants: readonly ir.Constant[], { regions }: Likeness): Address[] | undefined {
    const addresses = constants.flatMap(({ value, base }, position) => {
      if (base === undefined || this.buffers.isCommon(base)) return [];
      const region = regions.findIndex((each) => each?.offset === base);
      return { position, region, bytes: value - base };
    });
    return addresses.every(({ region }) => region >= 0) ? addresses : undefined;
  }

  #copy(stamp: Stamp, job: Job, { regions }: Likeness): Instance {
    const { template, addresses } = stamp;
    const values = stamp.values.slice();
    for (const { position, region, bytes } of addresses) {
      values[position] = regions[region]!.offset + bytes;
    }
    // The 4th, 16th, 64th … is written all the same, so that a gap in a likeness cannot stay
    // unseen.
    if (Number.isInteger(Math.log2(++stamp.uses) / 2)) {
      const written = this.templates.instanceOf(job.write());
      if (
        written.template !== template ||
        !written.values.every((value, k) => Object.is(value, values[k]))
      ) {
        throw new Error(
          `The code for ${job.stores[0].label} is not that of its like. Please report this.`,
        );
      }
    }
    template.admit(values);
    return { template, values };
  }
}
