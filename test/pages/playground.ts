import assert from "node:assert/strict";
import { launchChromium } from "../chromium.ts";

/** Makes a mistake in the playground at `url`, mends it, and moves a slider. */
export async function editModel(url: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const failures = [];
    page.on("pageerror", (error) => failures.push(error.message));
    const rateReaches = (hertz: string) => page.locator("#rate", { hasText: hertz }).waitFor();
    await page.goto(url);
    await page.selectOption("#speed", "1");
    await page.locator("#sliders input").first().waitFor();

    await page.fill("#equations", "dv/dt = (drive - v + 1*nA) / tau : volt <b>");
    await page.locator(".row:has(#equations) + #mistake", { hasText: "^" }).waitFor();
    assert.match(await page.textContent("#mistake"), /<b>/);
    assert.equal(await page.getAttribute("#equations", "aria-invalid"), "true");

    // Each neuron climbs 10 mV at drive/tau, which is 0.5 mV/ms: 20 ms, or 50 Hz.
    await page.fill("#equations", "dv/dt = drive / tau : volt");
    for (const field of ["refractory", "excitatory", "inhibitory"]) {
      await page.fill(`#${field}`, "");
    }
    await page.fill("#threshold", "v > -50.01*mV");
    await page.getByRole("slider", { name: "drive" }).fill("10");
    await page.fill("#initial", "v = E_L + 10*mV*rand()");
    await rateReaches("50.0");
    assert.ok(await page.locator("#mistake").isHidden());
    await page.getByRole("slider", { name: "tau", exact: true }).fill("40");
    await rateReaches("25.0");

    await page.fill("#reset", "v = EL");
    await page.locator(".row:has(#reset) + #mistake", { hasText: 'Did you mean "E_L"' }).waitFor();
    assert.deepEqual(failures, []);
  } finally {
    await browser.close();
  }
}
