import type { CatalogueEntry } from "../catalogue_entry.ts";

/** Takes the arguments after the command's name. */
export type Command = (args: string[]) => Promise<void>;

/** The commands of `saltatory`, which are also the tasks of `deno task`. */
export const commands: Readonly<Record<string, CatalogueEntry<Command>>> = {
  demo: { summary: "run a network and show its spikes", load: () => import("./demo.ts") },
  brunel: {
    summary: "run Brunel's network through the NEST interface",
    load: () => import("./brunel.ts"),
  },
  coba: { summary: "time the COBA network", load: () => import("./coba.ts") },
  cobahh: { summary: "time the Hodgkin–Huxley network", load: () => import("./cobahh.ts") },
  microcircuit: {
    summary: "run the cortical microcircuit",
    load: () => import("./microcircuit.ts"),
  },
  playground: {
    summary: "edit a running network in a browser",
    load: () => import("./playground.ts"),
  },
  doctor: { summary: "say which backends can run here", load: () => import("./doctor.ts") },
  calibrate: {
    summary: "measure the GPU against the CPU, and save a profile",
    load: () => import("./calibrate.ts"),
  },
  sweep: {
    summary: "time kernels over many sizes, into a CSV file",
    load: () => import("./sweep.ts"),
  },
  explore: { summary: "chart a sweep's results in a browser", load: () => import("./explore.ts") },
  "fit-profile": {
    summary: "fit a dispatch profile to a sweep's results",
    load: () => import("./fit_profile.ts"),
  },
  example: { summary: "run one of the examples", load: () => import("./example.ts") },
};
