// The scripts of the pages, made beforehand because Node cannot make them.

import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Plugin } from "esbuild";
import { PAGE_SCRIPTS, pageScript } from "../../scripts/pages/scripts.ts";

/** What stands for scripts/pages/scripts.ts in the package. It lies in one of the chunks. */
const READER = `import { readFile } from "node:fs/promises";
  export const pageScript = (name) =>
    readFile(new URL("../pages/" + name + ".js", import.meta.url), "utf8");`;

/** Makes the package read its pages' scripts from files. */
export const prebuiltPages: Plugin = {
  name: "prebuilt pages",
  setup: (build) =>
    build.onLoad({ filter: /scripts[\\/]pages[\\/]scripts\.js$/ }, () => ({ contents: READER })),
};

/** Writes those files into `lib`. */
export async function writePages(lib: string): Promise<void> {
  await mkdir(join(lib, "pages"));
  for (const name of Object.keys(PAGE_SCRIPTS) as (keyof typeof PAGE_SCRIPTS)[]) {
    await writeFile(join(lib, "pages", `${name}.js`), await pageScript(name));
  }
}
