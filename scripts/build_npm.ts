// Builds the npm package: its files into npm/lib, and its tarball into npm/dist.

import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "../npm/build/bundle.ts";
import { writeDeclarations } from "../npm/build/declarations.ts";
import { readDescription } from "../npm/build/description.ts";
import { writePages } from "../npm/build/pages.ts";
import { writeTarball } from "../npm/build/tarball.ts";
import { transpile } from "../npm/build/transpile.ts";

const root = join(import.meta.dirname!, "..");
const [lib, dist] = [join(root, "npm/lib"), join(root, "npm/dist")];
const description = await readDescription(root);
const scratch = await mkdtemp(join(tmpdir(), "saltatory-npm-"));
try {
  const { route, folder } = await transpile(description, scratch);
  for (const output of [lib, dist]) {
    await rm(output, { recursive: true, force: true });
    await mkdir(output, { recursive: true });
  }
  await bundle(description, folder, lib);
  await writePages(lib);
  await writeDeclarations(description, folder, lib);
  // npm takes what a `prepare` script prints to standard output for its own.
  console.error(`Built ${await writeTarball(description, scratch, dist)} with ${route}.`);
} finally {
  await rm(scratch, { recursive: true, force: true });
}
