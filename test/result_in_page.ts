// Runs a folder's page.js in Chromium, served from loopback.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { launchChromium } from "./chromium.ts";

const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/** The first JSON that the script logs. `head` goes into the page before it. */
export async function resultInPage(folder: string, head: string, { isolated = false }) {
  const html = `<!doctype html>${head}<script type="module" src="/page.js"></script>`;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      const { pathname } = new URL(request.url);
      const isPage = pathname === "/";
      const body = isPage ? html : await readFile(join(folder, pathname), "utf8").catch(() => null);
      const headers = {
        "content-type": isPage ? "text/html" : "text/javascript",
        ...isolated && ISOLATION,
      };
      return new Response(body, { status: body === null ? 404 : 200, headers });
    },
  );
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const failure = new Promise<never>((_, reject) => page.on("pageerror", reject));
    const logged = page.waitForEvent("console", {
      predicate: (message) => message.text().startsWith("{"),
      timeout: 240_000,
    });
    const outcome = Promise.race([logged, failure]);
    await page.goto(`http://127.0.0.1:${server.addr.port}/`);
    return JSON.parse((await outcome).text());
  } finally {
    await browser.close();
  }
}
