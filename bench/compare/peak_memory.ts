// Preloaded into the product's process, to report its peak memory as the peers report theirs.

import process from "node:process";
import { isMainThread } from "node:worker_threads";

function peakKibibytes(): number {
  if (Deno.build.os !== "linux") return process.resourceUsage().maxRSS;
  return Number(/^VmHWM:\s*(\d+)/m.exec(Deno.readTextFileSync("/proc/self/status"))![1]);
}

if (isMainThread) {
  addEventListener("unload", () => {
    console.log(JSON.stringify({ memory_mib: peakKibibytes() / 1024 }));
  });
}
