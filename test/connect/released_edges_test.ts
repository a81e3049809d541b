// Checkpoints rely on a seed giving the same wiring in every release.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { describe, it } from "#bdd";
import { countEdges, fillEdges } from "../../src/connect/internal.ts";
import * as connect from "../../src/connect/mod.ts";

const once = { duplicates: false, selfConnections: false };
const noSelf = { selfConnections: false };

/**
 * Sources, targets and a degree: few edges and many, short rows and long, 16-bit sides and wider.
 */
const SIZES = [
  [50, 50, 2],
  [30, 30, 20],
  [300, 700, 90],
  [2500, 2500, 1500],
  [20, 65_536, 10],
  [65_536, 20, 10],
  [40, 300_000, 30],
  [300_000, 40, 30],
];

const line = (size) => Array.from({ length: size }, (_, index) => [index]);

/** Each makes a rule of about that degree, or nothing if it does not suit the sizes. */
const RULES = {
  fixedIndegree: (_, targets, degree) => targets < 1e5 && connect.fixedIndegree(degree),
  "fixedIndegree without self": (_, targets, degree) =>
    targets < 1e5 && connect.fixedIndegree(degree, noSelf),
  "fixedIndegree, once": (_, targets, degree) =>
    targets < 1e5 && connect.fixedIndegree(degree, once),
  fixedOutdegree: (sources, _, degree) =>
    connect.fixedOutdegree(sources < 50 ? 40 * degree : degree),
  "fixedOutdegree, once": (sources, _, degree) =>
    sources < 1e5 && connect.fixedOutdegree(degree, once),
  fixedTotalNumber: (sources, targets, degree) =>
    connect.fixedTotalNumber(degree * Math.min(sources, targets)),
  "fixedTotalNumber, dense": (sources, targets) =>
    connect.fixedTotalNumber(Math.ceil(sources * targets / 20), noSelf),
  "fixedTotalNumber, once": (sources, targets, degree) =>
    connect.fixedTotalNumber(degree * Math.min(sources, targets), once),
  fixedProbability: (sources, targets, degree) =>
    connect.fixedProbability(degree / Math.max(sources, targets), noSelf),
  pairwisePoisson: (sources, targets, degree) =>
    connect.pairwisePoisson(degree / Math.max(sources, targets)),
  allToAll: (sources, targets) => sources * targets < 1e6 && connect.allToAll(noSelf),
  oneToOne: (sources, targets) => sources === targets && connect.oneToOne(),
  symmetricProbability: (sources, targets, degree) =>
    sources === targets && connect.symmetricProbability(degree / sources),
  withReverse: (sources, targets) =>
    sources === targets && connect.withReverse(connect.fixedIndegree(3)),
  smallWorld: (sources, targets) => sources === targets && connect.smallWorld(4, 0.3),
  ModularRandom: (sources, targets) =>
    sources === targets && new connect.ModularRandom(5, { intraProb: 0.3, interProb: 0.02 }),
  distanceDependent: (sources, targets) =>
    sources === targets && connect.distanceDependent(line(sources), "gaussian", 3),
};

/** Taken from release 0.1.0. */
const HASHES = {
  fixedIndegree: "9af420065af8e15e",
  "fixedIndegree without self": "af2900933001317f",
  "fixedIndegree, once": "98488876316102e4",
  fixedOutdegree: "2db9da49fffef94e",
  "fixedOutdegree, once": "d4769dc426f6b20b",
  fixedTotalNumber: "304f67c804a032f7",
  "fixedTotalNumber, dense": "b10249bcc823645b",
  "fixedTotalNumber, once": "e0c4b573f10ac423",
  fixedProbability: "8a269e130ffd2bae",
  pairwisePoisson: "2a3858ac6afd1afa",
  allToAll: "e87bf121c9d46bb0",
  oneToOne: "15c5814e165e2ff6",
  symmetricProbability: "55cdff28809d8a81",
  withReverse: "737bcd1d03792032",
  smallWorld: "cbca650642921331",
  ModularRandom: "58888b85ce701a5e",
  distanceDependent: "003772f0fbb16deb",
};

function hashOfEdges(make): string {
  const hash = createHash("sha256");
  for (const [sources, targets, degree] of SIZES) {
    const rule = make(sources, targets, degree);
    for (const targetRange of rule ? [undefined, { start: targets >> 2, end: targets >> 1 }] : []) {
      const wiring = { sources, targets, key: [0xdeadbeef, degree], selfOffset: 0, targetRange };
      const rowStarts = countEdges(rule, wiring);
      const edges = new (targets > 0x10000 ? Uint32Array : Uint16Array)(rowStarts[sources]);
      fillEdges(rule, wiring, rowStarts, edges);
      hash.update(rowStarts).update(edges);
    }
  }
  return hash.digest("hex").slice(0, 16);
}

describe("a seed gives the edges that it gave in the first release", () => {
  for (const [name, make] of Object.entries(RULES)) {
    it(`for ${name}`, () => assert.equal(hashOfEdges(make), HASHES[name]));
  }
});
