import { Backlog } from "./backlog.ts";
import type { Bundle, Ends } from "./bundle.ts";
import type { SynapseType } from "./synapse_type.ts";

/** All connections of a kernel. */
export class Connections {
  readonly bundles: Bundle[] = [];
  /** Each pair of a meter and a node that it reads. */
  readonly metered: Set<string> = new Set();
  readonly #backlogs = new Map<string, Backlog>();

  /** The number of connections, of one type or of all. */
  count(type?: SynapseType): number {
    const sizes = [
      ...this.bundles.map((bundle) => [bundle.type, bundle.synapses.total] as const),
      ...[...this.#backlogs.values()].map(({ ends, size }) => [ends.type, size] as const),
    ];
    return sizes.reduce((sum, [own, size]) => sum + (own === (type ?? own) ? size : 0), 0);
  }

  /** Builds what has been listed. The pools must have been flushed. */
  flush(): void {
    for (const [key, backlog] of this.#backlogs) {
      this.add(backlog.build());
      this.#backlogs.delete(key);
    }
  }

  /** Readies every bundle for a run. */
  refresh(): void {
    for (const bundle of this.bundles) bundle.refresh();
  }

  /** Keeps a bundle that has been built, and sets it to work. */
  add(bundle: Bundle): void {
    this.bundles.push(bundle.attach());
  }

  /** Where connections with these ends wait until the next `flush`. */
  backlogOf(ends: Ends): Backlog {
    const key = JSON.stringify([ends.pre.name, ends.post.name, ends.type.name, ends.receptor]);
    if (!this.#backlogs.has(key)) this.#backlogs.set(key, new Backlog(ends));
    return this.#backlogs.get(key)!;
  }
}
