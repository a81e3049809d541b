// Folders outside the checkout, in which the package is installed as a user would install it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";

export const root = join(import.meta.dirname!, "../..");
const scratch = mkdtempSync(join(tmpdir(), "saltatory-consumer-"));
addEventListener("unload", () => rmSync(scratch, { recursive: true, force: true }));

/** Runs a program, and gives what it printed. It must end with `status`. */
export function run(cwd: string, [command, ...args]: string[], status = 0): string {
  const done = spawnSync(command, args, { cwd, encoding: "utf8", timeout: 600_000 });
  assert.equal(done.status, status, `${command} ${args.join(" ")}\n${done.stdout}${done.stderr}`);
  return (status === 0 ? done.stdout : done.stderr).trim();
}

/** A new folder with these files. */
export function folderWith(name: string, files: Record<string, string>): string {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

/** The tarball that `deno task build:npm` left. */
export function tarball(): string {
  const dist = join(root, "npm/dist");
  const [name, ...others] = readdirSync(dist).filter((file) => file.endsWith(".tgz"));
  assert.ok(name !== undefined && others.length === 0, "npm/dist must hold one tarball");
  return join(dist, name);
}

/** The URL of a repository with the checkout's files as they are now, committed or not. */
export function gitUrl(): string {
  const repository = join(scratch, "repository");
  const leftOut = /(^|\/)(\.git|\.venv|node_modules)$|^(out|npm\/lib|npm\/dist)$/;
  cpSync(root, repository, {
    recursive: true,
    filter: (path) => !leftOut.test(relative(root, path)),
  });
  const author = ["-c", "user.name=Saltatory", "-c", "user.email=saltatory@localhost"];
  for (const args of [["init"], ["add", "--all"], [...author, "commit", "--message=Package"]]) {
    run(repository, ["git", ...args]);
  }
  return `git+${pathToFileURL(repository).href}`;
}

/** An otherwise empty project that has installed the package from `source`, and TypeScript. */
export function install(name: string, source: string): string {
  const folder = folderWith(name, { "package.json": '{ "private": true, "type": "module" }' });
  run(folder, ["npm", "install", "--no-audit", "--no-fund", source, "typescript@5"]);
  return folder;
}

/** The first TypeScript block of a page or a doc comment. */
export function firstExample(path: string): string {
  const block = /```ts\n(.*?)```/s.exec(readFileSync(join(root, path), "utf8"));
  assert.ok(block, `${path} has no example`);
  return path.endsWith(".md") ? block[1] : block[1].replace(/^ \* ?/gm, "");
}

/** The README's script for a runtime without `await using`. It ends by printing its result. */
export function firstScript(options = 'backend: "wasm"', duration = "200 ms"): string {
  const hash = readFileSync(join(root, "scripts/workloads/spike_hash.ts"), "utf8");
  const script = firstExample("README.md")
    .replace("await using net", "const net")
    .replace("seed: 1", `seed: 1, ${options}`)
    .replace('run("1 s")', `run("${duration}")`);
  return `${script}\n${hash}
    const result = { backend: net.backend, threads: net.threads, hash: await spikeHash(spikes) };
    await net.dispose();
    console.log(JSON.stringify({ ...result, rate: spikes.meanRate().toDecimal("Hz") }));`;
}

/** The JSON on the last line of a program's output. */
export const resultOf = (output: string) => JSON.parse(output.split("\n").at(-1)!);
