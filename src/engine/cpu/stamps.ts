import { ir } from "../../../kernels/mod.ts";
import type { Instance, Templates } from "../../../kernels/internal.ts";
import type { Job } from "./job.ts";

export class Stamps {
  constructor(readonly templates: Templates, readonly settled: number) {}

  instanceOf(job: Job): Instance {
    const instance = this.templates.instanceOf(job.write());
    // What a user has set between runs may well be set again.
    if (job.stores.some(({ tunedAt }) => tunedAt > this.settled)) {
      instance.template.loosen(ir.isFloat);
    }
    return instance;
  }
}
