// The system's Chromium, for tests of pages.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

const executablePath = (process.env.PATH ?? "").split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export const hasChromium = executablePath !== undefined;

/** A headless browser, with WebGPU in software. */
export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  const args = ["--no-sandbox", "--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];
  return await chromium.launch({ executablePath, args });
}
