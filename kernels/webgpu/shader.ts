// A whole compute shader: the entry point that hands each thread its work, around printed routines.

import type * as ir from "../ir/mod.ts";
import { WARP_THREADS } from "../variant.ts";
import { printWgsl } from "./print.ts";
import type { Binding } from "./storage.ts";

/** The threads of a workgroup: two warps, and within every device's limit. */
export const WORKGROUP_THREADS = 64;
/** The words of a launch: `threads`, `firstLayer`, two constants, and the arguments. */
export const LAUNCH_WORDS = 32;
/** Where the arguments start among them. */
export const FIRST_ARGUMENT = 4;

/** What a shader runs. */
export interface ShaderProgram {
  /** Its parameters are the thread and the layer, both u32, and then the launch's arguments. */
  readonly work: ir.Routine;
  /**
   * Gets the sum of the results of `work` over each warp, in the warp's first thread. Its
   * parameters are those of `work`, and then the sum.
   */
  readonly afterWarpSum?: ir.Routine;
}

/** The text of a shader, and the pages that it binds. */
export interface ShaderSource {
  readonly source: string;
  readonly bindings: readonly Binding[];
}

const LAUNCH = `
struct Launch {
  threads: u32,
  first_layer: u32,
  zero: u32,
  two: u32,
  words: array<vec4<u32>, ${(LAUNCH_WORDS - FIRST_ARGUMENT) / 4}>,
}
@group(1) @binding(0) var<uniform> launch: Launch;
@group(1) @binding(1) var<storage, read_write> loops_were_cut: atomic<u32>;`;

// Mesa's software adapter ends every loop after one turn, once a thread has made 65,535 turns in
// all. A last loop of two turns tells whether that has happened.
const LOOP_CHECK = `
  var turns = 0u;
  for (var turn = 0u; turn < launch.two; turn++) { turns = 3u * turns + 1u; }
  if (turns != 4u) { atomicStore(&loops_were_cut, 1u); }`;

/** Sums through workgroup memory, in a fixed order, and so needs no subgroups. */
function warpSum(type: string, work: string, finish: string): string {
  const terms = Array.from({ length: WARP_THREADS }, (_, lane) => `parts[local + ${lane}u]`);
  return `
  var part = ${type}(0);
  if (thread < launch.threads) { part = ${work}; }
  parts[local] = part;
  workgroupBarrier();
  if (thread < launch.threads && local % ${WARP_THREADS}u == 0u) {
    let sum = ${terms.join(" + ")};
    ${finish};
  }`;
}

/** The shader of a program. */
export function shaderSource({ work, afterWarpSum }: ShaderProgram): ShaderSource {
  const { source, names, bindings, hasLoops } = printWgsl(
    afterWarpSum ? [work, afterWarpSum] : [work],
  );
  const given = work.parameters.slice(2).map(({ type }, position) =>
    `bitcast<${type}>(launch.words[${position >> 2}][${position & 3}])`
  );
  const args = ["thread", "layer", ...given].join(", ");
  const sumType = afterWarpSum && work.result!.type;
  const body = sumType
    ? warpSum(sumType, `${names[0]}(${args})`, `${names[1]}(${args}, sum)`)
    : `\n  if (thread >= launch.threads) { return; }\n  ${names[0]}(${args});`;
  const entry = `
${sumType ? `var<workgroup> parts: array<${sumType}, ${WORKGROUP_THREADS}>;` : ""}
@compute @workgroup_size(${WORKGROUP_THREADS})
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) local: u32,
) {
  let thread = (group.z * groups.x + group.x) * ${WORKGROUP_THREADS}u + local;
  let layer = launch.first_layer + group.y;${body}${hasLoops ? LOOP_CHECK : ""}
}`;
  return { source: [LAUNCH, source, entry].join("\n"), bindings };
}
