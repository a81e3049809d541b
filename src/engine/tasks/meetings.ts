// When threads must meet and ranks must trade, worked out from what the tasks read and write.

import type { Store } from "../state/store.ts";
import { changedBy, namesByStore } from "./effects.ts";
import { isBefore, subjectOf, type Task, type Use } from "./task.ts";

/** The longest that threads go without meeting, which is also how late they notice a fault. */
const MAX_INTERVAL = 64;

/** What must happen before a task. */
export interface Meeting {
  /** Whether the threads must wait for each other. */
  readonly waits: boolean;
  /** The variables that a rank must fetch from the others. */
  readonly fetches: ReadonlyMap<Store, ReadonlySet<string>>;
}

function isAmong(names: ReadonlyMap<Store, ReadonlySet<string>>): (use: Use) => boolean {
  return ({ store, name }) => names.get(store)?.has(name) ?? false;
}

const isForeign = (use: Use): boolean => use.isForeign;

/** Why the tasks must run on one thread, if they must: no meeting helps within a task. */
export function singleThreadReason(tasks: readonly Task[]): string | undefined {
  for (const task of tasks) {
    const { reads, writes } = task;
    if (writes.variables.some(isForeign)) {
      return `${subjectOf(task)} writes variables of its sources`;
    }
    if (reads.variables.filter(isForeign).some(isAmong(namesByStore(writes.variables)))) {
      return `${subjectOf(task)} reads from its sources what it writes to its targets`;
    }
  }
}

/** Whether some tasks read or write a variable that others write. */
function touches(tasks: readonly Task[], writers: readonly Task[]): boolean {
  const isWritten = isAmong(changedBy(writers));
  return tasks.some(({ reads, writes }) =>
    [...reads.variables, ...writes.variables].some(isWritten)
  );
}

/** How many steps may pass between two trades of events, which is when the slot "sent" runs. */
export function tradeInterval(tasks: readonly Task[]): number {
  const sent = tasks.filter(({ slot }) => slot === "sent");
  const others = tasks.filter(({ slot }) => slot !== "sent");
  // That slot may be put off only while no other task could tell.
  if (touches(others, sent) || touches(sent, others)) return 1;
  const limits = [
    ...sent.flatMap(({ writes }) => writes.rings ?? []).map(({ least }) => least),
    ...others.flatMap(({ slot, reads: { events = [] } }) =>
      events.map(({ least }) => least + Number(isBefore("sent", slot)))
    ),
  ];
  return limits.reduce((least, limit) => Math.min(least, limit), MAX_INTERVAL);
}

/** What has happened to the shared variables since the last meeting or fetch. */
type Pending = Record<"written" | "borrowed" | "unfetched", Set<Use>>;

/** One object for each variable that one thread writes and another reads. */
function sharedVariables(tasks: readonly Task[]): (uses: readonly Use[]) => Use[] {
  const shared = new Map<Store, Map<string, Use>>();
  const changes = isAmong(changedBy(tasks));
  for (
    const use of tasks.flatMap(({ reads }) => reads.variables).filter(isForeign).filter(changes)
  ) {
    shared.set(use.store, (shared.get(use.store) ?? new Map()).set(use.name, use));
  }
  return (uses) => uses.flatMap(({ store, name }) => shared.get(store)?.get(name) ?? []);
}

/** The meeting before each task. With `hasRanks`, a fetch is a meeting too. */
export function meetingsOf(tasks: readonly Task[], hasRanks: boolean): Meeting[] {
  const shared = sharedVariables(tasks);
  function meetingBefore(task: Task, { written, borrowed, unfetched }: Pending): Meeting {
    const [reads, writes] = [
      shared(task.reads.variables.filter(isForeign)),
      shared(task.writes.variables),
    ];
    const fetched = hasRanks ? reads.filter((use) => unfetched.delete(use)) : [];
    const waits = fetched.length > 0 || reads.some((use) => written.has(use)) ||
      writes.some((use) => borrowed.has(use));
    if (waits) [written, borrowed].forEach((pending) => pending.clear());
    for (const use of reads) borrowed.add(use);
    for (const use of writes) [written, unfetched].forEach((pending) => pending.add(use));
    return { waits, fetches: namesByStore(fetched) };
  }
  // A step begins with what the one before has left, so go round until that brings nothing new.
  const atStart: Pending = { written: new Set(), borrowed: new Set(), unfetched: new Set() };
  const kinds = Object.keys(atStart) as (keyof Pending)[];
  while (true) {
    const pending = Object.fromEntries(
      kinds.map((kind) => [kind, new Set(atStart[kind])]),
    ) as Pending;
    const meetings = tasks.map((task) => meetingBefore(task, pending));
    const news = kinds.flatMap((kind) =>
      [...pending[kind]].filter((use) => !atStart[kind].has(use) && atStart[kind].add(use))
    );
    if (news.length === 0) return meetings;
  }
}
