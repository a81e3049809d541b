import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { meetingsOf, singleThreadReason, tradeInterval } from "../../src/engine/tasks/meetings.ts";

const store = { label: "the cells" };
/** "v" is a variable of the thread's own neurons, and "v_pre" one of anybody's. */
const uses = (names = "") =>
  names.split(" ").filter(Boolean)
    .map((name) => ({ store, name: name.replace("_pre", ""), isForeign: name.endsWith("_pre") }));
const task = ({ reads, writes, slot = "input", events, rings }) => ({
  domain: "rows",
  synapses: store,
  slot,
  reads: { variables: uses(reads), events },
  writes: { variables: uses(writes), rings },
});
const waits = (...tasks) =>
  meetingsOf(tasks.map(task), false).map((meeting) => Number(meeting.waits));

describe("threads meet", () => {
  it("never, while each touches only its own, or what nobody writes", () => {
    assert.deepEqual(waits({ reads: "v x_pre", writes: "g" }, { reads: "g", writes: "v" }), [0, 0]);
  });

  it("before a foreign read of what was written, also in the step before", () => {
    assert.deepEqual(waits({ reads: "v_pre" }, { writes: "g" }, { writes: "v" }), [1, 0, 1]);
    assert.deepEqual(waits({ writes: "v" }, { writes: "g" }, { reads: "v_pre" }), [1, 0, 1]);
  });

  it("once for several readers", () => {
    const readers = [{ reads: "v_pre" }, { reads: "u_pre" }, { reads: "v_pre", writes: "I" }];
    assert.deepEqual(waits(...readers, { writes: "v u" }), [1, 0, 0, 1]);
  });
});

describe("ranks fetch", () => {
  it("each variable once after it was written", () => {
    const tasks = [{ reads: "v_pre x_pre" }, { reads: "v_pre u_pre" }, { writes: "v u" }, {
      reads: "u_pre",
    }];
    const fetched = meetingsOf(tasks.map(task), true).map((
      { fetches },
    ) => [...fetches.get(store) ?? []]);
    assert.deepEqual(fetched, [["v"], [], [], ["u"]]);
  });
});

describe("events are traded", () => {
  const interval = (...tasks) => tradeInterval(tasks.map(task));
  const reach = (least) => [{ least, most: 100 }];

  it("before the first task that needs them", () => {
    assert.equal(interval({ slot: "arrival", events: reach(15) }), 16);
    assert.equal(
      interval({ slot: "arrival", events: reach(15) }, { slot: "input", events: reach(7) }),
      7,
    );
    assert.equal(interval({ slot: "sent", events: reach(0), rings: reach(15) }), 15);
  });

  it("in every step, if another task reads what they change", () => {
    const late = { slot: "sent", reads: "w", writes: "w", rings: reach(15) };
    assert.deepEqual([interval(late), interval(late, { slot: "start", reads: "w" })], [15, 1]);
  });

  it("in every step, if their work reads what another task changes", () => {
    const late = { slot: "sent", reads: "v", rings: reach(15) };
    assert.equal(interval(late, { slot: "neurons", writes: "u" }), 15);
    assert.equal(interval(late, { slot: "neurons", writes: "v" }), 1);
  });
});

describe("one thread is needed", () => {
  it("only where a single task is in its own way", () => {
    const reason = (...tasks) => singleThreadReason(tasks.map(task));
    assert.match(reason({ writes: "v_pre" }), /the cells writes variables of its sources/);
    assert.match(reason({ reads: "v_pre", writes: "v" }), /reads from its sources what it writes/);
    assert.equal(reason({ reads: "v_pre" }, { writes: "v" }), undefined);
  });
});
