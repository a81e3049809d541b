// The plugins that a user has given a circuit, and when they are asked.

import type { Backend } from "../../kernels/mod.ts";
import { describeValue } from "../../kernels/internal.ts";
import type { Consultation, PluginDispatch } from "./cpu/delivery/plugins/dispatch.ts";
import { threadCount } from "./cpu/thread_count.ts";
import { type HazardsOf, type PrecisionReview, presentHazards } from "./precision/review.ts";

function lackOf(plugin: Backend): string | undefined {
  if (typeof plugin.name !== "string" || plugin.name === "") return "a name";
  if (!Array.isArray(plugin.precisions)) return "a list of precisions";
  if (typeof plugin.probe !== "function") return "probe()";
  const kernels = plugin.delivery ?? plugin.events;
  return typeof kernels?.load === "function" ? undefined : "delivery.load() or events.load()";
}

/** The plugins to ask, checked. A backend that has a `delivery` of its own is the first. */
export function pluginsOf(backend: Backend, given: unknown = []): Backend[] {
  if (!Array.isArray(given)) {
    throw new TypeError(`plugins must be an array of backends, found ${describeValue(given)}.`);
  }
  const plugins = [...new Set<Backend>(backend.delivery ? [backend, ...given] : given)];
  for (const plugin of plugins) {
    if (typeof plugin !== "object" || plugin === null) {
      throw new TypeError(`Each of plugins must be a backend, found ${describeValue(plugin)}.`);
    }
    const lack = lackOf(plugin);
    if (lack === undefined) continue;
    const which = plugin.name ? describeValue(plugin.name) : "one";
    throw new TypeError(`Each of plugins needs ${lack}, but ${which} has none.`);
  }
  return plugins;
}

/** Keeps what the plugins do for a circuit in step with its structure and precision. */
export class PluginRoster {
  /** What they do in the compiled plan. */
  dispatch?: PluginDispatch;

  constructor(
    readonly review: PrecisionReview,
    readonly wantedThreads: number | "auto",
    readonly consultation: Omit<Consultation, "threads" | "hazardsOf">,
  ) {}

  /** Whether there is no plugin. */
  get isEmpty(): boolean {
    return this.consultation.plugins.length === 0;
  }

  /** Whether no plugin needs to be asked. */
  get isSettled(): boolean {
    return this.isEmpty || this.dispatch?.revision === this.review.circuit.revision;
  }

  /** Reviews the precision if no plugin needs to be asked first, and says whether none does now. */
  settle(): boolean {
    if (this.isSettled) this.review.update();
    return this.isSettled;
  }

  /** A new dispatch, for variables with these hazards. It changes nothing in the circuit. */
  async consult(hazardsOf: HazardsOf): Promise<PluginDispatch> {
    const { PluginDispatch } = await import("./cpu/delivery/plugins/dispatch.ts");
    const { circuit } = this.review;
    circuit.requireAlive("ask the plugins");
    const { threads } = threadCount(circuit, this.wantedThreads);
    return await PluginDispatch.of(circuit, { ...this.consultation, threads, hazardsOf });
  }

  /** A new dispatch for a run. Variables move to f64 only afterwards, so that a refusal changes nothing. */
  async ask(): Promise<PluginDispatch> {
    const { review, review: { circuit }, consultation } = this;
    while (true) {
      const dispatch = await this.consult(presentHazards);
      let isCurrent = dispatch.revision === circuit.revision;
      try {
        review.update();
      } catch (error) {
        dispatch.dispose();
        throw error;
      }
      // Only a product depends on the precision of single variables, and must then be asked again.
      if (dispatch.revision !== circuit.revision) {
        isCurrent &&= consultation.plugins.every(({ delivery }) => delivery);
      }
      dispatch.revision = circuit.revision;
      if (isCurrent) return dispatch;
      dispatch.dispose();
    }
  }

  /** Lets the plugins go. Their memory must still be there. */
  dismiss(): void {
    this.dispatch?.dispose();
    this.dispatch = undefined;
  }
}
