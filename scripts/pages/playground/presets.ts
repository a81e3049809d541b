import type { Sheet } from "./sheet.ts";

/** A model to start from, and something to try with it. */
export interface Preset extends Sheet {
  readonly hint: string;
}

const lines = (...texts: string[]): string => texts.join("\n");

/** The models on offer, by title. */
export const PRESETS: Readonly<Record<string, Preset>> = {
  "Balanced network": {
    hint: "Excitation and inhibition nearly cancel, so the neurons fire irregularly. " +
      "Lower w_i, and watch the activity run away.",
    equations: lines(
      "dv/dt  = (E_L - v + I_syn + drive) / tau : volt (unless refractory)",
      "I_syn  = ge*(0*mV - v) + gi*(-80*mV - v) : volt",
      "dge/dt = -ge / (5*ms) : 1",
      "dgi/dt = -gi / tau_i  : 1",
    ),
    threshold: "v >= -50*mV",
    reset: "v = E_L",
    refractory: "5 ms",
    method: "exponential_euler",
    initial: "v = -55*mV + 2*mV*randn()",
    excitatory: "ge += w_e",
    inhibitory: "gi += w_i",
    delay: "(0.5 + 2*rand())*ms",
    parameters: lines(
      "drive = 12 mV [0, 50]",
      "w_e = 0.45 [0, 1]",
      "w_i = 6.7 [0, 12]",
      "tau = 20 ms [5, 50]",
      "tau_i = 10 ms [1, 30]",
      "E_L = -60 mV [-75, -52]",
    ),
  },
  "Rhythm from inhibition": {
    hint: "Inhibition that arrives late silences all neurons at once, and a rhythm appears. " +
      "Raise the noise sigma, and the rhythm fades.",
    equations: "dv/dt = (drive - v)/tau + sigma*xi/sqrt(tau) : volt (unless refractory)",
    threshold: "v >= 20*mV",
    reset: "v = 10*mV",
    refractory: "2 ms",
    method: "euler",
    initial: "v = 20*mV*rand()",
    excitatory: "v += w_e",
    inhibitory: "v -= w_i",
    delay: "(9 + rand())*ms",
    parameters: lines(
      "drive = 30 mV [15, 50]",
      "sigma = 0.5 mV [0, 10]",
      "w_e = 0 mV [0, 0.3]",
      "w_i = 1.5 mV [0, 3]",
      "tau = 20 ms [5, 50]",
    ),
  },
  "Izhikevich neurons": {
    hint: "Two variables give many firing patterns. Raise c to −50 and lower d to 2 for bursts.",
    equations: lines(
      "dv/dt = (0.04*v**2 + 5*v + 140 - u + I)/ms + sigma*xi/sqrt(ms) : 1",
      "du/dt = a*(b*v - u) / ms : 1",
    ),
    threshold: "v >= 30",
    reset: "v = c; u += d",
    refractory: "",
    method: "euler",
    initial: lines("v = -65 + 10*rand()", "u = b*v + 8*rand()"),
    excitatory: "v += w_e",
    inhibitory: "v -= w_i",
    delay: "(1 + 4*rand())*ms",
    parameters: lines(
      "I = 5 [0, 20]",
      "sigma = 2 [0, 6]",
      "a = 0.02 [0.01, 0.1]",
      "b = 0.2 [0.1, 0.3]",
      "c = -65 [-70, -45]",
      "d = 8 [0, 10]",
      "w_e = 0.3 [0, 2]",
      "w_i = 1.5 [0, 6]",
    ),
  },
  "Hodgkin–Huxley neurons": {
    hint: "Here the ion channels make the action potential. Lower g_Na, as tetrodotoxin would.",
    equations: lines(
      "dv/dt = (I_Na + I_K + 10*nS*(-60*mV - v) + I_syn + I) / (200*pF) : volt",
      "I_Na  = g_Na * m**3 * h * (50*mV - v) : amp",
      "I_K   = g_K * n**4 * (-90*mV - v)     : amp",
      "I_syn = -ge*v + gi*(-80*mV - v)       : amp",
      "x     = v/mV + 63 : 1",
      "dm/dt = (1.28/exprel((13-x)/4)*(1-m) - 1.4/exprel((x-40)/5)*m)/ms : 1",
      "dh/dt = (0.128*exp((17-x)/18)*(1-h) - 4/(1+exp((40-x)/5))*h)/ms : 1",
      "dn/dt = (0.16/exprel((15-x)/5)*(1-n) - 0.5*exp((10-x)/40)*n)/ms : 1",
      "dge/dt = -ge / (5*ms)  : siemens",
      "dgi/dt = -gi / (10*ms) : siemens",
    ),
    threshold: "v > -20*mV",
    reset: "",
    refractory: "v > -20*mV",
    method: "exponential_euler",
    initial: lines("v = (-65 + 5*randn())*mV", "gi = 200*nS*rand()"),
    excitatory: "ge += w_e",
    inhibitory: "gi += w_i",
    delay: "0 ms",
    parameters: lines(
      "I = 100 pA [0, 1000]",
      "g_Na = 20 uS [0, 30]",
      "g_K = 6 uS [0, 12]",
      "w_e = 3 nS [0, 10]",
      "w_i = 60 nS [0, 120]",
    ),
  },
};
