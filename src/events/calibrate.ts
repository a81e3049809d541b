import type { DispatchProfile } from "../../kernels/profile.ts";
import type { CalibrateOptions } from "../../kernels/webgpu/calibration.ts";

/**
 * Measures on this machine where WPR overtakes TPR, and where the GPU overtakes the CPU. It takes
 * some seconds. The profile is plain data: save it as JSON, and pass it back as `profile`.
 */
export async function calibrate(options: CalibrateOptions = {}): Promise<DispatchProfile> {
  const { measureProfile } = await import("../../kernels/webgpu/calibration.ts");
  return await measureProfile(options);
}
