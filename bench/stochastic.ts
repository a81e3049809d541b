// Bitstream kernels, neurons and the dense layer, beside the sc-neurocore engine in the same run.

import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { RandomStream } from "saltatory/random";
import * as sc from "saltatory/stochastic";
import { checkInteger } from "../kernels/internal.ts";
import { parseArguments } from "../scripts/arguments.ts";
import { BenchmarkRecorder } from "../src/bench/mod.ts";

const ROUNDS = 25;
const SEED = 1;

const { flags } = parseArguments(Deno.args, "bench:stochastic [options]", {
  python: { value: "PATH", help: "a Python with numpy and sc-neurocore-engine (default: no peer)" },
  backends: { value: "LIST", help: "separated by commas (default: wasm,native)" },
  threads: { value: "N", help: "for the product and the peer alike (default: 1)" },
  seconds: { value: "S", help: "the time spent on each case by each side (default: 0.25)" },
  out: { value: "FILE", help: "the CSV file to add to (default: out/stochastic.csv)" },
});
const threads = checkInteger("--threads", Number(flags.threads ?? 1), 1);
const roundSeconds = Number(flags.seconds ?? 0.25) / ROUNDS;
if (!(roundSeconds > 0)) throw new RangeError(`--seconds must be above 0, found ${flags.seconds}.`);

/** The same work as the cases of these names in peers/stochastic_peer.py. */
function casesOn(engine: sc.BitstreamEngine): [name: string, size: string, run: () => unknown][] {
  const random = new RandomStream(SEED);
  const bits = random.fillIntegers(new Uint8Array(1e6), 2);
  const packed = sc.packBitstream(bits);
  const currents = random.fillIntegers(new Int16Array(1e5), 256);
  const probabilities = random.fillUniform(new Float64Array(1000));
  const samples = random.fillUniform(new Float64Array(100 * 64));
  const sample = samples.subarray(0, 64);
  const streams = sc.batchEncode(sample);
  const layer = new sc.DenseLayer(64, 32, { length: 1024, engine });
  const drive = { leakK: 20, gainK: 256 };
  const hundred = { ...drive, currents: currents.subarray(0, 100) };
  const fast = { encoding: "fast", engine } as const;
  return [
    ["pack", "1e6 bits", () => sc.packBitstream(bits, { engine })],
    ["pack", "1e6 bits, into out", () => sc.packBitstream(bits, { engine, out: packed })],
    ["unpack", "1e6 bits", () => sc.unpackBitstream(packed, bits.length, { engine })],
    ["popcount", "1e6 bits", () => sc.popcount(packed, { engine })],
    ["batchEncode", "1000 x 1024", () => sc.batchEncode(probabilities, fast)],
    ["batchLifRun", "1e5 steps", () => sc.batchLifRun(1e5, { ...drive, current: 128 })],
    ["batchLifRunVarying", "1e5 steps", () => sc.batchLifRunVarying({ ...drive, currents })],
    ["batchLifRunMulti", "100 x 1e5 steps", () => sc.batchLifRunMulti(100, 1e5, hundred)],
    ["forward", "64 x 32 x 1024", () => layer.forward(sample)],
    ["forwardFast", "64 x 32 x 1024", () => layer.forwardFast(sample)],
    ["forwardPrepacked", "64 x 32 x 1024", () => layer.forwardPrepacked(streams)],
    ["forwardBatch", "100 x 64 x 32 x 1024", () => layer.forwardBatch(samples)],
  ];
}

/** The mean microseconds of one call, over one round. */
function timeOf(run: () => unknown): number {
  const start = performance.now();
  let calls = 0;
  for (; calls === 0 || performance.now() - start < 1000 * roundSeconds; calls++) run();
  return 1000 * (performance.now() - start) / calls;
}

async function startPeer(python: string) {
  const script = fileURLToPath(new URL("peers/stochastic_peer.py", import.meta.url));
  const child = spawn(python, [script, `${threads}`], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async (): Promise<string> => {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${python} ended. Does it have numpy and sc-neurocore-engine?`);
    return value;
  };
  return {
    version: `sc-neurocore-engine ${await answer()}`,
    timeOf: (
      name: string,
    ) => (child.stdin.write(`${name} ${roundSeconds}\n`), answer().then(Number)),
    close: () => child.stdin.end(),
  };
}

const out = flags.out ?? "out/stochastic.csv";
await mkdir(dirname(out), { recursive: true });
const peer = flags.python === undefined ? undefined : await startPeer(flags.python);
const recorder = await BenchmarkRecorder.open(out, { seed: SEED, gpu: "none" });
const rounded = (value: number | undefined) => value ? Number(value.toPrecision(3)) : null;
for (const backend of (flags.backends ?? "wasm,native").split(",") as "wasm"[]) {
  using engine = await sc.BitstreamEngine.create({ backend, threads });
  const columns = ["case", "size", "kernel", "call_us", "peer_us", "times_peer"];
  recorder.printHeader({ backend, threads, peer: peer?.version ?? "none" }, columns);
  for (const [name, size, run] of casesOn(engine)) {
    // The two take turns, so that both meet the same load, and each keeps its best round.
    let [own, other] = [Infinity, peer && Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      own = Math.min(own, timeOf(run));
      if (peer) other = Math.min(other!, await peer.timeOf(name));
    }
    await recorder.addRow({
      case: name,
      size,
      kernel: name.startsWith("batchLif") ? "javascript" : backend,
      threads,
      call_us: rounded(own),
      peer: peer?.version ?? null,
      peer_us: rounded(other),
      times_peer: rounded(other && other / own),
    });
  }
}
peer?.close();
