import type { Backend, BackendChoice, DispatchProfile, ir } from "../../../kernels/mod.ts";
import type { Verbosity } from "./messages.ts";

/** What a kernel is made with. Only the seed and the settings of relaxation may change later. */
export interface KernelSettings {
  readonly resolution: number;
  readonly backend: BackendChoice;
  readonly precision: ir.FloatType;
  readonly threads: number | "auto";
  readonly plugins?: readonly Backend[];
  readonly profile?: DispatchProfile;
  rng_seed: number;
  use_wfr: boolean;
  wfr_tol: number;
  wfr_max_iterations: number;
  wfr_comm_interval: number;
  wfr_interpolation_order: number;
  overwrite_files: boolean;
  data_path: string;
  data_prefix: string;
  print_time: boolean;
  verbosity: Verbosity;
}
