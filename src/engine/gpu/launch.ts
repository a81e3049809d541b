import { BackendError, type ir } from "../../../kernels/mod.ts";
import type { Grid } from "../../../kernels/webgpu/internal.ts";
import type { StepTarget } from "../lowering/step_target.ts";

/** One of the threads of a launch, in one of its layers. */
export interface Invocation {
  readonly thread: ir.Expr;
  readonly layer: ir.Expr;
}

/** A shader of a task, and the threads that run it. */
export interface Launch extends Grid {
  /** Emits the work of one thread. */
  emit(target: StepTarget, invocation: Invocation): void;
}

/** The refusal of a part of a network, which `what` names. */
export function refusal(what: string, reason: string): BackendError {
  return new BackendError(`The webgpu backend cannot run ${what}: ${reason}. Use a CPU backend.`);
}
