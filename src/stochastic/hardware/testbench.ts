// A bench that replays inputs from files into several designs at once, and writes their outputs.

import type { Port } from "../graph/machine.ts";
import type { Signal } from "../graph/units.ts";
import type { SvDesign, SvPort } from "./design.ts";

/** Drives the clock until the bench ends. */
export const BENCH_MAIN = `#include "Vsc_bench.h"
int main() {
  VerilatedContext context;
  context.randReset(2);  // Registers start with noise, so only their reset can make them right.
  context.randSeed(1);
  Vsc_bench bench{&context};
  for (bench.clk = 0; !context.gotFinish(); bench.clk = !bench.clk) bench.eval();
  bench.final();
}
`;

/** The signals of ports as one number, with the first in the lowest bits. */
export function joinSignals(ports: readonly Port[], signals: readonly Signal[]): bigint {
  const digits = signals.flatMap((signal, position) => {
    const { width } = ports[position].layout;
    return signal.map((whole) => BigInt.asUintN(width, whole).toString(2).padStart(width, "0"));
  });
  return BigInt(`0b0${digits.reverse().join("")}`);
}

/** Undoes {@link joinSignals}. */
export function splitSignals(ports: readonly Port[], bits: bigint): Signal[] {
  return ports.map(({ layout: { width, signed, count = 1 } }) =>
    Array.from({ length: count }, () => {
      const whole = signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
      bits >>= BigInt(width);
      return whole;
    })
  );
}

/** The ports of one direction as slices of a bus, from bit `start` on, and the bus's width. */
function bus(ports: readonly SvPort[], direction: string, name: string, start: number) {
  let width = start;
  const connections = ports.filter((port) => port.direction === direction).map((port) => {
    width += port.width;
    return `.${port.identifier}(${name}[${width - 1}:${width - port.width}])`;
  });
  return { connections, width: Math.max(width, 1) };
}

/** Simulators limit the width of what one call prints. */
const PRINTED_BITS = 4096;

function benchPart({ top, ports }: SvDesign, clocks: number, k: number): string {
  const inputs = bus(ports, "input", `given${k}`, 1);
  const outputs = bus(ports, "output", `shown${k}`, 0);
  const pieces = Math.ceil(outputs.width / PRINTED_BITS);
  const writes = Array.from({ length: pieces }, (_, piece) => {
    const low = (pieces - 1 - piece) * PRINTED_BITS;
    const high = Math.min(low + PRINTED_BITS, outputs.width) - 1;
    return `$fwrite(file${k}, "%h", shown${k}[${high}:${low}]);`;
  });
  const connections = [`.clk(clk${k})`, `.rst_n(given${k}[0])`]
    .concat(inputs.connections, outputs.connections);
  return `
  logic [${inputs.width - 1}:0] stimuli${k} [${clocks}], given${k};
  logic [${outputs.width - 1}:0] shown${k};
  int file${k}, edges${k} = 0;
  initial begin
    $readmemh("inputs${k}.hex", stimuli${k});
    file${k} = $fopen("outputs${k}.hex", "w");
  end
  // A design's clock stops with its inputs, so that it costs nothing while others run on.
  wire clk${k} = clk && !done[${k}];
  always @(posedge clk${k}) edges${k} <= edges${k} + 1;
  assign given${k} = stimuli${k}[edges${k} < ${clocks} ? edges${k} : 0];
  ${top} sc_design${k} (${connections.join(",\n    ")});
  always @(negedge clk${k}) if (edges${k} > 0) begin
    ${writes.join("\n    ")}
    $fwrite(file${k}, "\\n");
    if (edges${k} == ${clocks}) begin
      $fclose(file${k});
      done[${k}] <= 1;
    end
  end
`;
}

/**
 * Design k takes a line of `inputs<k>.hex` each clock, with `rst_n` as its lowest bit, and adds a
 * line to `outputs<k>.hex`.
 */
export function testbench(runs: readonly { design: SvDesign; clocks: number }[]): string {
  return `module sc_bench (input logic clk);
  logic [${runs.length - 1}:0] done = 0;
  always @(posedge clk) if (&done) $finish;
${runs.map(({ design, clocks }, k) => benchPart(design, clocks, k)).join("")}endmodule
`;
}
