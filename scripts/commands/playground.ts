import { checkInteger } from "../../kernels/internal.ts";
import { numberFlag, parseArguments } from "../arguments.ts";
import { PAGE } from "../pages/playground/markup.ts";
import { pageScript } from "../pages/scripts.ts";
import { type PageServer, servePages } from "../pages/serve.ts";

/** Serves the playground. */
export async function servePlayground(port: number): Promise<PageServer> {
  const [main, worker] = await Promise.all([
    pageScript("playground"),
    pageScript("playground-worker"),
  ]);
  return await servePages(
    new Map([
      ["/", { type: "text/html", body: PAGE }],
      ["/main.js", { type: "text/javascript", body: main }],
      ["/worker.js", { type: "text/javascript", body: worker }],
    ]),
    port,
  );
}

/** Serves the playground until the process is ended. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "playground [options]", {
    port: { value: "N", help: "the port to listen on (default: any free one)" },
  });
  const port = checkInteger("--port", numberFlag("port", flags.port) ?? 0, 0, 0xffff);
  console.log(`The playground is at ${(await servePlayground(port)).url} (Ctrl+C ends it)`);
}
