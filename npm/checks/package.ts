// The built package, as its users get it. Run by `deno task test:npm`, after `deno task build:npm`.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { after, describe, it } from "#bdd";
import * as esbuild from "esbuild";
import { hasChromium, launchChromium } from "../../test/chromium.ts";
import { editModel } from "../../test/pages/playground.ts";
import { formulaCsv } from "../../test/sweep/formula.ts";
import { needs } from "../../test/requirements.ts";
import { readDescription } from "../build/description.ts";
import {
  firstExample,
  firstScript,
  folderWith,
  gitUrl,
  install,
  resultOf,
  root,
  run,
  tarball,
} from "./consumer.ts";
import { resultInPage } from "../../test/result_in_page.ts";

const { entries, manifest } = await readDescription(root);
const deno = Deno.execPath();
const coba = ["coba", "--duration", "200", "--backend", "wasm", "--json"];
const expected = resultOf(run(root, [deno, "task", "--quiet", ...coba]));
const fromTarball = install("tarball", tarball());
after(() => esbuild.stop());

/** JavaScript for Node 20, which has neither types nor `using`. */
async function forNode(code: string): Promise<string> {
  return (await esbuild.transform(code, { loader: "ts", target: "node20" })).code;
}

async function runInNode(folder: string, code: string): Promise<string> {
  writeFileSync(join(folder, "script.js"), await forNode(code));
  return run(folder, ["node", "script.js"]);
}

for (const [source, folder] of [["tarball", fromTarball], ["git URL", install("git", gitUrl())]]) {
  describe(`installed from its ${source}, the package`, () => {
    for (const threads of [1, 2]) {
      it(`gives Deno's spikes in Node, with threads: ${threads}`, async () => {
        const script = firstScript(`backend: "wasm", threads: ${threads}`);
        const result = resultOf(await runInNode(folder, script));
        assert.deepEqual([result.hash, result.threads], [expected.spikes_sha256, threads]);
      });
    }

    it("runs a NEST script in Node", async () => {
      const output = await runInNode(
        folder,
        `
        import { Nest } from "saltatory/nest";
        const nest = new Nest();
        const neuron = nest.Create("iaf_psc_alpha", 1, { I_e: 376 });
        const recorder = nest.Create("spike_recorder");
        nest.Connect(neuron, recorder);
        await nest.Simulate(100);
        console.log(JSON.stringify([...nest.GetStatus(recorder)[0].events.times]));
        await nest.dispose();`,
      );
      // The threshold is reached at -10 ms · ln(1 - 15 mV / (376 pA · 40 MΩ)) = 59.30 ms.
      assert.deepEqual(resultOf(output), [59.3]);
    });

    it("has declarations that a strict compiler accepts for every export", () => {
      const everything = entries.map(({ subpath, name }) =>
        `export * as ${name} from "saltatory${subpath.slice(1)}";`
      );
      writeFileSync(join(folder, "everything.ts"), everything.join("\n"));
      writeFileSync(
        join(folder, "typed.ts"),
        readFileSync(join(root, "npm/checks/typed_consumer.txt")),
      );
      const options = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
      run(folder, ["npx", "--no", "--", "tsc", ...options, "everything.ts", "typed.ts"]);
    });

    it("has the saltatory command", () => {
      const saltatory = (args: string[], status = 0) =>
        run(folder, ["npx", "--no", "--", "saltatory", ...args], status);
      assert.equal(saltatory(["--version"]), manifest.version);
      assert.match(saltatory(["--help"]), /demo[^]*coba[^]*doctor|demo[^]*doctor[^]*coba/);
      assert.match(saltatory(["demo"]), /mean rate/);
      assert.match(saltatory(["doctor"]), /wasm/);
      assert.equal(resultOf(saltatory(coba)).spikes_sha256, expected.spikes_sha256);
      assert.match(saltatory(["cobba"], 2), /Did you mean "coba"/);
      assert.match(saltatory(["coba", "--backend", "native"], 1), /native backend cannot run/);
    });

    it("sweeps, explores and fits a profile with that command", () => {
      const saltatory = (...args: string[]) =>
        run(folder, ["npx", "--no", "--", "saltatory", ...args]);
      assert.match(saltatory("sweep", "--quick", "--out", "sweep.csv"), /failed +none/);
      saltatory("explore", "sweep.csv", "--out", "sweep.html");
      assert.match(readFileSync(join(folder, "sweep.html"), "utf8"), /measured crossover/);
      writeFileSync(join(folder, "formula.csv"), formulaCsv());
      assert.match(saltatory("fit-profile", "formula.csv"), /WPR where nConn > 20\.0 \+ 0\.00200/);
    });

    it("has its README and licence, and none of the tests", () => {
      const has = (name) => existsSync(join(folder, "node_modules/saltatory", name));
      assert.deepEqual(["README.md", "LICENSE", "test"].map(has), [true, true, false]);
    });
  });
}

describe("from the tarball, Node", () => {
  for (const { subpath, source } of entries) {
    it(`runs the example of ${subpath}`, async () => {
      await runInNode(fromTarball, firstExample(source));
    });
  }

  it("draws a PNG, for which it needs the font and the renderer", async () => {
    await runInNode(
      fromTarball,
      `
      import { lines } from "saltatory/plot";
      await lines([0, 1], [0, 1], { title: "A line" }).save("line.png");`,
    );
    assert.equal(readFileSync(join(fromTarball, "line.png"), "latin1").slice(1, 4), "PNG");
  });
});

describe("from another folder and with no permission, Deno", () => {
  const script = firstScript('backend: "auto"');
  const hashIn = (folder) => resultOf(run(folder, [deno, "run", "--no-prompt", "first.ts"])).hash;

  it("runs the first script from the path of the checkout", () => {
    const first = script.replace(
      '"saltatory"',
      JSON.stringify(pathToFileURL(join(root, "mod.ts"))),
    );
    assert.equal(hashIn(folderWith("by-path", { "first.ts": first })), expected.spikes_sha256);
  });

  it("runs it from the npm package", () => {
    writeFileSync(join(fromTarball, "first.ts"), script);
    assert.equal(hashIn(fromTarball), expected.spikes_sha256);
  });
});

describe("Chromium", needs("Chromium", hasChromium), () => {
  it("edits a model in the playground that Node serves", async () => {
    const command = join(fromTarball, "node_modules/saltatory/npm/lib/cli.js");
    const server = spawn("node", [command, "playground"], { stdio: ["ignore", "pipe", "inherit"] });
    try {
      const [announcement] = await once(server.stdout, "data");
      await editModel(/http:\S+/.exec(String(announcement))![0]);
    } finally {
      server.kill();
      await once(server, "close");
    }
  });

  it("draws a speed-up in the explorer that Node serves", async () => {
    writeFileSync(join(fromTarball, "served.csv"), formulaCsv());
    const command = join(fromTarball, "node_modules/saltatory/npm/lib/cli.js");
    const args = [command, "explore", join(fromTarball, "served.csv")];
    const server = spawn("node", args, { stdio: ["ignore", "pipe", "inherit"] });
    const browser = await launchChromium();
    try {
      const [announcement] = await once(server.stdout, "data");
      const page = await browser.newPage();
      await page.goto(/http:\S+/.exec(String(announcement))![0]);
      await page.locator("#picture", { hasText: "Speed-up of wpr over tpr" }).waitFor();
    } finally {
      server.kill();
      await Promise.all([once(server, "close"), browser.close()]);
    }
  });

  const importMap = { imports: { saltatory: "/node_modules/saltatory/npm/lib/exports/index.js" } };
  const routes = {
    "a plain page": async (code: string) => {
      writeFileSync(join(fromTarball, "page.js"), await forNode(code));
      return `<script type="importmap">${JSON.stringify(importMap)}</script>`;
    },
    "a bundler": async (code: string) => {
      await esbuild.build({
        stdin: { contents: code, loader: "ts", resolveDir: fromTarball },
        outfile: join(fromTarball, "page.js"),
        bundle: true,
        minify: true,
        format: "esm",
        platform: "browser",
      });
      return "";
    },
  };
  for (const [route, prepare] of Object.entries(routes)) {
    const resultFor = async (options: string, duration?: string) =>
      await resultInPage(fromTarball, await prepare(firstScript(options, duration)), {
        isolated: options.includes("threads"),
      });

    for (
      const options of ['backend: "wasm"', 'backend: "wasm", threads: 2', 'backend: "reference"']
    ) {
      it(`gives Deno's spikes through ${route}, with ${options}`, async () => {
        const { hash, threads } = await resultFor(options);
        assert.deepEqual([hash, threads], [
          expected.spikes_sha256,
          options.includes("threads") ? 2 : 1,
        ]);
      });
    }

    it(`gives COBA's rate on webgpu through ${route}`, async () => {
      const { backend, rate } = await resultFor('backend: "webgpu"', "500 ms");
      assert.equal(backend, "webgpu");
      assert.ok(rate > 19 && rate < 25, `${rate} Hz`);
    });
  }
});
