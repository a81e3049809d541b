// The checkouts of the product that are measured: this one, and an earlier one.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { VERSION } from "../../kernels/version.ts";
import { UsageError } from "../../scripts/arguments.ts";

export interface Checkout {
  readonly folder: string;
  /** Names it in the results, where its folder would mean nothing to a reader. */
  readonly version: string;
}

export const THIS_CHECKOUT: Checkout = {
  folder: fileURLToPath(new URL("../../", import.meta.url)),
  version: VERSION,
};

async function commitOf(folder: string): Promise<string | undefined> {
  // Without this, git would answer for a repository around the folder.
  if (!existsSync(join(folder, ".git"))) return undefined;
  const args = ["-C", folder, "rev-parse", "--short", "HEAD"];
  try {
    const { success, stdout } = await new Deno.Command("git", { args }).output();
    return success ? new TextDecoder().decode(stdout).trim() : undefined;
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** The checkout in `folder`, named by its version and, where git can tell, its commit. */
export async function openCheckout(folder: string): Promise<Checkout> {
  const absent = ["deno.json", "scripts/cli.ts"].find((file) => !existsSync(join(folder, file)));
  if (absent !== undefined) {
    throw new UsageError(
      `--baseline must be a checkout of Saltatory, but "${folder}" has no ${absent}.`,
    );
  }
  const { version } = JSON.parse(await Deno.readTextFile(join(folder, "deno.json")));
  const commit = await commitOf(folder);
  return { folder: resolve(folder), version: commit ? `${version} at ${commit}` : version };
}
