// Builds the npm package: its files into npm/lib, and its tarball into npm/dist.

import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "./bundle.ts";
import { writeDeclarations } from "./declarations.ts";
import { readDescription } from "./description.ts";
import { writePages } from "./pages.ts";
import { writeTarball } from "./tarball.ts";
import { transpile } from "./transpile.ts";

const root = join(import.meta.dirname!, "../..");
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
