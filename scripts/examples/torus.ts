// Gardner et al. (2022): the activity of a module of grid cells lies on a torus.

import {
  analyzeTopology,
  decodeCircularCoordinates,
  embedSpikeTrains,
  pca,
  plotBarcode,
  plotBumpOnTorus,
  plotProjection,
  umap,
} from "../../src/cann/mod.ts";
import { panels, scatter } from "../../src/plot/mod.ts";
import type { Tensor } from "../../src/tensor/mod.ts";
import type { Example } from "./example.ts";
import { matchPhases, recordGridCells } from "./torus/grid_cells.ts";

/** Finds the torus in simulated spikes, and decodes the place on it. */
export const main: Example = async ({ out }) => {
  const { spikes, path, phasesOf } = recordGridCells(10, 600);
  const { rates, position } = embedSpikeTrains(spikes, { trajectory: path });
  const topology = analyzeTopology(rates, { shuffles: 2 });
  await plotBarcode(topology).save(`${out}/barcode.png`);

  const { angles } = decodeCircularCoordinates(topology, rates);
  const every = (step: number, rows: Tensor) => rows.slice([0, null, step]);
  const [x, y] = [0, 1].map((axis) => every(3, position!).slice(":", axis));
  await panels(
    [0, 1].map((loop) =>
      scatter(x, y, {
        title: `Angle ${loop + 1} along the path`,
        x: "x (m)",
        y: "y (m)",
        values: every(3, angles).slice(":", loop),
        scale: { label: "angle (rad)", scheme: "sinebow" },
        width: 480,
        height: 420,
      })
    ),
    { columns: 2 },
  ).save(`${out}/angles.png`);
  await plotBumpOnTorus(angles.slice([0, 600]), { timeStepsPerSecond: 100 }).save(
    `${out}/torus.gif`,
  );
  await plotProjection(
    await umap(pca(every(25, rates), 6).points, { neighbors: 40, minDistance: 0.8, epochs: 150 }),
    {
      title: "UMAP of six principal components",
      values: every(25, angles).slice(":", 0),
      clabel: "angle 1 (rad)",
      scheme: "sinebow",
    },
  ).save(`${out}/projection.png`);

  const phases = phasesOf(position!);
  return {
    longest_loops: topology.h1.slice(0, 4).map(({ birth, death }) => death - birth),
    longest_shuffled_loops: topology.shuffledLifetimes,
    phase_locking: [0, 1].map((loop) => matchPhases(angles.slice(":", loop).data, phases).locking),
  };
};
