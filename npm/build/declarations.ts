import { cp, writeFile } from "node:fs/promises";
import { extname, join } from "node:path";
import type { Description } from "./description.ts";

/** The API speaks of `Symbol.asyncDispose`, `WebAssembly`, `AbortSignal` and `Blob`. */
const LIBRARIES = ["es2023", "esnext.disposable", "dom"];

/** Copies the declarations of `folder` into `lib`, and gives each export one that leads to them. */
export async function writeDeclarations(
  { entries }: Description,
  folder: string,
  lib: string,
): Promise<void> {
  await cp(folder, join(lib, "types"), {
    recursive: true,
    filter: (path) => path === folder || extname(path) === "" || path.endsWith(".d.ts"),
  });
  for (const { name, source } of entries) {
    const lines = [
      ...LIBRARIES.map((library) => `/// <reference lib="${library}" />`),
      `export * from "../types/${source.slice("./".length).replace(/\.ts$/, ".js")}";`,
    ];
    await writeFile(join(lib, "exports", `${name}.d.ts`), `${lines.join("\n")}\n`);
  }
}
