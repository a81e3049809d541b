// The scripts of the pages. The npm build makes them beforehand, and replaces this module.

import { fileURLToPath } from "node:url";

/** The source of each script. */
export const PAGE_SCRIPTS = {
  explorer: "./explorer/main.ts",
  playground: "./playground/main.ts",
  "playground-worker": "./playground/worker.ts",
} as const;

/** A script with all that it imports, as one module for a browser. */
export async function pageScript(name: keyof typeof PAGE_SCRIPTS): Promise<string> {
  const [entry, cwd] = [PAGE_SCRIPTS[name], "../.."].map((path) =>
    fileURLToPath(new URL(path, import.meta.url))
  );
  const args = ["bundle", "--quiet", "--platform=browser", "--minify", entry];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd })
    .output();
  const decoder = new TextDecoder();
  if (success) return decoder.decode(stdout);
  throw new Error(`Cannot bundle the script ${name}: ${decoder.decode(stderr)}`);
}
