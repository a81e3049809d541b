import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Crowding } from "../../src/engine/cpu/crowding.ts";

/** The part of 500 batches of 20 ms that run alone, where a step then takes 1 ms. */
function partAlone(crowding: Crowding, teamMilliseconds: number, sleeps: boolean): number {
  let count = 0;
  for (let batch = 0; batch < 500; batch++) {
    const { alone } = crowding;
    count += Number(alone);
    crowding.note(20 / (alone ? 1 : teamMilliseconds), 20, sleeps && !alone);
  }
  return count / 500;
}

describe("a network on a crowded machine", () => {
  it("never leaves threads that do not wait", () => {
    assert.equal(partAlone(new Crowding(), 0.5, false), 0);
  });

  it("keeps threads that wait but are faster all the same", () => {
    assert.ok(partAlone(new Crowding(), 0.7, true) < 0.03);
  });

  it("runs on one thread while that is faster, and returns to the team afterwards", () => {
    const crowding = new Crowding();
    assert.ok(partAlone(crowding, 5, true) > 0.95);
    assert.ok(partAlone(crowding, 0.5, false) <= 0.2);
    assert.equal(partAlone(crowding, 0.5, false), 0);
  });
});
