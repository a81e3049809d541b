// What the package is: package.json describes it, and deno.json lists its exports.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { VERSION } from "../../kernels/version.ts";

/** The parts of package.json that the build reads. */
export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly dependencies: Readonly<Record<string, string>>;
  readonly peerDependencies: Readonly<Record<string, string>>;
}

/** One export: its subpath, the name of its files in the package, and its source. */
export interface Entry {
  readonly subpath: string;
  readonly name: string;
  readonly source: string;
}

/** Everything that a route needs to know. */
export interface Description {
  readonly root: string;
  readonly manifest: Manifest;
  readonly config: { exports: Record<string, string>; imports: Record<string, string> };
  readonly entries: readonly Entry[];
}

/** The source of the `saltatory` command. */
export const COMMAND = "./scripts/cli.ts";

/** Reads both files, and refuses them if they disagree. */
export async function readDescription(root: string): Promise<Description> {
  const [manifest, config] = await Promise.all(
    ["package.json", "deno.json"].map(async (name) =>
      JSON.parse(await readFile(join(root, name), "utf8"))
    ),
  );
  if (manifest.version !== VERSION || config.version !== VERSION) {
    throw new Error(`package.json, deno.json and kernels/version.ts differ in their version.`);
  }
  for (const [name, range] of Object.entries(manifest.dependencies)) {
    if (config.imports[name] === `npm:${name}@${range}`) continue;
    throw new Error(
      `package.json has ${name} ${range}, but deno.json has ${config.imports[name]}.`,
    );
  }
  const entries = Object.entries<string>(config.exports).map(([subpath, source]) => ({
    subpath,
    name: subpath === "." ? "index" : subpath.slice("./".length),
    source,
  }));
  return { root, manifest, config, entries };
}
