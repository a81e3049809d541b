// What the library's other folders need of the compute layer, beyond its public API.

export { Arena, type NamedRoutine, requireCpu } from "./arena.ts";
export * from "./checks.ts";
export * from "./dispatch.ts";
export {
  addressOf,
  ARRAYS,
  CACHE_LINE_BYTES,
  describeBytes,
  inWholeLines,
  WORDS_PER_CACHE_LINE,
} from "./heap.ts";
export { type LeadingBits, poissonFrom } from "./ir/poisson.ts";
export { longestTable, poissonTable, storedSampler, tableClassOf } from "./ir/poisson_table.ts";
export { LargeHeap, requireAddressable } from "./large_heap.ts";
export { nativeUpgrade } from "./native/backend.ts";
export { GUARD_SCRIPT } from "./native/guard.ts";
export { forEachBit, setBit, setBitLister, testBit } from "./ops/set_bits.ts";
export { checkProfile } from "./profile.ts";
export { patternOf, replaceConstants } from "./ir/pattern.ts";
export { identityOf } from "./identity.ts";
export * from "./remember.ts";
export { deferredRandomWords, drawsRandomly } from "./ir/deferred_random.ts";
export { type Instance, ROW_ALIGNMENT, tableView, type Template, Templates } from "./templates.ts";
export { chooseVariant } from "./variant.ts";
export { availableCores, whyNoThreads } from "./threads/platform.ts";
export { MAX_THREADS, Team, type TeamKernel, WorkerError } from "./threads/team.ts";
export { streamEncoder } from "./ops/bernoulli.ts";
export { bitCounter, bitPacker, bitUnpacker } from "./ops/bit_packing.ts";
export { fusedProduct, packedProduct, PRODUCT_STAGE_BYTES } from "./ops/bit_products.ts";
export {
  GAP_BLOCK,
  LEAST_PROBABILITY,
  randomLaw,
  walkRandomRow,
} from "./ops/sparse/random_rows.ts";
export { MpiError } from "./ranks/library.ts";
export type { MpiLibrary } from "./ranks/loading.ts";
export { currentWorld, mpiLibrary, onFirstRank, sameKind, type World } from "./ranks/world.ts";
