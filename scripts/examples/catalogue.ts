import type { CatalogueEntry } from "../catalogue_entry.ts";
import type { Example } from "./example.ts";

/** The examples, by the name of their file. */
export const examples: Readonly<Record<string, CatalogueEntry<Example>>> = {
  "hodgkin-huxley": {
    summary: "a Hodgkin–Huxley neuron's trace and f–I curve",
    load: () => import("./hodgkin-huxley.ts"),
  },
  "alpha-synapse": {
    summary: "one neuron drives another through an alpha synapse",
    load: () => import("./alpha-synapse.ts"),
  },
  "train-digits": {
    summary: "a spiking classifier learns handwritten digits",
    load: () => import("./train-digits.ts"),
  },
  stdp: {
    summary: "STDP splits a neuron's inputs into strong and weak",
    load: () => import("./stdp.ts"),
  },
  "custom-kernel": {
    summary: "a third-party kernel that dispatch picks up",
    load: () => import("./custom-kernel.ts"),
  },
  "delivery-plugin": {
    summary: "a third-party way to deliver spikes, which a network picks up",
    load: () => import("./delivery-plugin.ts"),
  },
  modular: {
    summary: "activity wanders between the modules of a network",
    load: () => import("./modular.ts"),
  },
  "stochastic-synapse": {
    summary: "a stochastic synapse, from graph to co-simulated SystemVerilog",
    load: () => import("./stochastic-synapse.ts"),
  },
  "fit-neuron": {
    summary: "recovers an AdEx neuron's parameters from its voltage trace",
    load: () => import("./fit-neuron.ts"),
  },
  "cann-tracking": {
    summary: "a bump of activity lags a moving stimulus, or leads it",
    load: () => import("./cann-tracking.ts"),
  },
  hopfield: {
    summary: "a Hopfield network recalls four pictures from noise",
    load: () => import("./hopfield.ts"),
  },
  "theta-sweep": {
    summary: "theta sweeps along a path, which may be given as a CSV or npz file",
    load: () => import("./theta-sweep.ts"),
  },
  torus: {
    summary: "persistent cohomology finds the torus of grid cells",
    load: () => import("./torus.ts"),
  },
};
