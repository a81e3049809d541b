import process from "node:process";

/** The peak of this process's resident memory. On Linux, `maxRSS` would count the parent's too. */
export function peakMebibytes(): number {
  if (Deno.build.os !== "linux") return process.resourceUsage().maxRSS / 1024;
  return Number(/^VmHWM:\s*(\d+)/m.exec(Deno.readTextFileSync("/proc/self/status"))![1]) / 1024;
}
