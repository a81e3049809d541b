// A projection is offered to a plugin, which may serve it. Whatever goes wrong names them both.

import { type Backend, BackendError } from "../../../../../kernels/mod.ts";
import { describeValue } from "../../../../../kernels/internal.ts";
import type { HazardsOf } from "../../../precision/review.ts";
import type { SpikePathway } from "../../../tasks/pathway.ts";
import type { Strategy } from "../strategy.ts";

/** A plugin at work on one projection, whose claim has passed its trial. */
export interface Service {
  readonly start: Strategy["start"];
  /** Why the network must run on one thread, if it must. */
  readonly singleThreadReason?: string;
  /** Called before each run, since values may have been set. */
  refresh?(): Promise<void>;
  /** What has gone wrong in a run. The batch was finished without the plugin. */
  readonly failure?: BackendError;
  dispose(): void;
}

/** Why a plugin does not get a projection, or its claim with the way to take it up. */
export type Answer =
  | { readonly passedOver: string }
  | { readonly claim: string; readonly load: () => Promise<Service> };

/** The questions that both kinds of plugin answer. */
interface Claimant<Work> {
  refuses?(work: Work): string | undefined;
  claims?(work: Work): string | undefined;
}

/** The spikes of one projection's sources, offered to one plugin. */
export class Offer {
  constructor(
    readonly plugin: Backend,
    readonly pathway: SpikePathway,
    /** The most threads that will run it. */
    readonly threads: number,
    readonly hazardsOf: HazardsOf,
    readonly warn: (message: string) => void,
  ) {}

  /** The error for a fault of the plugin. */
  refusal(fault: string, options?: ErrorOptions): BackendError {
    const { plugin: { name }, pathway: { synapses: { label } } } = this;
    const sentence = `The plugin "${name}" cannot serve ${label}: ${fault}`;
    return new BackendError(sentence.replace(/\.?$/, "."), options);
  }

  /** The error for something that was thrown in `part` of the plugin. */
  failure(part: string, cause: unknown): BackendError {
    const message = cause instanceof Error ? cause.message : describeValue(cause);
    return this.refusal(`${part} failed: ${message}`, { cause });
  }

  /** Runs a part of the plugin. */
  guarded<Result>(part: string, call: () => Result): Result {
    try {
      return call();
    } catch (cause) {
      throw this.failure(part, cause);
    }
  }

  /** Runs a part of the plugin that may return a promise. */
  async awaited<Result>(part: string, call: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (cause) {
      throw this.failure(part, cause);
    }
  }

  /** Runs a part of the plugin that must be done when it returns. */
  atOnce(part: string, call: () => unknown): unknown {
    const result = this.guarded(part, call);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw this.refusal(`${part} returned a promise, for which a network cannot wait`);
  }

  /** The plugin's answer to `refuses` or `claims`. */
  ask<Work>(
    kernels: Claimant<Work>,
    question: keyof Claimant<Work>,
    work: Work,
  ): string | undefined {
    const answer = this.atOnce(`${question}()`, () => kernels[question]?.({ ...work }));
    if (answer === undefined || typeof answer === "string") return answer;
    throw this.refusal(
      `${question}() must give a reason or undefined, found ${describeValue(answer)}`,
    );
  }

  /** Runs the plugin's `dispose`. A fault there must not keep the rest from being given back. */
  release(dispose: () => void): void {
    try {
      dispose();
    } catch (cause) {
      this.warn(this.failure("dispose()", cause).message);
    }
  }
}
