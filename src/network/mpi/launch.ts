// Whether this process is one rank of a job, judged from what launchers put into the environment.

/** The two binary interfaces that MPI libraries have. */
export type Family = "MPICH" | "Open MPI";

/** What the launcher has said. */
export interface Launch {
  readonly family: Family;
  /** The number of ranks, if it has told. */
  readonly size?: number;
  /** The library that the user has chosen. */
  readonly library?: string;
  /** The descriptor through which the library talks to the launcher. */
  readonly channel?: string;
}

/** With the value "off", this variable keeps each process to itself. */
export const SWITCH = "SALTATORY_MPI";
/** This variable names the library's file. */
export const LIBRARY = "SALTATORY_MPI_LIBRARY";

/** A variable of the environment, if it can be read without asking for a permission. */
function setting(variable: string): string | undefined {
  if (globalThis.Deno === undefined) {
    return (globalThis as { process?: { env?: Record<string, string> } }).process?.env?.[variable];
  }
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" && Deno.env.get(variable) || undefined;
}

/** The job of several ranks that this process belongs to, if any. */
export function findLaunch(): Launch | undefined {
  const [openSize, size] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"].map(setting);
  const isMpich = !openSize && Boolean(size ?? setting("PMI_PORT"));
  if (!isMpich && !openSize && !setting("PMIX_RANK")) return undefined;
  if ((openSize ?? size) === "1" || setting(SWITCH) === "off") return undefined;
  return {
    family: isMpich ? "MPICH" : "Open MPI",
    size: Number(openSize ?? size) || undefined,
    library: setting(LIBRARY),
    channel: isMpich ? setting("PMI_FD") : undefined,
  };
}
