// Which backend and variant multiply a matrix by spikes, and why.

import { type Backend, BackendError } from "./backend.ts";
import { checkChoice, checkInteger, describeValue } from "./checks.ts";
import { type BackendChoice, immediateBackend, resolveBackend } from "./dispatch.ts";
import { type EventWork, type Variant, visitedConnections } from "./event_contract.ts";
import { productType } from "./ops/sparse/rows.ts";
import {
  type AdapterDescription,
  adapterName,
  checkAdapter,
  checkProfile,
  type DispatchProfile,
} from "./profile.ts";
import { MAX_THREADS } from "./threads/team.ts";
import { chooseVariant } from "./variant.ts";
import { describeAdapter, webgpu } from "./webgpu/backend.ts";

/**
 * Without a profile, a product goes to a hardware GPU from this many visited connections on. A CPU
 * needs milliseconds for them, which is more than a round trip to the GPU takes.
 */
export const DEFAULT_GPU_FROM = 10_000_000;

/** How a product is dispatched. */
export interface DispatchOptions {
  /** A backend or its name. The default is "auto". */
  readonly backend?: BackendChoice;
  /** The GPU shader. The default is "auto". A CPU backend has one kernel for both. */
  readonly variant?: Variant | "auto";
  /** The CPU threads. The default, "auto", is as many as pay. The bits do not depend on it. */
  readonly threads?: number | "auto";
  /** Crossovers from `calibrate`, in place of the built-in ones. */
  readonly profile?: DispatchProfile;
  /** Decides as if this were the machine's adapter. */
  readonly adapter?: AdapterDescription;
  /** Backends that "auto" asks first, in order, whether they claim the work. */
  readonly plugins?: readonly Backend[];
}

/** The names of {@link DispatchOptions}. */
export const DISPATCH_OPTIONS = ["backend", "variant", "threads", "profile", "adapter", "plugins"];

/** What dispatch chose. */
export interface Decision {
  readonly backend: Backend;
  readonly variant: Variant;
  readonly reason: string;
  readonly variantReason: string;
}

/** Refuses bad values among the options, before anything is computed. */
export function checkDispatch(options: DispatchOptions): void {
  const { variant, threads = "auto", profile, adapter, plugins } = options;
  if (threads !== "auto") checkInteger("threads", threads, 1, MAX_THREADS);
  if (variant !== undefined) checkChoice("variant", variant, ["auto", "tpr", "wpr"]);
  if (profile !== undefined) checkProfile(profile);
  if (adapter !== undefined) checkAdapter(adapter);
  if (plugins === undefined) return;
  for (const plugin of Array.isArray(plugins) ? plugins : [undefined]) {
    if (typeof plugin?.events?.load === "function" && typeof plugin.probe === "function") continue;
    throw new TypeError(
      "plugins must be an array of backends with probe() and events.load(), found " +
        `${describeValue(plugin ?? plugins)}.`,
    );
  }
}

function decision(
  backend: Backend,
  reason: string,
  work: EventWork,
  { variant = "auto", profile }: DispatchOptions,
): Decision {
  const chosen = variant === "auto"
    ? chooseVariant(work, profile)
    : { variant, reason: "it was asked for" };
  return { backend, reason, variant: chosen.variant, variantReason: chosen.reason };
}

function named(choice: BackendChoice, work: EventWork, options: DispatchOptions): Decision {
  if (choice === "webgpu" && work.dtype === "f64") {
    throw new BackendError(
      'The webgpu backend has no f64, and the weights are f64. Pass dtype: "f32" to round them.',
    );
  }
  const backend = resolveBackend(choice, productType(work.dtype));
  const refusal = backend.events || backend.compile
    ? backend.events?.refuses?.(work)
    : "it has neither events nor compile";
  if (refusal === undefined) return decision(backend, "it was asked for", work, options);
  throw new BackendError(`The ${backend.name} backend cannot do this product: ${refusal}.`);
}

/** Why the GPU is out of the question without a look at the adapter, if it is. */
function reasonForCpu(work: EventWork, profile?: DispatchProfile): string | undefined {
  if (work.dtype === "f64") return "a GPU has no f64";
  const from = profile ? profile[work.transpose ? "scatter" : "gather"].gpuFrom : DEFAULT_GPU_FROM;
  if (from === null) return "the profile found the GPU faster nowhere";
  const visited = Math.round(visitedConnections(work));
  if (visited >= from) return undefined;
  return `${visited} connections are visited, and the GPU pays from ${from}`;
}

function* claimants(work: EventWork, { plugins = [] }: DispatchOptions) {
  for (const plugin of plugins) {
    if (!plugin.precisions.includes(productType(work.dtype))) continue;
    if (plugin.events!.refuses?.(work) !== undefined) continue;
    const claim = plugin.events!.claims?.(work);
    if (claim !== undefined) yield { plugin, claim };
  }
}

/** The decision, if it can be made without waiting for an adapter or a plugin's probe. */
export function decideAtOnce(work: EventWork, options: DispatchOptions): Decision | undefined {
  const { backend = "auto" } = options;
  if (backend !== "auto") return named(backend, work, options);
  if (!claimants(work, options).next().done) return undefined;
  const reason = reasonForCpu(work, options.profile);
  return reason === undefined ? undefined : decision(immediateBackend(), reason, work, options);
}

/** The decision for a caller that cannot wait: "auto" then means the CPU. */
export function decideSynchronously(work: EventWork, options: DispatchOptions): Decision {
  const { backend = "auto" } = options;
  if (backend !== "auto") return named(backend, work, options);
  return decision(immediateBackend(), "the call is synchronous", work, options);
}

/** The decision. "auto" never picks a software adapter, and never lowers the precision. */
export async function decide(work: EventWork, options: DispatchOptions): Promise<Decision> {
  const known = decideAtOnce(work, options);
  if (known !== undefined) return known;
  for (const { plugin, claim } of claimants(work, options)) {
    if ((await plugin.probe()).available) return decision(plugin, claim, work, options);
  }
  const onCpu = (reason: string) => decision(immediateBackend(), reason, work, options);
  const { profile } = options;
  const reason = reasonForCpu(work, profile);
  if (reason !== undefined) return onCpu(reason);
  const adapter = options.adapter ?? await describeAdapter();
  if (adapter === undefined) return onCpu("there is no GPU adapter");
  const name = adapterName(adapter);
  if (adapter.software) return onCpu(`the GPU adapter, ${name}, is software`);
  if (profile !== undefined && adapterName(profile.adapter) !== name) {
    const plain = await decide(work, { ...options, profile: undefined });
    const note = `the profile is ignored, since it is of ${adapterName(profile.adapter)}`;
    return { ...plain, reason: `${plain.reason}; ${note}` };
  }
  const visited = Math.round(visitedConnections(work));
  return decision(webgpu, `${visited} connections are enough to pay on ${name}`, work, options);
}
