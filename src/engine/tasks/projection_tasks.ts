// The tasks of a projection, with what each reads and writes.

import type { ir } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import type { Assignment, OdeSystem, Send, SynapseProgram } from "../../equations/internal.ts";
import { eventAssignments, type Synapses } from "../state/synapses.ts";
import { archiveVariable, namedIn, ownUses, synapseUses, usesAt } from "./effects.ts";
import {
  pathwaysOf,
  ringsOfSink,
  ringsOfTerms,
  type SpikePathway,
  type StepPathway,
} from "./pathway.ts";
import type { Task } from "./task.ts";

/** What a synapse reads and writes that advances `system`, and then takes some steps. */
function namedBy(system: OdeSystem, steps: readonly (Assignment | Send)[]) {
  const read = steps.flatMap((step): ir.Expr[] =>
    "when" in step ? [step.value, step.when] : [step.increment ?? step.value]
  );
  const written = steps.flatMap((step) => "target" in step ? step.target : []);
  return {
    read: namedIn([...system.slopes, ...read]),
    written: namedIn([...system.states, ...written]),
  };
}

/** That for each kind of work of a model. */
const namedByWork = onceFor((program: SynapseProgram) => {
  const { system, eventDriven, onPre, onPost, dendritic } = program;
  return {
    advance: namedBy(system, []),
    onPre: namedBy(eventDriven, onPre),
    onPost: namedBy(eventDriven, onPost),
    send: namedBy(eventDriven, [...dendritic?.passage ?? [], ...eventAssignments(program)]),
  };
});

function effectsAt(synapses: Synapses, work: keyof ReturnType<typeof namedByWork>) {
  const { read, written } = namedByWork(synapses.program)[work];
  return {
    reads: { variables: usesAt(synapses, read) },
    writes: { variables: usesAt(synapses, written) },
  };
}

function arrivalTask(pathway: SpikePathway): Task {
  const { synapses, on, from, trigger, traffic } = pathway;
  const { reads, writes } = effectsAt(synapses, trigger);
  const events = from === "post" ? [] : traffic
    .map(({ delays }) => ({ subject: on, least: delays.min, most: delays.max }));
  const slot = from === "pre" && synapses.sendsToInput ? "input" : "arrival";
  return {
    domain: "rows",
    synapses,
    body: pathway,
    slot,
    reads: { variables: reads.variables, events },
    writes,
  };
}

function sendingTasks(pathway: SpikePathway): Task[] {
  const { synapses, synapses: { delays, sending }, on, body, sliceSteps = 0 } = pathway;
  const { modulator, factors } = sending;
  const { reads, writes } = effectsAt(synapses, "send");
  if (synapses.archive) {
    reads.variables.push(...ownUses(synapses.post.group, [archiveVariable(synapses.archive)]));
  }
  const rings = body.flatMap((step) =>
    "when" in step && step.sink ? ringsOfSink(synapses, step.sink) : []
  )
    .map((subject) => ({ subject, least: delays.min, most: delays.max }));
  const least = Math.min(sliceSteps, 1);
  const doses = modulator
    ? [{ subject: modulator.group.spikes, least, most: modulator.period }]
    : [];
  const passing: Task = {
    domain: "rows",
    synapses,
    body: pathway,
    slot: sliceSteps > 0 ? "input" : "sent",
    every: pathway.sliceSteps,
    reads: {
      ...reads,
      // A spike may wait for a slice or for the next run, but never for longer than its delay.
      events: [{ subject: on, least, most: delays.max }, ...doses],
      signals: factors && [{ subject: factors, least, most: sliceSteps }],
    },
    writes: { ...writes, rings },
  };
  if (modulator === undefined) return [passing];
  const when = { slot: "sent", every: modulator.period, offset: modulator.period - 1 } as const;
  const effects = { reads: { ...reads, events: doses }, writes };
  return [passing, {
    domain: "synapses",
    synapses,
    body: { kind: "catch up" },
    ...when,
    ...effects,
  }];
}

function feedTask(pathway: StepPathway): Task {
  const { synapses, synapses: { delays }, body: feed } = pathway;
  const work = { domain: "synapses", synapses, body: { kind: "feed", pathway } } as const;
  const signals = feed.signals && [{ subject: feed.signals, least: 0, most: 0 }];
  if (feed.kind === "terms") {
    const variables = synapseUses(synapses, feed.terms.map(({ value }) => value));
    const rings = ringsOfTerms(synapses, feed.terms)
      .map((subject) => ({ subject, least: 0, most: feed.travel?.longest ?? delays.max }));
    return {
      ...work,
      slot: "input",
      reads: { variables, signals },
      writes: { variables: [], rings },
    };
  }
  const rings = ringsOfSink(synapses, feed.sink)
    .map((subject) => ({ subject, least: delays.min, most: delays.max + feed.lag }));
  // Beside the step's spikes, so that any division of the work adds in the same order.
  return {
    ...work,
    slot: "sent",
    reads: { variables: [], signals },
    writes: { variables: [], rings },
  };
}

/** The tasks of a projection, but for its sums. */
export function projectionTasks(synapses: Synapses): Task[] {
  const { system } = synapses.program;
  const advance: Task[] = system.states.length === 0 ? [] : [{
    domain: "synapses",
    synapses,
    body: { kind: "advance" },
    slot: "synapses",
    ...effectsAt(synapses, "advance"),
  }];
  return advance.concat(
    pathwaysOf(synapses).flatMap((pathway) => {
      if (pathway.on === "step") return feedTask(pathway);
      return pathway.at === "send" ? sendingTasks(pathway) : arrivalTask(pathway);
    }),
  );
}
