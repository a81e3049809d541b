/// <reference lib="dom" />
// The playground's loop: in each frame it passes on what has changed, runs a little, and draws.

import { draw } from "./charts.ts";
import { element, onEdit, readSheet, showMistake, showSliders, writeSheet } from "./form.ts";
import { History } from "./history.ts";
import type { Answer, Request } from "./messages.ts";
import { PRESETS } from "./presets.ts";
import { NETWORK, type Setting } from "./sheet.ts";

/** A model is built once typing has paused for this long. */
const PAUSE_MILLISECONDS = 350;
/** After a stall, such as a hidden tab, the run does not try to catch up. */
const LONGEST_FRAME_MILLISECONDS = 100;

const worker = new Worker("worker.js", { type: "module" });
const presets = element<HTMLSelectElement>("preset");
const slid = new Map<string, Setting>();
let history = new History();
let model: { traced: string; backend: string; failed: boolean } | undefined;
let buildAt = 0;
let paused = false;

function ask(request: Request): Promise<Answer> {
  worker.postMessage(request);
  return new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
}

async function build(): Promise<void> {
  const sheet = readSheet();
  buildAt = Infinity;
  const answer = await ask({ kind: "build", sheet });
  showMistake(answer.kind === "refused" ? answer : undefined);
  if (answer.kind !== "built") return;
  model = { ...answer, failed: false };
  history = new History();
  slid.clear();
  showSliders(sheet, (setting) => {
    slid.set(setting.name, setting);
    if (model!.failed) buildAt = 0;
  });
}

async function advance(milliseconds: number): Promise<void> {
  for (const [name, setting] of slid) {
    slid.delete(name);
    const answer = await ask({ kind: "set", setting });
    if (answer.kind === "refused") showMistake(answer);
  }
  const speed = Number(element<HTMLSelectElement>("speed").value);
  const steps = Math.ceil(milliseconds * speed / NETWORK.dtMs);
  const answer = await ask({ kind: "advance", steps });
  if (answer.kind === "advanced") history.add(answer.frame);
  if (answer.kind !== "refused") return;
  model!.failed = true;
  showMistake(answer);
}

function show({ traced, backend }: NonNullable<typeof model>): void {
  draw(element("charts"), history, traced);
  const rates = history.rates();
  const mean = rates.reduce((sum, rate) => sum + rate, 0) / (rates.length || 1);
  element("rate").textContent = mean.toFixed(1);
  element("time").textContent = (history.end * NETWORK.dtMs / 1000).toFixed(2);
  element("backend").textContent = backend;
}

function choosePreset(): void {
  writeSheet(PRESETS[presets.value]);
  element("hint").textContent = PRESETS[presets.value].hint;
  buildAt = 0;
}

presets.append(...Object.keys(PRESETS).map((title) => new Option(title)));
presets.addEventListener("change", choosePreset);
onEdit(() => buildAt = performance.now() + PAUSE_MILLISECONDS);
element("restart").addEventListener("click", () => buildAt = 0);
element("pause").addEventListener("click", () => {
  paused = !paused;
  element("pause").textContent = paused ? "Run" : "Pause";
});
choosePreset();

for (let before = performance.now();;) {
  await new Promise(requestAnimationFrame);
  const now = performance.now();
  if (now >= buildAt) await build();
  if (model && !model.failed && !paused) {
    await advance(Math.min(now - before, LONGEST_FRAME_MILLISECONDS));
  }
  if (model) show(model);
  before = now;
}
