import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import fc from "fast-check";
import {
  defineNeuron,
  defineSynapse,
  EquationError,
  EquationSyntaxError,
  IntegrationMethodError,
  type NeuronDefinition,
  UnitMismatchError,
  UnknownNameError,
} from "saltatory";
import { run } from "./run.ts";

type Refusal = [new (...args: never[]) => Error, RegExp];
const LEAKY = "dv/dt = -v/(10*ms) : volt";

function assertRefused(action: () => unknown, [type, message]: Refusal): void {
  assert.throws(action, (error: Error) => {
    assert.match(error.message, message);
    return error instanceof type;
  });
}

describe("a neuron model", () => {
  it("points at a wrong unit with both units and a caret", () => {
    const definition = {
      equations: "x : 1\n  dv/dt = (bias - v)/tau : volt",
      parameters: { bias: "1 nA", tau: "1 ms" },
    };
    assert.throws(() => defineNeuron(definition), {
      name: "UnitMismatchError",
      message:
        'equations: cannot subtract "bias" (A) and "v" (V).\n  dv/dt = (bias - v)/tau : volt\n          ^^^^^^^^^^',
    });
  });

  it("points at a syntax error with a caret", () => {
    assert.throws(() => defineNeuron({ equations: LEAKY, threshold: "v > 10 mV" }), {
      name: "EquationSyntaxError",
      message: /^threshold: .*A product needs a "\*": 10\*mV\.\n {2}v > 10 mV\n {9}\^\^$/,
    });
  });

  const spiking = { equations: LEAKY, threshold: "v > 1*mV" };
  const CASES: Record<string, [Partial<NeuronDefinition>, ...Refusal]> = {
    "a missing time constant": [
      { equations: "dv/dt = -v : volt" },
      UnitMismatchError,
      /dv\/dt must have the unit V\/s/,
    ],
    "a unit in exp": [
      { equations: "v : volt\nx = exp(v) : 1" },
      UnitMismatchError,
      /argument of exp must be dimensionless/,
    ],
    "a threshold without a unit": [
      { ...spiking, threshold: "v > 1" },
      UnitMismatchError,
      /cannot compare/,
    ],
    "a threshold that is a number": [
      { ...spiking, threshold: "v" },
      EquationError,
      /expected a condition/,
    ],
    "a misspelt name": [
      { equations: "dv/dt = -v/tua : volt", parameters: { tau: "1 ms" } },
      UnknownNameError,
      /"tua". Did you mean "tau"/,
    ],
    "a misspelt unit": [{ equations: "v : vlot" }, UnknownNameError, /Did you mean "volt"/],
    "a one-letter unit": [{ equations: "x = 1*s : second" }, UnknownNameError, /write "second"/],
    "a misspelt function": [
      { equations: "x = sqtr(1) : 1" },
      UnknownNameError,
      /Did you mean "sqrt"/,
    ],
    "a misspelt target": [
      { ...spiking, reset: "V = 0*mV" },
      UnknownNameError,
      /unknown variable "V".*Did you mean "v"/,
    ],
    "a misspelt flag": [
      { equations: `${LEAKY} (unless refactory)` },
      EquationError,
      /Did you mean "unless refractory"/,
    ],
    "a misspelt option": [
      { equations: LEAKY, treshold: "" } as never,
      TypeError,
      /Did you mean "threshold"/,
    ],
    "a misspelt method": [
      { equations: LEAKY, method: "rk5" as never },
      RangeError,
      /Unknown method "rk5"/,
    ],
    "a missing unit": [
      { equations: "dv/dt = -v/ms" },
      EquationSyntaxError,
      /":" and the unit of "v"/,
    ],
    "an open parenthesis": [{ equations: "x = (1 + 2 : 1" }, EquationSyntaxError, /"\)"/],
    "a caret for a power": [
      { equations: "x = 2^3 : 1" },
      EquationSyntaxError,
      /Write a power with "\*\*"/,
    ],
    "code": [
      { equations: "x = globalThis.exit() : 1" },
      EquationSyntaxError,
      /unexpected character "\."/,
    ],
    "too few arguments": [
      { equations: "x = clip(1, 2) : 1" },
      EquationError,
      /takes 3 arguments, found 2/,
    ],
    "a circle": [{ equations: "a = b : 1\nb = a : 1" }, EquationError, /a → b → a/],
    "a name defined twice": [
      { equations: "a : 1", parameters: { a: 1 } },
      EquationError,
      /defined twice/,
    ],
    "a reserved name": [{ equations: "t : second" }, EquationError, /reserved/],
    "a write to a parameter": [
      { ...spiking, parameters: { p: 1 }, reset: "p = 2" },
      EquationError,
      /it is a parameter/,
    ],
    "a reset without a threshold": [
      { equations: LEAKY, reset: "v = 0*mV" },
      EquationError,
      /needs a "threshold"/,
    ],
    "a negative refractory period": [{ ...spiking, refractory: "-1 ms" }, RangeError, /at least 0/],
    "a parameter that is NaN": [
      { equations: LEAKY, parameters: { p: NaN } },
      RangeError,
      /"p".*NaN/,
    ],
    "a start without a unit": [
      { equations: LEAKY, initial: { v: 1 } },
      UnitMismatchError,
      /bare number 1/,
    ],
    "exact for what is not linear": [
      { equations: "dx/dt = x**2/ms : 1", method: "exact" },
      IntegrationMethodError,
      /not linear.*These methods apply/,
    ],
    "rk4 with noise": [
      { equations: "dx/dt = xi/ms**0.5 : 1", method: "rk4" },
      IntegrationMethodError,
      /has noise/,
    ],
    "one xi in two equations": [
      { equations: "dx/dt = xi/ms**0.5 : 1\ndy/dt = xi/ms**0.5 : 1" },
      EquationError,
      /xi_1 and xi_2/,
    ],
    "a random subexpression": [{ equations: "x = rand() : 1" }, EquationError, /constant over dt/],
    "an order without a reset": [
      { ...spiking, order: ["integrate", "threshold", "deliver"] },
      EquationError,
      /"reset" must stand once/,
    ],
    "equations that are no text": [{ equations: 3 as never }, TypeError, /must be a string/],
  };
  for (const [name, [definition, ...refusal]] of Object.entries(CASES)) {
    it(`names the cause of ${name}`, () =>
      assertRefused(() => defineNeuron(definition as NeuronDefinition), refusal));
  }
});

describe("a synapse model", () => {
  it("refuses event-driven equations that have no exact solution, or are read in every step", () => {
    const define = (equations: string) => () => defineSynapse({ equations });
    assertRefused(define("dx/dt = -x**2/ms : 1 (event-driven)"), [
      IntegrationMethodError,
      /clock-driven/,
    ]);
    assertRefused(
      define("dx/dt = -x/ms : 1 (event-driven)\ndy/dt = x/ms : 1 (clock-driven)"),
      [EquationError, /cannot read the event-driven "x"/],
    );
  });
});

describe("the stated limits", () => {
  const lines = (count: number, line: (k: number) => string) =>
    Array.from({ length: count }, (_, k) => line(k)).join("\n");
  const LIMITS: [string, number, (size: number) => NeuronDefinition][] = [
    ["characters", 100_000, (size) => ({ equations: "x : 1 #".padEnd(size, "-") })],
    ["equations", 1000, (size) => ({ equations: lines(size, (k) => `x${k} : 1`) })],
    [
      "nesting",
      64,
      (size) => ({ equations: `y : 1\nx = ${"sin(".repeat(size)}y${")".repeat(size)} : 1` }),
    ],
    [
      "chained operations",
      200,
      (size) => ({ equations: `x0 : 1\n${lines(size, (k) => `x${k + 1} = x${k} + x0 : 1`)}` }),
    ],
  ];
  for (const [name, limit, model] of LIMITS) {
    it(`allow ${limit} ${name}, and name that number beyond`, async () => {
      await run(model(limit), "0.1 ms");
      assertRefused(() => defineNeuron(model(limit + 1)), [
        EquationSyntaxError,
        new RegExp(`\\b${limit}\\b`),
      ]);
    });
  }

  it("allow exact 24 coupled variables", () => {
    const ring = (size: number) => () =>
      defineNeuron({
        equations: lines(size, (k) => `dx${k}/dt = x${(k + 1) % size}/ms : 1`),
        method: "exact",
      });
    ring(24)();
    assertRefused(ring(25), [IntegrationMethodError, /24 fully coupled/]);
  });

  it("hold for texts that are built to exhaust the stack", () => {
    const TEXTS = ["(", "-", "not ", "y**", "y+", "y<", "abs("].map((piece) =>
      `${piece.repeat(20_000)}y`
    );
    for (const text of TEXTS) {
      assert.throws(
        () => defineNeuron({ equations: `y : 1\nx = ${text} : 1` }),
        EquationSyntaxError,
      );
    }
    const backwards = lines(999, (k) => `x${k} = ${"-".repeat(40)}x${k + 1} + 1 : 1`);
    assert.throws(() => defineNeuron({ equations: `${backwards}\nx999 : 1` }), EquationSyntaxError);
  });
});

describe("any text", () => {
  // deno-fmt-ignore
  const WORDS = [
    "v", "w", "dv", "/", "dt", "=", ":", "volt", "1", "0", "1e999", ".", "mV", "ms", "t", "i", "xi", "(", ")",
    ",", ";", "+", "-", "*", "**", "//", "%", "<", "==", "+=", "and", "not", "exp", "rand", "clip", "where",
    "True", "constant", "unless refractory", "summed", "v_post", "integer", "boolean", "\n", "#", "\\", "µ",
    "__proto__", "toString",
  ];
  const { expression } = fc.letrec<{ expression: string }>((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("v", "w", "w", "0", "2", "-0.5", "1e999", "mV", "t", "xi", "True", "rand()"),
      fc.tuple(
        tie("expression"),
        fc.constantFrom("+", "*", "/", "**", "//", "%", ">", "and"),
        tie("expression"),
      )
        .map((parts) => `(${parts.join(" ")})`),
      fc.tuple(
        fc.constantFrom("exp", "sqrt", "floor", "int", "poisson", "-", "not"),
        tie("expression"),
      )
        .map(([name, argument]) => `${name}(${argument})`),
    ),
  }));
  const texts = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(fc.constantFrom(...WORDS), { maxLength: 14 }).map((words) => words.join(" ")),
    expression,
  );
  const BASE = `${LEAKY}\nw : 1`;
  const PLACES: ((text: string) => unknown)[] = [
    (text) => defineNeuron({ equations: text }),
    (text) => defineNeuron({ equations: `${BASE}\ndx/dt = ${text}/ms : 1` }),
    (text) => defineNeuron({ equations: `${BASE}\nx : ${text}` }),
    (text) => defineNeuron({ equations: BASE, threshold: text }),
    (text) => defineNeuron({ equations: BASE, threshold: "True", reset: text }),
    (text) => defineSynapse({ equations: "w : 1", onPre: `w = ${text}` }),
  ];

  it("gets a model or one of the language's own errors", () => {
    const outcomes = { accepted: 0, refused: 0 };
    fc.assert(
      fc.property(texts, (text) => {
        for (const define of PLACES) {
          try {
            define(text);
            outcomes.accepted++;
          } catch (error) {
            if (!(error instanceof EquationError || error instanceof UnitMismatchError)) {
              throw error;
            }
            outcomes.refused++;
          }
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
    assert.ok(outcomes.accepted > 500 && outcomes.refused > 500);
  });
});
