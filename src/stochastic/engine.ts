import { type BackendChoice, native } from "../../kernels/mod.ts";
import {
  availableCores,
  checkInteger,
  checkOptions,
  describeValue,
  immediateBackend,
  MAX_THREADS,
  requireAvailable,
  requireCpu,
  resolveBackend,
} from "../../kernels/internal.ts";
import { Workspace } from "./workspace.ts";

/** Options of {@link BitstreamEngine.create}. */
export interface EngineOptions {
  /** A CPU backend or its name. The default, "auto", is native code where that is allowed. */
  backend?: BackendChoice;
  /** The threads that share large encodings and products. The default, 0, is one for each core. */
  threads?: number;
}

/** The option that every bitstream function takes. */
export interface OnEngine {
  /** Where the work runs. By default on WebAssembly SIMD, on the calling thread. */
  engine?: BitstreamEngine;
}

/** What bitstream kernels run on. */
export interface SimdTier {
  /** The backend's name. */
  readonly backend: string;
  /** The instructions that it uses, in its own words. */
  readonly detail: string;
  /** The threads that share large pieces of work. */
  readonly threads: number;
}

const workspaces = new WeakMap<BitstreamEngine, Workspace>();
// Holds scratch memory and compiled code only: no result depends on what ran before.
let fallback: Workspace | undefined;

/** A backend with its memory. Every engine gives the same bits. */
export class BitstreamEngine {
  private constructor(workspace: Workspace) {
    workspaces.set(this, workspace);
  }

  /** Starts an engine, or says why the backend cannot run here. */
  static async create(options: EngineOptions = {}): Promise<BitstreamEngine> {
    checkOptions("BitstreamEngine", options, ["backend", "threads"]);
    const threads = checkInteger("threads", options.threads ?? 0, 0, MAX_THREADS) ||
      Math.min(availableCores(), MAX_THREADS);
    const choice = options.backend ?? "auto";
    const goesNative = choice === "auto" && (await native.probe()).available;
    const chosen = goesNative ? native : resolveBackend(choice, "f64");
    const backend = requireCpu(chosen, "does not run bitstream kernels");
    await requireAvailable(backend);
    const workspace = new Workspace(backend, threads);
    try {
      await workspace.startThreads();
    } catch (error) {
      workspace.dispose();
      throw error;
    }
    return new BitstreamEngine(workspace);
  }

  /** Gives back its memory and threads. */
  dispose(): void {
    workspaces.get(this)?.dispose();
    workspaces.delete(this);
  }

  /** Lets `using` dispose of it. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** The workspace of an engine, or the default one. */
export function workspaceOf(engine: BitstreamEngine | undefined): Workspace {
  if (engine === undefined) return fallback ??= new Workspace(immediateBackend(), 1);
  const workspace = workspaces.get(engine);
  if (workspace !== undefined) return workspace;
  if (engine instanceof BitstreamEngine) throw new Error("This engine has been disposed.");
  throw new TypeError(
    `engine must come from await BitstreamEngine.create(), found ${describeValue(engine)}.`,
  );
}

/** Reports what an engine runs on, or the default one. */
export async function simdTier(engine?: BitstreamEngine): Promise<SimdTier> {
  const { backend, threads } = workspaceOf(engine);
  const state = await backend.probe();
  const detail = state.available ? state.detail : state.reason;
  return { backend: backend.name, detail, threads };
}
