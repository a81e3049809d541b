// Attractor networks and their analysis, as CSV: deno run -A bench/cann.ts [PYTHON] [CASE...].
// Given a Python that has canns and ripser, it times those in the same run, and compares answers.

import { cpuUsage } from "node:process";
import { fileURLToPath } from "node:url";
import { analyzeTopology, CANN2D, GridCellNetwork, persistentCohomology } from "saltatory/cann";
import { writeNpy } from "saltatory/io";
import { RandomStream } from "saltatory/random";
import { max, stack } from "saltatory/tensor";

interface Timing {
  seconds: number;
  /** A number that both programs must agree on. */
  check: number;
}

const near = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const folder = await Deno.makeTempDir();

function output(command: string, args: string[]): string {
  const { success, stdout } = new Deno.Command(command, { args, stderr: "inherit" }).outputSync();
  if (!success) throw new Error(`${command} ${args.join(" ")} failed.`);
  return new TextDecoder().decode(stdout).trim().split("\n").at(-1)!;
}

function bestTime(rounds: number, run: () => unknown): number {
  return Math.min(...Array.from({ length: rounds }, () => {
    const start = performance.now();
    run();
    return (performance.now() - start) / 1000;
  }));
}

function beside(own: Timing, peerArguments: string[]): [number, number?] {
  if (python === undefined) return [own.seconds];
  const peer: Timing = JSON.parse(output(python, [near("peers/cann_peer.py"), ...peerArguments]));
  if (Math.abs(own.check / peer.check - 1) < 1e-4) return [own.seconds, peer.seconds];
  throw new Error(`The answers differ: ${own.check} here, and ${peer.check} from the peer.`);
}

/** A whole process, from its start to its last file. */
const example = (name: string) => (): [number] => [
  bestTime(
    1,
    () =>
      output(Deno.execPath(), [
        "run",
        "-A",
        near("../scripts/cli.ts"),
        "example",
        name,
        "--out",
        folder,
      ]),
  ),
];

const CASES: Record<string, () => [number, number?] | Promise<[number, number?]>> = {
  step() {
    const steps = 20;
    const model = new CANN2D(100).initState();
    const stimulus = model.getStimulusByPos([1, 0.5]);
    const run = () => Array.from({ length: steps }, () => model.update(stimulus)).at(-1)!;
    const check = max(run()).item();
    return beside({ seconds: bestTime(20, run) / steps, check }, ["step", "100", "normal"]);
  },
  async cohomology() {
    const [sheet, random] = [new GridCellNetwork(10), new RandomStream(1)];
    const rates = stack(
      Array.from(
        { length: 3000 },
        () =>
          sheet.getStimulusByPos([random.uniform(0, 100), random.uniform(0, 100)]).reshape([-1])
            .add(random.fillNormal(new Float64Array(100), 0, 0.3)),
      ),
    );
    const { distances } = analyzeTopology(rates, { every: 1, landmarkNeighbors: 200 });
    await writeNpy(`${folder}/distances.npy`, distances);
    // Both programs use one thread, so processor time compares them on a busy machine too.
    const before = cpuUsage();
    const { h1 } = persistentCohomology(distances, { distanceMatrix: true });
    const { user, system } = cpuUsage(before);
    return beside({
      seconds: (user + system) / 1e6,
      check: h1.reduce((sum, { birth, death }) => sum + death - birth, 0),
    }, ["cohomology", `${folder}/distances.npy`]);
  },
  pipeline: example("theta-sweep"),
  hopfield: example("hopfield"),
};

const python = Deno.args.find((each) => !(each in CASES));
const chosen = Deno.args.filter((each) => each in CASES);
try {
  console.log("case,saltatory_s,peer_s,peer_over_saltatory");
  for (const name of chosen.length > 0 ? chosen : Object.keys(CASES)) {
    const [own, peer] = await CASES[name]();
    console.log(
      [name, own.toPrecision(3), peer?.toPrecision(3), peer && (peer / own).toFixed(1)].join(),
    );
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
