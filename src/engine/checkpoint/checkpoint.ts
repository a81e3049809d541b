// Saves all the state of a circuit, and restores it all or not at all.

import { checkOptions, onFirstRank } from "../../../kernels/internal.ts";
import {
  nameOf,
  type Path,
  type SizeLimit,
  type Source,
  writeAtomically,
} from "../../io/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import { CheckpointError, type Stateful } from "../state/stateful.ts";
import { onAllRanks } from "../state/substrate.ts";
import { describeTime } from "../state/time.ts";
import { archiveName, archiveState } from "./archives.ts";
import {
  type Checkpoint,
  checkpointBytes,
  encodeCheckpoint,
  type PartRead,
  type PartToWrite,
} from "./container.ts";
import { upgradeFormat1 } from "./format_1.ts";
import { STATELESS } from "./parts.ts";
import { withCheckpoint } from "./reading.ts";
import { abridged, mismatch, SavedPart } from "./saved_part.ts";
import { groupState, synapsesState } from "./stores.ts";

const ROOT = "the network";

/** The parts that a layer above the engine adds, by name. `kind` names that layer. */
export interface Extras {
  readonly kind: string;
  readonly parts?: Readonly<Record<string, Stateful>>;
}

/** The seed to go on with: the checkpoint's, if it began with one that this circuit has had. */
function seedAfter({ seeds, settings }: Circuit, saved?: PartRead): number {
  const seed = saved?.identity.seed as number;
  const first = saved?.values.get("first seed") ?? seed;
  const isOwn = seeds.has(first as number) && Number.isSafeInteger(seed) && seed >= 0;
  return isOwn ? seed : settings.seed;
}

function rootState(circuit: Circuit, kind: string, seed: number): Stateful {
  const { settings: { dt, precision }, groups, projections, drives, observers, probes } = circuit;
  const [firstSeed] = circuit.seeds;
  const inputs = drives.map(({ group, range, variable }) =>
    `${variable} of population ${groups.indexOf(group)}, ${range.start} to ${range.end}`
  );
  return {
    identity: () => ({
      kind,
      dt: describeTime(circuit, dt),
      seed,
      precision,
      "number of populations": groups.length,
      "number of projections": projections.length,
      "number of recorders": observers.length + probes.length,
      "list of inputs": inputs.join("; "),
    }),
    details: () => ({ "kinds of input": drives.map(({ kind }) => kind).join(", ") }),
    state: () => ({ step: circuit.step, surplus: circuit.surplus, "first seed": firstSeed }),
    stage(saved) {
      const surplus = saved.has("surplus") ? saved.number("surplus") : 0;
      if (!(surplus >= 0 && surplus < 1)) saved.refuse("damaged", 'has no sound "surplus"');
      return () => Object.assign(circuit, { step: saved.step, surplus }).reseed(seed);
    },
  };
}

function partsOf(
  circuit: Circuit,
  extras: Extras,
  seed = circuit.settings.seed,
): Map<string, Stateful> {
  const numbered = (noun: string, parts: (Stateful | undefined)[]) =>
    parts.filter((part) => part !== STATELESS).map((part, at): [string, Stateful] => {
      if (part !== undefined) return [`${noun} ${at}`, part];
      throw new TypeError(
        `A checkpoint cannot hold this network: ${noun} ${at} does not say what its state is.`,
      );
    });
  return new Map([
    [ROOT, rootState(circuit, extras.kind, seed)],
    ...numbered("population", circuit.groups.map(groupState)),
    ...numbered("projection", circuit.projections.map(synapsesState)),
    ...circuit.groups.flatMap((group, population) =>
      circuit.archives.filter((archive) => archive.group === group)
        .map((archive, at) => [archiveName(population, at), archiveState(archive)] as const)
    ),
    ...numbered("spike recorder", circuit.observers.map((each) => each.checkpoint?.())),
    ...numbered("state recorder", circuit.probes.map((each) => each.checkpoint?.())),
    ...Object.entries(extras.parts ?? {}),
  ]);
}

/** A check that nothing has run or been set since now, for work that lets other code run. */
function watch(circuit: Circuit, action: string): () => void {
  const progress = (): string => {
    const { step, revision, edits, restores, observers, settings } = circuit;
    return [step, revision, edits, restores, observers.length, settings.seed].join();
  };
  circuit.requireIdle(action);
  const before = progress();
  return () => {
    circuit.requireIdle(action);
    if (progress() !== before) {
      throw new Error(`Cannot ${action}: the network changed meanwhile. Await it first.`);
    }
  };
}

/** Writes a checkpoint to `path`, or without one gives its bytes. */
export async function saveCheckpoint(
  circuit: Circuit,
  extras: Extras,
  path?: Path,
): Promise<Uint8Array | undefined> {
  const requireUnchanged = watch(circuit, "save a checkpoint");
  const parts = new Map<string, PartToWrite>();
  for (const [name, part] of partsOf(circuit, extras)) {
    const values: PartToWrite["values"] = {};
    for (const [key, value] of Object.entries(part.state())) {
      if (value === undefined) continue;
      values[key] = typeof value !== "object"
        ? value
        : () => ArrayBuffer.isView(value) ? value : circuit.heap.view(value);
    }
    parts.set(name, { identity: { ...part.identity(), ...abridged(part.details?.()) }, values });
  }
  if (path === undefined) {
    const what = "A checkpoint that is not written to a file";
    return checkpointBytes(parts, (bytes) => circuit.heap.requireOfMachine(bytes, what));
  }
  await onFirstRank("write a checkpoint", () =>
    writeAtomically(
      path,
      (function* () {
        requireUnchanged();
        for (const piece of encodeCheckpoint(parts)) {
          yield piece;
          requireUnchanged();
        }
      })(),
    ));
}

async function restore(circuit: Circuit, extras: Extras, checkpoint: Checkpoint): Promise<void> {
  const requireUnchanged = watch(circuit, "restore a checkpoint");
  const { parts: found, format } = checkpoint;
  if (format === 1) upgradeFormat1(found, circuit, extras.kind);
  const parts = partsOf(circuit, extras, seedAfter(circuit, found.get(ROOT)));
  let step: number | undefined;
  const pairs = [...parts].map(([name, part]) => {
    if (!found.has(name)) throw mismatch(`it has no ${name}`);
    const saved = new SavedPart(name, found.get(name)!, step);
    saved.requireIdentity(part);
    step = saved.step;
    return { part, saved };
  });
  const spare = [...found.keys()].find((name) => !parts.has(name));
  if (spare !== undefined) throw mismatch(`it has a ${spare}, and the network has none`);
  for (const { part, saved } of pairs) if (part.verify) await part.verify(saved);
  requireUnchanged();
  let changes: (() => void)[];
  try {
    const stage = () => pairs.map(({ part, saved }) => part.stage(saved));
    changes = onAllRanks(circuit, "restore a checkpoint", stage);
  } catch (error) {
    for (const { saved } of pairs) saved.abandon();
    throw error;
  }
  // The arrays of a large file are read only now, and a disk may fail.
  circuit.isHalfRestored = true;
  for (const change of changes) change();
  circuit.isHalfRestored = false;
  circuit.restores++;
}

/** Takes the circuit to the state in a checkpoint. If that is refused, the circuit is as it was. */
export async function restoreCheckpoint(
  circuit: Circuit,
  extras: Extras,
  source: Source,
  options: SizeLimit = {},
): Promise<void> {
  checkOptions("restore", options, ["maxBytes"]);
  circuit.requireIdle("restore a checkpoint");
  try {
    await withCheckpoint(source, options, circuit.heap, (found) => restore(circuit, extras, found));
  } catch (error) {
    if (error instanceof CheckpointError && nameOf(source)) {
      error.message = `${nameOf(source)}: ${error.message}`;
    }
    throw error;
  }
}
