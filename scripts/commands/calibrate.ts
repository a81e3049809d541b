import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { requireAvailable } from "../../kernels/internal.ts";
import { webgpu } from "../../kernels/mod.ts";
import { Network } from "../../mod.ts";
import { calibrate, type Timing } from "../../src/events/mod.ts";
import { listing, parseArguments } from "../arguments.ts";
import { timed } from "../benchmark.ts";
import { verdicts } from "../terminal/verdicts.ts";
import { buildCoba } from "../workloads/coba.ts";

const SIZES = {
  full: { maxConnections: 1 << 25, scales: [1, 10, 100] },
  quick: { maxConnections: 1 << 18, scales: [1] },
};
/** A larger network is not tried once a run has taken this long. */
const PATIENCE_SECONDS = 2;

const inMilliseconds = (seconds: Record<string, number>): string =>
  Object.entries(seconds)
    .map(([way, time]) => `${way} ${(1000 * time).toFixed(3).padStart(9)} ms`).join("   ");

function showTiming({ transpose, rows, connections, activity, seconds }: Timing): void {
  const shape = `${rows} × ${connections}`.padStart(12);
  const active = `${Math.round(100 * activity)}% active`.padStart(11);
  console.log(
    `  ${transpose ? "scatter" : "gather "} ${shape} ${active}   ${inMilliseconds(seconds)}`,
  );
}

async function cobaSeconds(backend: "auto" | "webgpu", scale: number): Promise<number> {
  const net = new Network({ seed: 1, backend });
  try {
    buildCoba(net, { scale });
    await net.run("10 ms");
    return (await timed(() => net.run("100 ms")))[1];
  } finally {
    await net.dispose();
  }
}

/** Measures this machine's GPU against its CPU, and saves the profile for dispatch. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "calibrate [options]", {
    out: { value: "FILE", help: "where the profile goes (default: out/profile.json)" },
    quick: { help: "try small sizes only" },
  });
  const { maxConnections, scales } = SIZES[flags.quick ? "quick" : "full"];
  const path = flags.out ?? "out/profile.json";
  await requireAvailable(webgpu);
  await mkdir(dirname(path), { recursive: true });
  console.log("Event products, nPre × nConn");
  const profile = await calibrate({ maxConnections, onTiming: showTiming });
  await writeFile(path, `${JSON.stringify(profile, null, 2)}\n`);
  console.log("\n100 ms of the COBA network");
  for (const scale of scales) {
    const seconds = {
      cpu: await cobaSeconds("auto", scale),
      gpu: await cobaSeconds("webgpu", scale),
    };
    console.log(`  ${`${4000 * scale} neurons`.padStart(32)}   ${inMilliseconds(seconds)}`);
    if (Math.max(seconds.cpu, seconds.gpu) > PATIENCE_SECONDS) break;
  }
  const { description, vendor, software } = profile.adapter;
  const caveat = software ? ". It is software, so these times say nothing of a GPU" : "";
  console.log(`\n${
    listing([
      ["adapter", `${description || vendor}${caveat}`],
      ...verdicts("scatter", profile.scatter),
      ...verdicts("gather", profile.gather),
      ["profile", path],
    ])
  }`);
}
