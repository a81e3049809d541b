import { checkInteger } from "../../kernels/internal.ts";
import { numberFlag, parseArguments, UsageError } from "../arguments.ts";
import { explorerPage } from "../pages/explorer/markup.ts";
import { Session } from "../pages/explorer/session.ts";
import { pageScript } from "../pages/scripts.ts";
import { type PageServer, servePages } from "../pages/serve.ts";
import { type NamedFile, readFiles, writeResult } from "../sweep/files.ts";

/** Serves the explorer, with these files open. */
export async function serveExplorer(
  files: readonly NamedFile[],
  port: number,
): Promise<PageServer> {
  return await servePages(
    new Map([
      ["/", { type: "text/html", body: explorerPage(files) }],
      ["/main.js", { type: "text/javascript", body: await pageScript("explorer") }],
    ]),
    port,
  );
}

/** Serves the explorer until the process is ended, or writes it as one file. */
export async function main(args: string[]): Promise<void> {
  const usage = "explore [FILE…] [options]   (the CSV files of sweeps, and a profile's JSON)";
  const { flags, positionals } = parseArguments(args, usage, {
    port: { value: "N", help: "the port to listen on (default: any free one)" },
    out: { value: "FILE", help: "write one self-contained HTML file, and serve nothing" },
  }, Infinity);
  if (flags.out && flags.port) throw new UsageError("Give --out or --port, not both.");
  const port = checkInteger("--port", numberFlag("port", flags.port) ?? 0, 0, 0xffff);
  const files = await readFiles(positionals);
  // The page says the same, and opens the other files.
  for (const refusal of await new Session().open(files)) console.error(refusal);
  if (flags.out === undefined) {
    console.log(`The explorer is at ${(await serveExplorer(files, port)).url} (Ctrl+C ends it)`);
  } else {
    await writeResult(flags.out, explorerPage(files, await pageScript("explorer")), positionals);
    console.log(`The explorer is in ${flags.out}`);
  }
}
