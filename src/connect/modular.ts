import { checkInteger } from "../../kernels/checks.ts";
import { deriveKey } from "../random/internal.ts";
import { checkProbability } from "./arguments.ts";
import { type Edges, generateEdges, type GenerateOptions } from "./generate.ts";
import { binomialDegree } from "./pairwise.ts";
import { attachRecipe, checkEqualSizes, type RowPlan, type Sides } from "./plan.ts";
import type { Row } from "./row.ts";
import { checkRuleOptions, type Rule, type RuleOptions, withOptions } from "./rule.ts";
import { UniformRows } from "./uniform_rows.ts";

/** Options of {@linkcode ModularRandom}. */
export interface ModularOptions extends RuleOptions {
  /** The probability of an edge within a module. 0.3 by default. */
  intraProb?: number;
  /** The probability of an edge between modules. 0.01 by default. */
  interProb?: number;
}

/**
 * Random edges that are denser within modules than between them. Modules are runs of consecutive
 * neurons of equal size, and the last takes the remainder. The sides must have the same size, and
 * source i never connects to target i.
 *
 * ```ts
 * import { ModularRandom } from "saltatory/connect";
 *
 * const rule = new ModularRandom(5, { intraProb: 0.4, weight: "1 nS", delay: "2 ms" });
 * const { sources, targets, weights } = rule.generate(500, 500);
 * ```
 */
export class ModularRandom implements Rule {
  /** The name that errors use. */
  readonly name: string = "ModularRandom";
  /** The number of modules. */
  readonly nModules: number;
  /** The probability of an edge within a module. */
  readonly intraProb: number;
  /** The probability of an edge between modules. */
  readonly interProb: number;

  /** Divides the neurons into `nModules` modules. */
  constructor(nModules: number, options: ModularOptions = {}) {
    const { name } = this;
    this.nModules = checkInteger(`nModules of ${name}`, nModules, 1);
    checkRuleOptions(name, options, "intraProb", "interProb");
    this.intraProb = checkProbability(`intraProb of ${name}`, options.intraProb ?? 0.3);
    this.interProb = checkProbability(`interProb of ${name}`, options.interProb ?? 0.01);
    const check = (sides: Sides) => this.#check(sides);
    attachRecipe(this, withOptions({ name, check, plan: (sides) => this.#plan(sides) }, options));
  }

  /** The edges among this many neurons, without a network. */
  generate(preSize: number, postSize: number, options?: GenerateOptions): Edges {
    return generateEdges(this, preSize, postSize, options);
  }

  #check(sides: Sides): number {
    checkEqualSizes(this.name, sides);
    const neurons = sides.sources;
    if (neurons < this.nModules) {
      throw new RangeError(
        `${this.name} cannot make ${this.nModules} modules of ${neurons} neurons.`,
      );
    }
    const size = Math.floor(neurons / this.nModules);
    const last = size + neurons % this.nModules;
    const within = (this.nModules - 1) * size * size + last * last;
    return this.intraProb * (within - neurons) + this.interProb * (neurons * neurons - within);
  }

  #plan(sides: Sides): RowPlan {
    const neurons = sides.sources;
    const size = Math.floor(neurons / this.nModules);
    const recurrent = { ...sides, selfOffset: 0 };
    const [before, within, after] = [this.interProb, this.intraProb, this.interProb].map((p, k) =>
      new UniformRows(recurrent, deriveKey(sides.key, k), binomialDegree(p), false)
    );
    const draw = (source: number, row?: Row) => {
      const module = Math.min(Math.floor(source / size), this.nModules - 1);
      const low = module * size;
      const high = module === this.nModules - 1 ? neurons : low + size;
      return before.draw(source, 0, low, row) + within.draw(source, low, high, row) +
        after.draw(source, high, neurons, row);
    };
    return { kind: "rows", count: (source) => draw(source), write: draw };
  }
}
