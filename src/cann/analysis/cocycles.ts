// Persistent cohomology in dimension 1.
//
// Triangles are ordered by their longest edge, and then by the point opposite it. Nearly every edge
// closes a triangle as soon as it appears; these are the apparent pairs of Bauer (2021). Each other
// edge starts a cocycle, latest first. The cocycle is carried along the later edges, each of which
// takes the one value that its first triangle allows, until a triangle contradicts it. That is the
// usual column reduction, but it needs no heap of triangles.

import type { Filtration } from "./filtration.ts";

/** A class from the edge that starts it to the one that ends it, with its value on each edge. */
export interface Loop {
  readonly birth: number;
  readonly death: number | undefined;
  readonly edges: Int32Array;
  readonly values: Uint8Array;
  /** Its sum around the triangle that ends it. */
  readonly defect: number;
}

const NONE = -1;

/** For each edge, the first point that both its ends already reach. */
function firstApexes({ size, from, to, ranks }: Filtration): Int32Array {
  const apexes = new Int32Array(from.length).fill(NONE);
  for (let edge = 0; edge < from.length; edge++) {
    const one = from[edge] * size;
    const other = to[edge] * size;
    for (let point = 0; point < size; point++) {
      if (ranks[one + point] >= edge || ranks[other + point] >= edge) continue;
      apexes[edge] = point;
      break;
    }
  }
  return apexes;
}

/** Values mod a prime on directed edges, with each point's neighbours along those that have one. */
class Cochain {
  readonly values: Uint8Array;
  readonly neighbours: number[][];
  readonly #listed: Uint8Array;
  #edges: number[] = [];

  constructor(readonly filtration: Filtration, readonly prime: number) {
    this.values = new Uint8Array(filtration.size ** 2);
    this.neighbours = Array.from({ length: filtration.size }, () => []);
    this.#listed = new Uint8Array(filtration.from.length);
  }

  add(edge: number, amount: number): void {
    const { size, from, to } = this.filtration;
    const one = from[edge];
    const other = to[edge];
    const value = (this.values[one * size + other] + amount) % this.prime;
    this.values[one * size + other] = value;
    this.values[other * size + one] = value && this.prime - value;
    if (this.#listed[edge]) return;
    this.#listed[edge] = 1;
    this.#edges.push(edge);
    this.neighbours[one].push(other);
    this.neighbours[other].push(one);
  }

  /** The sum around the triangle of an edge and a point. */
  around(edge: number, point: number): number {
    const { values, filtration: { size, from, to } } = this;
    const one = from[edge] * size;
    return (values[one + to[edge]] + values[to[edge] * size + point] + this.prime -
      values[one + point]) % this.prime;
  }

  /** The first point whose triangle has `edge` as its longest, and a sum that is not 0. */
  firstContradiction(edge: number): number {
    const { values, filtration: { size, from, to, ranks } } = this;
    const one = from[edge] * size;
    const other = to[edge] * size;
    const own = values[one + to[edge]];
    if (own !== 0) {
      for (let point = 0; point < size; point++) {
        if (ranks[one + point] >= edge || ranks[other + point] >= edge) continue;
        const sum = own + values[other + point] - values[one + point];
        if (sum !== 0 && sum !== this.prime) return point;
      }
      return NONE;
    }
    let first = size;
    for (let end = 0; end < 2; end++) {
      const near = this.neighbours[end ? to[edge] : from[edge]];
      for (let at = 0; at < near.length; at++) {
        const point = near[at];
        if (values[one + point] === values[other + point] || point >= first) continue;
        if (ranks[one + point] < edge && ranks[other + point] < edge) first = point;
      }
    }
    return first < size ? first : NONE;
  }

  /** Gives the edges that have a value, and starts again from 0. */
  drain(): Pick<Loop, "edges" | "values"> {
    const { size, from, to } = this.filtration;
    const valueOf = (edge: number) => this.values[from[edge] * size + to[edge]];
    const edges = Int32Array.from(this.#edges.filter(valueOf));
    const values = Uint8Array.from(edges, valueOf);
    for (const edge of this.#edges) {
      this.values[from[edge] * size + to[edge]] = this.values[to[edge] * size + from[edge]] = 0;
      this.neighbours[from[edge]].length = this.neighbours[to[edge]].length = 0;
      this.#listed[edge] = 0;
    }
    this.#edges = [];
    return { edges, values };
  }
}

/** Every class of dimension 1, those without length included. */
export function loopsOf(
  filtration: Filtration,
  spanning: readonly number[],
  prime: number,
): Loop[] {
  const { size, from, to } = filtration;
  const apexes = firstApexes(filtration);
  const cochain = new Cochain(filtration, prime);
  const { neighbours } = cochain;
  const endedBy = new Map<number, Loop>();

  function follow(birth: number): Loop {
    cochain.add(birth, 1);
    for (let edge = birth + 1; edge < from.length; edge++) {
      if (neighbours[from[edge]].length + neighbours[to[edge]].length === 0) continue;
      if (apexes[edge] === NONE) continue;
      const excess = cochain.around(edge, apexes[edge]);
      if (excess !== 0) cochain.add(edge, prime - excess);
      for (let point; (point = cochain.firstContradiction(edge)) !== NONE;) {
        const defect = cochain.around(edge, point);
        const younger = endedBy.get(edge * size + point);
        if (younger === undefined) {
          const loop = { birth, death: edge, defect, ...cochain.drain() };
          endedBy.set(edge * size + point, loop);
          return loop;
        }
        // A younger class already ends at this triangle, and a multiple of it cancels the defect.
        let times = 1;
        while ((defect + times * younger.defect) % prime !== 0) times++;
        younger.edges.forEach((each, at) => cochain.add(each, times * younger.values[at]));
      }
    }
    return { birth, death: undefined, defect: 0, ...cochain.drain() };
  }

  const joining = new Set(spanning);
  const loops: Loop[] = [];
  for (let edge = from.length - 1; edge >= 0; edge--) {
    if (apexes[edge] === NONE && !joining.has(edge)) loops.push(follow(edge));
  }
  return loops;
}
