import { availableCores, whyNoThreads } from "../../kernels/internal.ts";
import { builtinBackends } from "../../kernels/mod.ts";
import { currentWorld } from "../../kernels/internal.ts";
import {
  describeLibrary,
  libraryOfMpiexec,
  MpiError,
  type MpiLibrary,
} from "../../kernels/ranks/loading.ts";
import { listing, parseArguments } from "../arguments.ts";

type MpiFinding = { library: MpiLibrary; rank?: number; ranks?: number } | { obstacle: string };

function examineMpi(): MpiFinding {
  try {
    const world = currentWorld();
    if (world === undefined) return { library: libraryOfMpiexec() };
    return { library: world.library.identity, rank: world.rank, ranks: world.size };
  } catch (error) {
    if (error instanceof MpiError) return { obstacle: error.message };
    throw error;
  }
}

function describeMpi(mpi: MpiFinding): string {
  if ("obstacle" in mpi) return `not available: ${mpi.obstacle}`;
  const role = mpi.ranks ? `rank ${mpi.rank} of ${mpi.ranks}, with` : "a job would load";
  return `${role} ${describeLibrary(mpi.library)}`;
}

/** Says of each backend and of MPI whether it can run here, and if not, why and what to do. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "doctor [options]", {
    json: { help: "print the findings as one line of JSON" },
  });
  const backends = await Promise.all(
    builtinBackends.map(async ({ name, precisions, probe }) => ({
      name,
      precisions,
      ...await probe(),
    })),
  );
  const threads = { cores: availableCores(), obstacle: whyNoThreads() };
  const mpi = examineMpi();
  if (flags.json) return console.log(JSON.stringify({ backends, threads, mpi }));
  const rows = backends.flatMap((backend): [string, string][] =>
    backend.available
      ? [[backend.name, `available (${backend.precisions.join(", ")}): ${backend.detail}`]]
      : [[backend.name, `not available: ${backend.reason}.`], ["", backend.advice]]
  );
  const cores = threads.obstacle ? `only one: ${threads.obstacle}` : `up to ${threads.cores}`;
  console.log(listing([...rows, ["threads", cores], ["mpi", describeMpi(mpi)]]));
}
