// The two routes from TypeScript for Deno to a tree of JavaScript modules with declarations.

import { execFileSync } from "node:child_process";
import { cp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { COMMAND, type Description } from "./description.ts";

/** A folder that mirrors the project, and the route that made it. */
export interface Transpiled {
  readonly route: "dnt" | "deno pack";
  readonly folder: string;
}

/** Not a literal in the import, so that nothing but this build needs JSR. */
const DNT = "jsr:@deno/dnt@^0.43.2";
const SOURCES = ["mod.ts", "kernels", "src", "scripts", "deno.lock"];

async function withDnt({ root, manifest, entries }: Description, scratch: string): Promise<string> {
  const { build } = await import(DNT);
  const outDir = join(scratch, "dnt");
  await build({
    cwd: root,
    outDir,
    entryPoints: [
      ...entries.map(({ subpath, source }) => ({ name: subpath, path: source })),
      { kind: "bin", name: manifest.name, path: COMMAND },
    ],
    configFile: join(root, "deno.jsr.json"),
    package: { ...manifest, scripts: {} },
    // The source asks for `Deno` only where it is there, and needs nothing that Node 20 lacks.
    shims: {},
    polyfills: false,
    scriptModule: false,
    declaration: "inline",
    declarationMap: false,
    typeCheck: false,
    test: false,
    compilerOptions: { target: "ES2022", lib: ["ESNext", "DOM"] },
  });
  return join(outDir, "esm");
}

async function withPack({ root, config }: Description, scratch: string): Promise<string> {
  // `deno pack` takes only what is exported, so it gets a copy that exports the command too.
  const cwd = join(scratch, "sources");
  for (const name of SOURCES) {
    await cp(join(root, name), join(cwd, name), { recursive: true });
  }
  const exports = { ...config.exports, "./cli": COMMAND };
  await writeFile(join(cwd, "deno.json"), JSON.stringify({ ...config, exports, publish: {} }));
  const options = ["--allow-dirty", "--no-source-maps", "--output", "packed.tgz"];
  execFileSync(Deno.execPath(), ["pack", ...options], { cwd, stdio: "pipe" });
  execFileSync("tar", ["-xzf", "packed.tgz"], { cwd });
  return join(cwd, "package");
}

/** Transpiles with dnt where that works, and otherwise with `deno pack`. */
export async function transpile(description: Description, scratch: string): Promise<Transpiled> {
  try {
    return { route: "dnt", folder: await withDnt(description, scratch) };
  } catch (error) {
    console.error(`Taking the offline route: ${(error as Error).message.split("\n")[0]}`);
    return { route: "deno pack", folder: await withPack(description, scratch) };
  }
}
