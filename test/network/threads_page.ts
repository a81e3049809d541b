// Runs in a page, and posts to its server how networks fare there with and without threads.

import { buildCoba } from "../../scripts/workloads/coba.ts";
import { outcome } from "./placement_networks.ts";

const results = [];
for (const threads of [1, 2, "auto"] as const) {
  const found = outcome((net) => buildCoba(net, { scale: 6, outdegree: 10 }), { threads });
  results.push(await found.catch((error) => ({ error: error.message })));
}
await fetch("results", { method: "POST", body: JSON.stringify(results) });
