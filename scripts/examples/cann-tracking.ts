// A bump follows a moving stimulus: behind it in a plain CANN, and ahead of it with adaptation.

import {
  type CANN,
  CANN1D,
  CANN1D_SFA,
  CANN2D,
  energyLandscape1DAnimation,
  energyLandscape2DAnimation,
  SmoothTracking1D,
  SmoothTracking2D,
  type TrackingTask,
  tuningCurve,
  tuningCurvePlot,
} from "../../src/cann/mod.ts";
import { lines, panels } from "../../src/plot/mod.ts";
import { stack, type Tensor, unstack } from "../../src/tensor/mod.ts";
import type { Example } from "./example.ts";

function follow(model: CANN, task: TrackingTask): { u: Tensor; lead: Tensor } {
  model.resetState();
  const steps = unstack(task.data).map((stimulus) => [model.update(stimulus), model.center]);
  const [u, centers] = [0, 1].map((part) => stack(steps.map((step) => step[part])));
  return { u, lead: centers.sub(task.IextSequence) };
}

/** Animates a ring and a torus, and draws how far the bump is from the stimulus. */
export const main: Example = async ({ out }) => {
  const ring = new CANN1D(512);
  const task = new SmoothTracking1D(ring, {
    Iext: [1, 0.75, 2, 1.75, 3],
    duration: ["10 ms", "10 ms", "10 ms", "10 ms"],
  });
  await task.showData({ savePath: `${out}/stimulus.png` });
  await energyLandscape1DAnimation(
    { u: [ring.x, follow(ring, task).u], Iext: [ring.x, task.data] },
    { title: "Smooth tracking", timeStepsPerSecond: 100 },
  ).save(`${out}/tracking_1d.gif`);

  const torus = new CANN2D(100);
  const path = new SmoothTracking2D(torus, {
    Iext: [[0, 0], [1, 1], [-1, 2], [-2, -1]],
    duration: ["10 ms", "10 ms", "10 ms"],
  });
  await energyLandscape2DAnimation(follow(torus, path).u, {
    title: "Smooth tracking",
    positions: torus.x,
    timeStepsPerSecond: 100,
  }).save(`${out}/tracking_2d.gif`);

  const [plain, adapting] = [0, 0.1].map((m) => new CANN1D_SFA(128, { m }));
  const slow = new SmoothTracking1D(plain, { Iext: [-2, 2], duration: ["600 ms"] });
  const [behind, ahead] = [follow(plain, slow), follow(adapting, slow)];
  const leads = { "no adaptation": behind.lead.reshape([-1]), "m = 0.1": ahead.lead.reshape([-1]) };
  await panels([
    lines(slow.runSteps, leads, { title: "The bump's lead", x: "time", y: "bump − stimulus" }),
    tuningCurvePlot(tuningCurve(slow.IextSequence, behind.u, { neurons: [44, 64, 84], bins: 80 }), {
      title: "Tuning curves",
      ylabel: "mean u",
    }),
  ]).save(`${out}/lead.png`);
  return { lead_plain: behind.lead.data.at(-1), lead_adapting: ahead.lead.data.at(-1) };
};
