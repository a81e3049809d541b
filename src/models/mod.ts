/**
 * The catalogue of neurons, ion channels and synapses. Each is plain equations, so it runs in a
 * `Network`, steps from a script with `saltatory/dynamics`, and can be varied with `with`.
 *
 * ```ts
 * import { lif, pairStdp } from "saltatory/models";
 *
 * const cell = lif.with({ parameters: { tau: "20 ms" } });
 * const plastic = pairStdp("jump", { w_max: "0.1 mV" });
 * console.log(cell.definition.equations, plastic.definition.onPre);
 * ```
 *
 * @module
 */

export {
  type ChannelDefinition,
  type ChannelModel,
  conductanceNeuron,
  defineChannel,
  type MembraneOptions,
} from "./channel.ts";
export { leak, potassiumHH1952, potassiumTM1991, sodiumHH1952, sodiumTM1991 } from "./channels.ts";
export { gapJunction, type GapJunctionOptions, nmda, type NmdaOptions } from "./graded.ts";
export { hodgkinHuxley, morrisLecar, wangBuzsaki } from "./hodgkin_huxley.ts";
export { adaptiveLif, adEx, izhikevich, lif, lifRef, withHardReset } from "./integrate_and_fire.ts";
export {
  alphaKinetics,
  dualExponentialKinetics,
  exponentialKinetics,
  type Receptor,
  withReceptors,
} from "./kinetics.ts";
export {
  depressionFilter,
  type DepressionOptions,
  facilitationFilter,
  type FacilitationOptions,
  shortTermDepression,
  shortTermFacilitation,
} from "./short_term.ts";
export { pairStdp, type PairStdpOptions, tripletStdp, type TripletStdpOptions } from "./stdp.ts";
