import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as cann from "saltatory/cann";
import { tensor } from "saltatory/tensor";
import { matchPhases, recordGridCells } from "../../scripts/examples/torus/grid_cells.ts";
import { FuzzyGraph } from "../../src/cann/analysis/fuzzy_graph.ts";
import { assertClose } from "../close.ts";
import { recorded } from "./recorded.ts";

const life = ({ birth, death }: cann.Bar) => death - birth;

describe("persistent cohomology", () => {
  for (const { name, points, options, bars } of recorded.barcodes) {
    it(`gives ripser's barcode of ${name}`, () => {
      const { h0, h1 } = cann.persistentCohomology(points, {
        coeff: options.coeff,
        threshold: options.thresh,
      });
      // ripser rounds to f32, and its record has null for a bar that never ends.
      const listed = (all: number[][]) =>
        all.map((bar) => bar.map((end) => Number.isFinite(end) ? Math.fround(end) : -1))
          .sort((one, other) => one[0] - other[0] || one[1] - other[1]).flat();
      [h0, h1].forEach((found, dimension) =>
        assertClose(
          listed(found.map(({ birth, death }) => [birth, death])),
          listed(bars[dimension]),
          1e-6,
        )
      );
    });
  }

  it("gives cocycles that close around every triangle until they die", () => {
    const points: number[][] = recorded.barcodes[1].points.slice(0, 70);
    const distance = (i: number, j: number) =>
      Math.hypot(...points[i].map((x, axis) => x - points[j][axis]));
    const { h1 } = cann.persistentCohomology(points);
    assert.ok(h1.length > 5);
    for (const { death, cocycle } of h1) {
      const values = new Map(
        (cocycle.toArray() as number[][]).map(([i, j, value]) => [70 * i + j, value]),
      );
      const on = (i: number, j: number) => values.get(70 * i + j) ?? 0;
      assert.ok(values.size > 0);
      const later = points.map((_, i) =>
        [...points.keys()].filter((j) => j > i && distance(i, j) < death - 1e-9)
      );
      later.forEach((near, i) => {
        for (const j of near) {
          for (const k of later[j].filter((k) => near.includes(k))) {
            assert.equal(Math.abs(on(i, j) + on(j, k) - on(i, k)) % 47, 0);
          }
        }
      });
    }
  });

  it("takes distances with gaps, and refuses what is none", () => {
    const far = Infinity;
    const square = [[0, 1, far, 2], [1, 0, 1, far], [far, 1, 0, 1], [2, far, 1, 0]];
    const [loop] = cann.persistentCohomology(square, { distanceMatrix: true }).h1;
    assert.deepEqual([loop.birth, loop.death], [2, Infinity]);
    assert.deepEqual(cann.persistentCohomology([[3]]), { h0: [{ birth: 0, death: far }], h1: [] });
    assert.throws(
      () => cann.persistentCohomology([[0, NaN], [1, 0]], { distanceMatrix: true }),
      /NaN at \[0, 1\]/,
    );
    assert.throws(() => cann.persistentCohomology([[0]], { coeff: 9 }), /prime/);
    assert.throws(() => cann.persistentCohomology(Array(9000).fill([0])), /8192/);
  });
});

describe("the fuzzy graph", () => {
  it("shares log₂ K among a point's neighbours, and joins both directions", () => {
    const angles = Array.from({ length: 12 }, (_, at) => at * Math.PI / 6);
    const weights = new FuzzyGraph(tensor(angles.map((x) => [Math.cos(x), Math.sin(x)])), 3)
      .weightsOf(0);
    const each = Math.log2(3) / 2;
    assertClose(
      weights,
      angles.map((_, at) => at === 1 || at === 11 ? 2 * each - each * each : 0),
      1e-5,
    );
  });
});

describe("the analysis of grid cells", () => {
  it("finds two long loops that decode the phase, and none after a shuffle", async () => {
    const { spikes, path, phasesOf } = recordGridCells(8, 200);
    const { rates, position } = cann.embedSpikeTrains(spikes, { trajectory: path });
    const sizes = { every: 8, landmarks: 400, landmarkNeighbors: 200, neighbors: 270 };
    const topology = cann.analyzeTopology(rates, { ...sizes, shuffles: 1 });
    const [, second, third] = topology.h1.map(life);
    assert.ok(second > 3 * third, `${second} and ${third}`);
    assert.ok(second > 3 * topology.shuffledLifetimes[0], `${topology.shuffledLifetimes}`);

    const { angles } = cann.decodeCircularCoordinates(topology, rates);
    const phases = phasesOf(position!);
    const [one, other] = [0, 1].map((loop) => matchPhases(angles.slice(":", loop).data, phases));
    assert.ok(Math.min(one.locking, other.locking) > 0.9, `${one.locking} and ${other.locking}`);
    assert.equal(
      Math.abs(one.winding[0] * other.winding[1] - one.winding[1] * other.winding[0]),
      1,
    );
    assert.match(await cann.plotBarcode(topology).toSvg(), /longest shuffled loop/);
    assert.match(await cann.plotBumpOnTorus(angles.slice([0, 2])).toSvg(), /Step 1/);
  });

  it("refuses rates that never change, and loops that are not there", () => {
    const still = Array(40).fill([1, 2, 3]);
    assert.throws(() => cann.analyzeTopology(still), /ever changes/);
    const none = { h1: [] } as unknown as cann.Topology;
    assert.throws(() => cann.decodeCircularCoordinates(none, still), /2 loops.*has 0/);
  });
});
