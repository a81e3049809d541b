// Joins the modules into a few shared chunks. Node takes half a millisecond for each file it loads.

import { chmod, mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import * as esbuild from "esbuild";
import { COMMAND, type Description, type Manifest } from "./description.ts";
import { prebuiltPages } from "./pages.ts";

const SHEBANG = "#!/usr/bin/env node\n";

/** Refuses an import that would fail for users. */
function checkImports({ dependencies, peerDependencies }: Manifest, built: esbuild.Metafile): void {
  const imports = Object.values(built.outputs).flatMap(({ imports }) => imports);
  for (const { path, external } of imports) {
    const name = /^(@[^/]+\/)?[^/]+/.exec(path)![0];
    if (!external || path.startsWith("node:")) continue;
    if (name in dependencies || name in peerDependencies) continue;
    throw new Error(`The package imports ${name}. Add it to the dependencies in package.json.`);
  }
}

/**
 * A bundler for the browser must leave alone the modules of Node, which a page never reaches.
 * webpack and Vite are told by a comment, and esbuild by a `catch`.
 */
function hideNodeModules(code: string): string {
  return code.replace(
    /\bimport\(("node:[\w/]+")\)/g,
    "import(/* webpackIgnore: true */ /* @vite-ignore */ $1).catch((error) => { throw error; })",
  );
}

/** Writes the exports and the command into `lib`, from the modules in `folder`. */
export async function bundle(description: Description, folder: string, lib: string): Promise<void> {
  const { entries, config, manifest } = description;
  const moduleOf = (source: string): string => join(folder, source.replace(/\.ts$/, ".js"));
  const mappedImports: esbuild.Plugin = {
    name: "mapped imports",
    setup: (build) =>
      build.onResolve(
        { filter: /^(#|saltatory\b)/ },
        ({ path }) => ({ path: moduleOf(config.imports[path]) }),
      ),
  };
  try {
    const { metafile, outputFiles } = await esbuild.build({
      absWorkingDir: folder,
      entryPoints: [
        ...entries.map(({ name, source }) => ({ in: moduleOf(source), out: `exports/${name}` })),
        { in: moduleOf(COMMAND), out: "cli" },
      ],
      outdir: lib,
      chunkNames: "chunks/[name]-[hash]",
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "neutral",
      target: "node20.10",
      packages: "external",
      // Messages name the classes of values.
      keepNames: true,
      charset: "utf8",
      plugins: [mappedImports, prebuiltPages],
      metafile: true,
      write: false,
    });
    checkImports(manifest, metafile);
    for (const { path, text } of outputFiles) {
      const isCommand = path === join(lib, "cli.js");
      await mkdir(dirname(path), { recursive: true });
      await writeFile(
        path,
        (isCommand && !text.startsWith("#!") ? SHEBANG : "") + hideNodeModules(text),
      );
      if (isCommand) await chmod(path, 0o755);
    }
  } finally {
    await esbuild.stop();
  }
}
