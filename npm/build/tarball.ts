import { execFileSync } from "node:child_process";
import { cp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import type { Description } from "./description.ts";

/** Packs the built files into `dist`, and gives the tarball's path. */
export async function writeTarball(
  { root, manifest, entries }: Description,
  scratch: string,
  dist: string,
): Promise<string> {
  // Packing in the project itself would run `prepare`, which is this build.
  const cwd = join(scratch, "tarball");
  for (const name of [...manifest.files, "README.md", "LICENSE"]) {
    await cp(join(root, name), join(cwd, name), { recursive: true });
  }
  // package.json needs a pattern to serve an install from git. A tarball can name each export.
  const exports = Object.fromEntries(entries.map(({ subpath, name }) => [subpath, {
    types: `./npm/lib/exports/${name}.d.ts`,
    default: `./npm/lib/exports/${name}.js`,
  }]));
  const packed = {
    ...manifest,
    exports: { ...exports, "./package.json": "./package.json" },
    scripts: undefined,
  };
  await writeFile(join(cwd, "package.json"), `${JSON.stringify(packed, null, 2)}\n`);
  const options = ["--json=false", "--silent", "--pack-destination", dist];
  execFileSync("npm", ["pack", ...options], { cwd, shell: process.platform === "win32" });
  return join(dist, `${manifest.name}-${manifest.version}.tgz`);
}
