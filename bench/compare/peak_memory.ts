// Preloaded into the product's process, to report its peak memory as the peers report theirs.

import { isMainThread } from "node:worker_threads";
import { peakMebibytes } from "./resident_memory.ts";

if (isMainThread) {
  addEventListener("unload", () => console.log(JSON.stringify({ memory_mib: peakMebibytes() })));
}
