// Whether this process is one task of a job, judged from what launchers put into the environment.

import { mayRead, nodeProcess, setting } from "../environment.ts";

/** How a launcher tells a library of the other ranks. With "none", it only starts copies. */
export type Protocol = "PMI" | "PMIx" | "Open MPI" | "none";

/** The tasks that one `srun` has started. */
export interface Step {
  readonly tasks: number;
  readonly nodes?: number;
}

/** What the launcher has said. */
export interface Launch {
  readonly protocol: Protocol;
  /** The number of ranks, if it has told. */
  readonly size?: number;
  /** This process's rank, if it has told. */
  readonly rank?: number;
  /** The Slurm step that this process is in, if that has several tasks. */
  readonly step?: Step;
  /** Whether the tasks of a step may be the proxies of an `mpiexec`, which start the ranks. */
  readonly mayHaveProxies: boolean;
  /** The descriptor through which the library talks to the launcher. */
  readonly channel?: string;
}

/** With the value "off", this variable keeps each process to itself. */
export const SWITCH = "SALTATORY_MPI";
/** This variable names the library's file. */
export const LIBRARY = "SALTATORY_MPI_LIBRARY";
/** The way out of every refusal. */
export const ALONE = `To run each process by itself, set ${SWITCH}=off.`;

function count(variable: string): number | undefined {
  const value = Number(setting(variable));
  return Number.isInteger(value) ? value : undefined;
}

/** `srun --pty bash` gives the first task a shell. What is typed there runs once. */
function isTypedAtTerminal(): boolean {
  if (!setting("SLURM_PTY_PORT") || count("SLURM_PROCID") !== 0) return false;
  return count("SLURM_TASK_PID") !== (globalThis.Deno ?? nodeProcess())?.pid;
}

/** The job of several tasks that this process belongs to, if any. */
export function findLaunch(): Launch | undefined {
  // Unlike SLURM_NTASKS, this is absent from a batch script, and 1 in the shell of `salloc`.
  const tasks = count("SLURM_STEP_NUM_TASKS");
  const step = tasks && tasks > 1 && !isTypedAtTerminal()
    ? { tasks, nodes: count("SLURM_STEP_NUM_NODES") }
    : undefined;
  const launch = { ...describeLaunch(tasks === 1), step };
  const isSingle = launch.size === 1 || launch.protocol === "none";
  return isSingle && fitsStep(launch, 1) || setting(SWITCH) === "off" ? undefined : launch;
}

/** The innermost launcher comes first, as ranks inherit the variables of those around it. */
function describeLaunch(inStepOfOne: boolean): Launch {
  const openSize = count("OMPI_COMM_WORLD_SIZE");
  if (openSize) return { protocol: "Open MPI", size: openSize, mayHaveProxies: true };
  const size = count("PMI_SIZE");
  if (size || setting("PMI_PORT")) {
    const rank = count("PMI_RANK") ?? count("PMI_ID");
    // MPICH's `mpiexec` sets this, and `srun` does not.
    const mayHaveProxies = !mayRead("MPI_LOCALNRANKS") || setting("MPI_LOCALNRANKS") !== undefined;
    return { protocol: "PMI", size, rank, mayHaveProxies, channel: setting("PMI_FD") };
  }
  const rank = count("PMIX_RANK");
  if (rank === undefined) return { protocol: "none", mayHaveProxies: false };
  const mayHaveProxies = setting("PRTE_LAUNCHED") !== undefined;
  const isAlone = inStepOfOne && !mayHaveProxies && rank === 0;
  return { protocol: "PMIx", size: isAlone ? 1 : undefined, rank, mayHaveProxies };
}

/** Whether the tasks of the step, if there is one, make up one job of so many ranks. */
function fitsStep({ step, mayHaveProxies }: Launch, size: number): boolean {
  if (step === undefined || step.tasks === size) return true;
  // An `mpiexec` has Slurm start one proxy on each node.
  return mayHaveProxies && (step.nodes ? step.tasks === step.nodes : step.tasks < size);
}

/** How to have `srun` start one job. */
export const SRUN_ADVICE =
  "Use srun --mpi=pmi2 for MPICH, or srun --mpi=pmix for a library that was " +
  "built with PMIx (srun --mpi=list shows what there is)";

/** Why the tasks cannot be one job, as far as that is known without a library. */
export function whyNoJob(launch: Launch): string | undefined {
  const { protocol, size, step } = launch;
  if (protocol === "none" && !mayRead("PMI_SIZE")) {
    return `srun started ${step!.tasks} tasks, which need --allow-env to find each other. ${ALONE}`;
  }
  // Some libraries are linked with Slurm's own, and need no option.
  if (protocol === "none" && setting(LIBRARY) === undefined) {
    return `srun started ${step!.tasks} tasks without MPI, so each would run the whole network. ` +
      `${SRUN_ADVICE}. ${ALONE}`;
  }
  if (size === undefined || fitsStep(launch, size)) return undefined;
  return `srun started ${step!.tasks} tasks, but the MPI launcher counts ${size}, so the network ` +
    `would run more than once. Use either srun --mpi=pmi2 or mpiexec, not one inside the other. ` +
    ALONE;
}

/** Why a library that sees `size` ranks has not joined the job, if it has not. */
export function whyNotJoined(launch: Launch, size: number, library: string): string | undefined {
  const { size: started = size, rank = 0, step } = launch;
  const sees = `but ${library} sees ${size}`;
  if (started === size && !fitsStep(launch, size)) {
    return `srun started ${step!.tasks} tasks, ${sees}. ${SRUN_ADVICE}, or set ${LIBRARY} to a ` +
      `library that suits the option. ${ALONE}`;
  }
  if (started === size && rank < size) return undefined;
  return `The launcher started ${started === size ? `at least ${rank + 1}` : started} ranks, ` +
    `${sees}. Set ${LIBRARY} to the library that belongs to this launcher. ${ALONE}`;
}
