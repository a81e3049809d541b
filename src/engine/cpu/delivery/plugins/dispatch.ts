// Which plugin serves each projection, and why the others do not. All this is settled before a plan
// is made, so a refusal leaves the network as it was.

import type { Backend, BackendError } from "../../../../../kernels/mod.ts";
import type { HazardsOf } from "../../../precision/review.ts";
import type { Circuit } from "../../../state/circuit.ts";
import { RegeneratedSynapses } from "../../../state/regenerated.ts";
import type { Synapses } from "../../../state/synapses.ts";
import { pathwaysOf, type SpikePathway } from "../../../tasks/pathway.ts";
import type { Strategy } from "../strategy.ts";
import { Offer, type Service } from "./offer.ts";
import { askForProduct } from "./product.ts";
import { askForSearch } from "./search.ts";

/** Who is asked, and for what kind of run. */
export interface Consultation {
  readonly plugins: readonly Backend[];
  readonly onGpu: boolean;
  /** The most threads that will run the circuit. */
  readonly threads: number;
  readonly hazardsOf: HazardsOf;
  readonly warn: (message: string) => void;
}

function obstacleIn(synapses: Synapses, onGpu: boolean): string | undefined {
  if (onGpu) return "a plugin serves only networks on a CPU";
  if (synapses.total === 0) return "there are no synapses";
  if (synapses instanceof RegeneratedSynapses) return "no synapses are stored";
  return synapses.delivery.direction === "pre" ? 'delivery: "pre" was asked for' : undefined;
}

/** What the plugins do for one revision of a circuit. */
export class PluginDispatch {
  /** One for each projection that a plugin serves. */
  readonly strategies: Strategy[] = [];
  /** For each projection, the plugins that were asked in vain, each with the reason. */
  readonly passedOver: Map<Synapses, string[]> = new Map();
  readonly #services: Service[] = [];

  /** Offers the spikes of each projection's sources to the plugins, in order. */
  static async of(circuit: Circuit, consultation: Consultation): Promise<PluginDispatch> {
    const dispatch = new PluginDispatch(consultation.plugins, circuit.revision);
    try {
      for (const pathway of circuit.projections.flatMap(pathwaysOf)) {
        if (pathway.on !== "step" && pathway.from === "pre") {
          await dispatch.#offer(pathway, consultation);
        }
      }
      return dispatch;
    } catch (error) {
      dispatch.dispose();
      throw error;
    }
  }

  /** `revision` moves on with the changes that making a plan brings. */
  private constructor(readonly plugins: readonly Backend[], public revision: number) {}

  /** Why the network must run on one thread, if it must. */
  get singleThreadReason(): string | undefined {
    return this.#services.find((service) => service.singleThreadReason)?.singleThreadReason;
  }

  /** Hands the plugins the values that have been set. */
  async refresh(): Promise<void> {
    for (const service of this.#services) await service.refresh?.();
  }

  /** What a plugin has done wrong in a run. */
  get failure(): BackendError | undefined {
    return this.#services.find((service) => service.failure)?.failure;
  }

  /** A remark for each plugin that has nothing to do. */
  get remarks(): string[] {
    return this.plugins.filter(({ name }) => !this.strategies.some((own) => own.name === name))
      .map(({ name }) => `The plugin "${name}" serves no projection. explain() says why.`);
  }

  /** Lets the plugins go. Their memory must still be there. */
  dispose(): void {
    for (const service of this.#services.splice(0)) service.dispose();
  }

  async #offer(pathway: SpikePathway, { plugins, onGpu, threads, hazardsOf, warn }: Consultation) {
    const { synapses } = pathway;
    const reasons: string[] = [];
    this.passedOver.set(synapses, reasons);
    let obstacle = obstacleIn(synapses, onGpu);
    for (const plugin of plugins) {
      const reason = obstacle ??
        await this.#engage(new Offer(plugin, pathway, threads, hazardsOf, warn));
      if (reason === undefined) obstacle = `"${plugin.name}" comes before it`;
      else reasons.push(`${plugin.name}: ${reason}`);
    }
  }

  /** Gives a plugin the projection, or says why not. */
  async #engage(offer: Offer): Promise<string | undefined> {
    const { plugin, pathway } = offer;
    const answer = (plugin.delivery ? askForSearch : askForProduct)(offer);
    if ("passedOver" in answer) return answer.passedOver;
    const unavailable = await offer.awaited("probe()", async () => {
      const state = await plugin.probe();
      return state.available ? undefined : `it cannot run: ${state.reason}. ${state.advice}`;
    });
    if (unavailable !== undefined) return unavailable;
    const service = await answer.load();
    this.#services.push(service);
    this.strategies.push({
      name: plugin.name,
      applies: ({ synapses, from }) =>
        synapses === pathway.synapses && from === "pre" ? answer.claim : undefined,
      start: service.start,
    });
  }
}
