/** One run from time 0. */
export interface Measurement {
  readonly version: string;
  readonly backend: string;
  readonly threads: number;
  readonly synapses?: number;
  /** From the model's description to the first step, compiling included. */
  readonly build_s?: number;
  readonly run_s: number;
  readonly rate_hz?: number;
  readonly mean_weight?: number;
  /** The peak of the process's resident memory. */
  readonly memory_mib?: number;
  /** The size of a recording's samples. */
  readonly data_mib?: number;
  /** What the peak grew by while those were recorded. */
  readonly recording_mib?: number;
  /** What it had grown by once they were read too. */
  readonly reading_mib?: number;
  readonly spikes_sha256?: string;
}
