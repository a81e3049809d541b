/**
 * Stochastic computing: numbers as streams of random bits, which an AND gate multiplies. It offers
 * the streams, layers and fixed-point neurons made of them, and graphs that become SystemVerilog.
 *
 * ```ts
 * import { bitwiseAnd, encode, popcount } from "saltatory/stochastic";
 *
 * const x = encode(0.5, { length: 4096, seed: 1 });
 * const w = encode(0.8, { length: 4096, seed: 2 });
 * console.log(popcount(bitwiseAnd(x, w)) / 4096); // about 0.4
 * ```
 *
 * @module
 */

export { attention, type AttentionOptions } from "./attention.ts";
export {
  bitwiseAnd,
  packBitstream,
  type PackOptions,
  popcount,
  unpackBitstream,
} from "./bitstream.ts";
export { DenseLayer, type DenseOptions, type ForwardOptions } from "./dense.ts";
export {
  type DenseGradients,
  DifferentiableDenseLayer,
  type DifferentiableDenseOptions,
} from "./differentiable_dense.ts";
export {
  batchEncode,
  encode,
  type EncodeOptions,
  type Encoding,
  type PackedStreams,
} from "./encode.ts";
export {
  BitstreamEngine,
  type EngineOptions,
  type OnEngine,
  type SimdTier,
  simdTier,
} from "./engine.ts";
export { ScGraphBuilder, type ScResultOptions, type ScValue } from "./graph/builder.ts";
export { ScGraph } from "./graph/graph.ts";
export { type ScInputs, ScInterpreter, type ScOutputs } from "./graph/interpreter.ts";
export type { ScAttributes, ScConstant, ScDenseOptions, ScOperation } from "./graph/operation.ts";
export { ScParseError } from "./graph/tokens.ts";
export type { ScNumbers, ScScalarType, ScType } from "./graph/types.ts";
export { ScGraphError, type ScProblem } from "./graph/verify.ts";
export { GraphLayer, type GraphLayerOptions } from "./graph_layer.ts";
export {
  cosimulate,
  type CosimulationCase,
  type CosimulationResult,
} from "./hardware/cosimulate.ts";
export type { SvDesign, SvPort } from "./hardware/design.ts";
export { VerilatorMissingError } from "./hardware/verilator.ts";
export { type KuramotoOptions, KuramotoSolver, type SsgfOptions } from "./kuramoto.ts";
export { BitstreamEncoder, Lfsr16 } from "./lfsr.ts";
export { FixedPointLif, type LifDrive, type LifStep } from "./lif.ts";
export {
  batchLifRun,
  batchLifRunMulti,
  batchLifRunVarying,
  type LifBatchOptions,
  type LifRunOptions,
  type LifTrace,
} from "./lif_batch.ts";
export type { LifOptions, LifOrder } from "./lif_rule.ts";
export type { ModeOptions } from "./mode.ts";
export {
  SurrogateLif,
  type SurrogateName,
  type SurrogateOptions,
  surrogateSlope,
} from "./surrogate.ts";
