/// <reference lib="dom" />
// The explorer: whenever a file or a control changes, it draws the view anew.

import { isOnCpu } from "../../sweep/profile.ts";
import { valuesOf } from "../../sweep/results.ts";
import { Controls, element, make } from "./controls.ts";
import { download } from "./download.ts";
import { speedUpCellsView, timeCellsView } from "./heat_maps.ts";
import { latencyView } from "./latency.ts";
import { scatterView, speedUpView, timeView } from "./maps.ts";
import type { Drawing, Facts, Scene } from "./scene.ts";
import { fieldsOf, isMixed } from "./selection.ts";
import { Session } from "./session.ts";
import { NothingToDraw } from "./surface.ts";

const VIEWS: Record<string, (scene: Scene) => Drawing> = {
  "speed-up": speedUpView,
  time: timeView,
  scatter: scatterView,
  latency: latencyView,
  "speed-up-cells": speedUpCellsView,
  "time-cells": timeCellsView,
};
const WELCOME = "Drop the CSV file of a sweep here. To get one, run: saltatory sweep --quick";

const session = new Session();
const controls = new Controls();
let view = "speed-up";
let drawing: Drawing | undefined;
let refusals: string[] = [];

function showFacts(id: string, facts: Facts): void {
  element(id).replaceChildren(
    ...facts.map(([name, value]) => make("div", make("dt", name), make("dd", value))),
  );
}

function showFiles(): void {
  const chip = (text: string, close: () => void) => {
    const button = Object.assign(make("button", "×"), { ariaLabel: `Close ${text}` });
    button.onclick = () => (close(), refusals = [], draw());
    return make("li", make("span", text), button);
  };
  element("files").replaceChildren(
    ...[...session.sweeps].map(([name, { measurements }]) =>
      chip(`${name} · ${measurements.length} rows`, () => session.sweeps.delete(name))
    ),
    ...session.profile ? [chip(session.profile.name, () => session.profile = undefined)] : [],
  );
}

/** What a reader should know before trusting the picture. */
function caveatsOf({ rows, field }: Scene): string[] {
  const mixed = fieldsOf(rows).filter((column) => isMixed(rows, field, column));
  const odd = rows.filter(({ cells }) => (cells.get("check") ?? "ok") !== "ok").length;
  const isSoftware = valuesOf(rows.filter((row) => !isOnCpu(row)), "gpu").some((name) =>
    name.endsWith("(software)")
  );
  return [
    ...isSoftware ? ["The adapter was software: these times say nothing of a GPU."] : [],
    ...mixed.length > 0 ? [`Points are medians over ${mixed.join(", ")}.`] : [],
    ...odd > 0 ? [`Rows with an odd firing rate: ${odd}.`] : [],
    ...[...session.sweeps].filter(([, { skipped }]) => skipped > 0)
      .map(([name, { skipped }]) => `Failed or incomplete rows left out of ${name}: ${skipped}.`),
  ];
}

function draw(): void {
  const { rows, profile } = session;
  let [message, caveats]: [string, string[]] = [WELCOME, []];
  drawing = undefined;
  try {
    if (rows.length > 0) {
      const scene = { ...controls.sceneOf(rows, view), profile };
      caveats = caveatsOf(scene);
      drawing = VIEWS[view](scene);
    }
  } catch (error) {
    if (!(error instanceof NothingToDraw)) reportError(error);
    message = (error as Error).message;
  }
  showFiles();
  showFacts("summary", drawing?.summary ?? []);
  element("picture").replaceChildren(...drawing ? [drawing.svg] : []);
  element("message").textContent = drawing ? "" : message;
  element("refusals").replaceChildren(...refusals.map((refusal) => make("p", refusal)));
  element("caveats").textContent = caveats.join("  ");
  element("controls").hidden = rows.length === 0;
  element("png").disabled = element("svg").disabled = !drawing;
  for (const part of document.querySelectorAll<HTMLElement>("[data-views]")) {
    part.hidden = !part.dataset.views!.split(" ").includes(view);
  }
  for (const name of Object.keys(VIEWS)) element(name).ariaSelected = `${name === view}`;
  hover();
}

function hover(event?: PointerEvent): void {
  const toPage = drawing?.svg.getScreenCTM();
  const place = event && toPage && new DOMPoint(event.x, event.y).matrixTransform(toPage.inverse());
  const found = place && drawing!.probe(place.x, place.y);
  const [readout, ring] = [element("readout"), element("ring")];
  [readout.hidden, ring.hidden] = [!found, !found?.point];
  if (!found) return;
  showFacts("readout", found.facts);
  const beside = (at: number, size: number, room: number) =>
    `${at + size + 24 > room ? Math.max(0, at - size - 16) : at + 16}px`;
  readout.style.left = beside(event!.x, readout.offsetWidth, innerWidth);
  readout.style.top = beside(event!.y, readout.offsetHeight, innerHeight);
  const { x, y } = new DOMPoint(...found.point ?? []).matrixTransform(toPage!);
  Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
}

async function open(files: Parameters<Session["open"]>[0]): Promise<void> {
  refusals = await session.open(files);
  draw();
}

const openChosen = (files: FileList) =>
  open(Array.from(files, (file) => ({ name: file.name, bytes: file })));

for (const name of Object.keys(VIEWS)) element(name).onclick = () => (view = name, draw());
for (const format of ["png", "svg"] as const) {
  element(format).onclick = () => download(drawing!.svg, view, format);
}
element("controls").onchange = (
  { target },
) => (controls.change(target as HTMLInputElement), draw());
element("swap").onclick = () => (controls.swap(), draw());
element("reset").onclick = () => (controls.resetFilters(), draw());
element("open").onclick = () => element("chooser").click();
element("chooser").onchange = async () => {
  await openChosen(element("chooser").files!);
  element("chooser").value = "";
};
element("picture").onpointermove = hover;
element("picture").onpointerleave = () => hover();
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => (event.preventDefault(), openChosen(event.dataTransfer!.files));

const embedded: { name: string; base64: string }[] = JSON.parse(element("embedded").textContent!);
await open(embedded.map(({ name, base64 }) => ({
  name,
  bytes: Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
})));
