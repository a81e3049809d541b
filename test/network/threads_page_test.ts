import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { describe, it } from "#bdd";
import { availableCores } from "../../kernels/internal.ts";
import { needs } from "../requirements.ts";

const ISOLATED = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};
const HEADERS = {
  isolated: ISOLATED,
  plain: {},
  strict: { ...ISOLATED, "content-security-policy": "worker-src 'none'" },
};

/** What the page's script reports under each set of headers. */
async function visitPages() {
  const entry = new URL("threads_page.ts", import.meta.url).pathname;
  const bundling = ["bundle", "--quiet", "--minify", "--platform=browser", entry];
  const script = spawnSync(Deno.execPath(), bundling, { maxBuffer: 2 ** 26 }).stdout;
  const names = Object.keys(HEADERS);
  const results = {};
  const { promise: done, resolve, reject } = Promise.withResolvers();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const [, name, file] = new URL(request.url).pathname.split("/");
    const next = names[names.indexOf(name) + 1];
    if (file === "results") {
      results[name] = await request.json();
      if (!next) resolve(results);
    }
    const page = `<script type="module">await import("./run.js"); location = "/${next}/";</script>`;
    const [body, type] = file === "run.js" ? [script, "text/javascript"] : [page, "text/html"];
    return new Response(body, { headers: { ...HEADERS[name], "content-type": type } });
  });
  const profile = Deno.makeTempDirSync();
  const browser = spawn("chromium", [
    ...["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"],
    ...["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    `--user-data-dir=${profile}`,
    `http://127.0.0.1:${server.addr.port}/${names[0]}/`,
  ], { stdio: "ignore" });
  const timer = setTimeout(() => reject(new Error(`Only ${JSON.stringify(results)}`)), 90000);
  try {
    return await done;
  } finally {
    clearTimeout(timer);
    browser.kill();
    await Promise.all([once(browser, "exit"), server.shutdown()]);
    await Deno.remove(profile, { recursive: true }).catch(() => {});
  }
}

const present = availableCores() > 1 && spawnSync("chromium", ["--version"]).status === 0;

describe("threads in a page", needs("Chromium with two cores", present), () => {
  let visit;
  const resultsOf = async (name) => (await (visit ??= visitPages()))[name];

  it("give the same spikes where it is cross-origin isolated", async () => {
    const [one, two, auto] = await resultsOf("isolated");
    assert.ok(one.count > 1000);
    assert.deepEqual([two.threads, two.hash, auto.threads, auto.hash], [2, one.hash, 2, one.hash]);
  });

  it("are refused elsewhere with the headers to set, and auto does without", async () => {
    const [one, two, auto] = await resultsOf("plain");
    assert.match(two.error, /Cross-Origin-Embedder-Policy: require-corp/);
    assert.deepEqual([auto.threads, auto.hash], [1, one.hash]);
  });

  it("fail clearly if the page forbids workers, and auto does without", async () => {
    const [one, two, auto] = await resultsOf("strict");
    assert.match(two.error, /forbids blob: workers/);
    assert.deepEqual([auto.threads, auto.hash], [1, one.hash]);
    assert.match(auto.fallbacks.join(), /Staying on one thread/);
  });
});
