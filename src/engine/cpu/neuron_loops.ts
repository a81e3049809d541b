// A loop over neurons in SIMD lanes. Where its body counts Poisson events, it runs in chunks, and
// the shared draws of each chunk are made beforehand.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Buffers } from "../lowering/buffers.ts";
import { type DrawsAhead, PAIR_DISTANCE } from "../lowering/shared_draws.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Bounds } from "./partition.ts";

/** The neurons whose words wait in the first cache. */
const CHUNK = 1024;
/** The draws of a body beyond so many are made one by one. */
const MAX_KEYS = 4;
/**
 * The words of one pass of {@link DRAW_CHUNK}. Two pairs side by side hide each other's latency.
 */
const BLOCK = 4 * PAIR_DISTANCE;

const PARAMETERS = {
  key0: "u32",
  key1: "u32",
  step: "u32",
  first: "u32",
  end: "u32",
  words: "u32",
} as const;

/**
 * Draws the words of the blocks from `first` on. As a routine of its own, it has lanes of full
 * width.
 */
const DRAW_CHUNK = ir.routine(
  "draw pairs",
  PARAMETERS,
  (code, { key0, key1, step, first, end, words }) => {
    code.for(first, end, (block) => {
      const out = ir.bufferAt("u32", ir.add(words, ir.mul(ir.sub(block, first), 4)));
      code.forEach(0, PAIR_DISTANCE, (lane) => {
        for (let pair = 0; pair < BLOCK; pair += 2 * PAIR_DISTANCE) {
          ir.randomWords([key0, key1], [ir.add(lane, ir.add(block, pair)), step])
            .forEach((word, k) => code.store(out, ir.add(lane, pair + k * PAIR_DISTANCE), word));
        }
      });
    }, BLOCK);
  },
);

/** A key from which each neuron of a loop takes so many bits. */
interface Wish {
  readonly key: readonly ir.Expr[];
  readonly bits: 16 | 32;
}

/** The loops over neurons of one routine. */
export class NeuronLoops implements DrawsAhead {
  #open?: { neuron: ir.Expr; first: ir.Expr; keys: Wish[] };

  /** `room` has {@link NeuronLoops.roomFor} its threads. */
  constructor(
    readonly code: ir.Builder,
    readonly thread: ir.Expr,
    readonly room: () => Region<"u32">,
  ) {}

  /** What gives the working memory of so many threads. */
  static roomFor(buffers: Buffers, threads: number): () => Region<"u32"> {
    let room: Region<"u32"> | undefined;
    return () => room ??= buffers.allocateCommon("u32", threads * MAX_KEYS * CHUNK);
  }

  bitsOfLoop(key: readonly ir.Expr[], bits: 16 | 32): ir.Expr | undefined {
    const open = this.#open;
    if (!open || this.code.loopIndex !== open.neuron || open.keys.length === MAX_KEYS) {
      return undefined;
    }
    const drawn = ir.bufferAt(`u${bits}`, this.#addressOf(open.keys.push({ key, bits }) - 1));
    return this.code.load(drawn, ir.sub(open.neuron, open.first));
  }

  /** Emits `visit` for each neuron within the bounds. They have about `length` neurons. */
  forEach(
    { step }: StepTarget,
    { start, end }: Bounds,
    length: number,
    visit: (neuron: ir.Expr) => void,
  ): void {
    const { code } = this;
    if (length < BLOCK) return code.forEach(start, end, visit);
    const [first, keys] = [ir.symbol("first", "u32"), [] as Wish[]];
    const [loop] = code.capture(() =>
      code.forEach(start, end, (neuron) => {
        this.#open = { neuron, first, keys };
        visit(neuron);
        this.#open = undefined;
      })
    ) as ir.ForEach[];
    if (keys.length === 0) return code.emit(loop);
    code.for(ir.and(start, ~(2 * BLOCK - 1)), end, (chunk) => {
      const last = ir.min(ir.add(chunk, CHUNK), end);
      keys.forEach(({ key, bits }, k) => {
        const words = [chunk, last].map((neuron) =>
          bits === 32 ? neuron : ir.shiftRight(ir.add(neuron, 1), 1)
        );
        code.call(DRAW_CHUNK, ...key, ir.convert("u32", step), ...words, this.#addressOf(k));
      });
      const body = ir.mapBlock(loop.body, ir.substituter(new Map([[first, chunk]])));
      code.emit({ ...loop, start: ir.max(chunk, start), end: last, body });
    }, CHUNK);
  }

  #addressOf(key: number): ir.Expr {
    return ir.add(
      this.room().address,
      ir.mul(ir.add(ir.mul(this.thread, MAX_KEYS), key), 4 * CHUNK),
    );
  }
}
