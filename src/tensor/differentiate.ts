// Reverse-mode derivatives of functions of nested containers, for any kind of leaf.

import { checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import { propagate } from "./backward.ts";
import { onesLike, zeros, zerosLike } from "./create.ts";
import { floatOf, isFloat } from "./dtype.ts";
import { stack } from "./join.ts";
import { sameShape, ShapeError, showShape } from "./shape.ts";
import type { Tape } from "./tape.ts";
import { Tensor, withTape } from "./tensor.ts";
import { leavesLike, leavesOf, withLeaves } from "./tree.ts";
import { astype } from "./views.ts";

/** Options of {@linkcode grad} and its relatives. */
export interface GradientOptions {
  /** Which argument to differentiate by, 0 by default. An array gives an array of gradients. */
  argnums?: number | readonly number[];
  /** The function returns `[output, aux]`, and `aux` is passed on without being differentiated. */
  hasAux?: boolean;
  /** Lets integer and boolean tensors be among the arguments. Their gradient is zero. */
  allowInt?: boolean;
}

/** What the leaves of arguments and results are: bare tensors here, and quantities in `units`. */
export interface LeafKind {
  /** The numbers of a leaf. */
  numbers(leaf: unknown): Tensor;
  /** A leaf like `leaf` that holds `numbers`. */
  like(leaf: unknown, numbers: Tensor): unknown;
  /** The derivative of the leaf `output` by the leaf `input`. */
  slope(output: unknown, input: unknown, numbers: Tensor): unknown;
  /** Weights for `outputs` as bare numbers, and a leaf like their weighted sum. */
  weigh(outputs: unknown[], weights: unknown[]): { numbers: Tensor[]; total: unknown };
}

type Callable = (...args: unknown[]) => unknown;

/** One call of a function, ready to be played backwards. */
interface Trace {
  tape: Tape<Tensor>;
  /** The differentiated arguments, as their gradient will be laid out. */
  inputs: unknown;
  inputLeaves: unknown[];
  sources: Tensor[];
  output: unknown;
  outputLeaves: unknown[];
  results: Tensor[];
  aux: unknown;
}

function checkArguments(owner: string, fn: unknown, options: GradientOptions): void {
  if (typeof fn !== "function") {
    throw new TypeError(`${owner} expects a function, found ${describeValue(fn)}.`);
  }
  const { holomorphic, ...rest } = { holomorphic: false, ...options };
  if (holomorphic) {
    throw new TypeError(
      `The option "holomorphic" of ${owner} has no meaning here: tensors are real.`,
    );
  }
  checkOptions(owner, typeof options === "object" ? rest : options, [
    "argnums",
    "hasAux",
    "allowInt",
  ]);
  const positions = [options.argnums ?? 0].flat().map((each) => checkInteger("argnums", each));
  if (new Set(positions).size === positions.length) return;
  throw new RangeError(`argnums must not repeat, found ${showShape(positions)}.`);
}

/** The derivative transforms for one kind of leaf. They check everything, so need no types. */
export class Differentiator {
  readonly #kind: LeafKind;

  constructor(kind: LeafKind) {
    this.#kind = kind;
  }

  #numbers(owner: string, path: string, leaf: unknown): Tensor {
    try {
      return this.#kind.numbers(leaf);
    } catch (error) {
      if (error instanceof Error) error.message = `${owner} cannot use ${path}: ${error.message}`;
      throw error;
    }
  }

  #trace(owner: string, fn: Callable, args: unknown[], options: GradientOptions): Trace {
    const { argnums = 0, hasAux, allowInt } = options;
    const positions = [argnums].flat();
    const missing = positions.find((position) => args[position] === undefined);
    if (missing !== undefined) {
      throw new RangeError(
        `${owner} differentiates by argument ${missing}, and the call has none there.`,
      );
    }
    const chosen = positions.map((position) => args[position]);
    const leaves = positions.map((position) => leavesOf(args[position], `argument ${position}`));
    return withTape((tape, watch) => {
      const sources: Tensor[] = [];
      const watched = [...args];
      positions.forEach((position, index) => {
        const aliases = leaves[index].map(([path, leaf]) => {
          const given = this.#numbers(owner, path, leaf);
          const differentiable = isFloat(given.dtype);
          if (!differentiable && !allowInt) {
            throw new TypeError(
              `${owner} needs floats, and ${path} is ${given.dtype}. Convert it, or pass allowInt.`,
            );
          }
          const source = differentiable
            ? watch(new Tensor(given.data, given.shape), given)
            : astype(given, "f64");
          sources.push(source);
          return this.#kind.like(leaf, differentiable ? source : given);
        });
        watched[position] = withLeaves(chosen[index], aliases);
      });
      const returned = fn(...watched);
      if (returned instanceof Promise) {
        throw new TypeError(
          `${owner} needs a synchronous function, and this one returned a promise.`,
        );
      }
      if (hasAux && !(Array.isArray(returned) && returned.length === 2)) {
        throw new TypeError(
          `With hasAux the function must return [output, aux], found ${describeValue(returned)}.`,
        );
      }
      const [output, aux] = hasAux ? returned as unknown[] : [returned];
      const outputs = leavesOf(output, "the result");
      if (
        outputs.length === 0 ||
        outputs.some(([, leaf]) => [leaf].flat(Infinity).some(isPlainNumber))
      ) {
        throw new TypeError(
          `${owner} needs the function to return tensors, found ${
            describeValue(outputs[0]?.[1] ?? output)
          }. ` +
            `Plain numbers have no gradient: use add() and multiply(), not + and * or item().`,
        );
      }
      // Numbers in an array of arguments must not merge into one leaf.
      const layout = positions.map((position) => watched[position]);
      return {
        tape,
        inputs: typeof argnums === "number" ? layout[0] : layout,
        inputLeaves: leaves.flat().map(([, leaf]) => leaf),
        sources,
        output,
        outputLeaves: outputs.map(([, leaf]) => leaf),
        results: outputs.map(([path, leaf]) => this.#numbers(owner, path, leaf)),
        aux,
      };
    });
  }

  /** Lays derivatives of the leaf `output` out like the arguments. */
  #slopes({ inputs, inputLeaves }: Trace, output: unknown, numbers: Tensor[]): unknown {
    return withLeaves(
      inputs,
      numbers.map((each, at) => this.#kind.slope(output, inputLeaves[at], each)),
    );
  }

  #gradient(
    owner: string,
    fn: Callable,
    args: unknown[],
    options: GradientOptions,
  ): [Trace, unknown] {
    const trace = this.#trace(owner, fn, args, options);
    const { tape, output, outputLeaves, results: [result], sources } = trace;
    if (outputLeaves[0] !== output || result.ndim !== 0) {
      const found = outputLeaves[0] === output
        ? `the shape ${showShape(result.shape)}`
        : describeValue(output);
      throw new ShapeError(
        `${owner} needs a result of shape [], found ${found}. Sum it, or use jacrev or hasAux.`,
      );
    }
    return [
      trace,
      this.#slopes(trace, output, propagate(tape, [[result, onesLike(result)]], sources)),
    ];
  }

  grad(fn: Callable, options: GradientOptions = {}): Callable {
    checkArguments("grad", fn, options);
    return (...args) => {
      const [{ aux }, gradient] = this.#gradient("grad", fn, args, options);
      return options.hasAux ? [gradient, aux] : gradient;
    };
  }

  valueAndGrad(fn: Callable, options: GradientOptions = {}): Callable {
    checkArguments("valueAndGrad", fn, options);
    return (...args) => {
      const [{ output, aux }, gradient] = this.#gradient("valueAndGrad", fn, args, options);
      return [options.hasAux ? [output, aux] : output, gradient];
    };
  }

  vjp(fn: Callable, args: unknown[], options: GradientOptions = {}): unknown[] {
    checkArguments("vjp", fn, options);
    if (!Array.isArray(args)) {
      throw new TypeError(`vjp expects an array of arguments, found ${describeValue(args)}.`);
    }
    const trace = this.#trace("vjp", fn, args, { argnums: [...args.keys()], ...options });
    const pullback = (cotangent: unknown) => {
      const weights = leavesLike(trace.output, cotangent, "the cotangent");
      const { numbers, total } = this.#kind.weigh(trace.outputLeaves, weights);
      const seeds = trace.results.map((result, at) => {
        if (sameShape(result.shape, numbers[at].shape)) return [result, numbers[at]] as const;
        throw new ShapeError(
          `A cotangent of shape ${showShape(numbers[at].shape)} does not fit a result of shape ${
            showShape(result.shape)
          }.`,
        );
      });
      return this.#slopes(trace, total, propagate(trace.tape, seeds, trace.sources));
    };
    return options.hasAux ? [trace.output, pullback, trace.aux] : [trace.output, pullback];
  }

  jacrev(fn: Callable, options: GradientOptions = {}): Callable {
    checkArguments("jacrev", fn, options);
    return (...args) => {
      const trace = this.#trace("jacrev", fn, args, options);
      const blocks = trace.results.map((result, at) =>
        this.#slopes(trace, trace.outputLeaves[at], jacobianOf(trace, result))
      );
      const jacobian = withLeaves(trace.output, blocks);
      return options.hasAux ? [jacobian, trace.aux] : jacobian;
    };
  }
}

function isPlainNumber(value: unknown): boolean {
  return typeof value === "number";
}

/** The derivative of `result` by each source, with the shapes of both, one after the other. */
function jacobianOf({ tape, sources }: Trace, result: Tensor): Tensor[] {
  const rows = Array.from(result.data, (_, element) => {
    const seed = zerosLike(result);
    seed.data[element] = 1;
    return propagate(tape, [[result, seed]], sources);
  });
  return sources.map((source, at) => {
    const shape = [...result.shape, ...source.shape];
    if (rows.length === 0) return zeros(shape, { dtype: floatOf(source.dtype) });
    return stack(rows.map((row) => row[at])).reshape(shape);
  });
}
