// The explorer's page and its style.

import { Buffer } from "node:buffer";
import type { NamedFile } from "../../sweep/files.ts";

const STYLE = `
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) / auto minmax(0, 1fr);
  font: 14px/1.4 system-ui, sans-serif; color: #1f2937 }
button { font: inherit; border: 0; background: none; color: inherit; cursor: pointer }
button:disabled { opacity: .4; cursor: default }
header { grid-column: 1 / -1; display: flex; gap: 8px; align-items: center; padding: 10px 18px;
  background: #111827; color: #f9fafb }
h1 { margin: 0 14px 0 0; font-size: 19px; white-space: nowrap }
h1 span { font-weight: 400; color: #9ca3af }
header > button { padding: 5px 12px; border-radius: 6px; background: #374151; white-space: nowrap }
#files { flex: 1; display: flex; flex-wrap: wrap; gap: 6px; margin: 0; padding: 0; min-width: 0 }
#files li { display: flex; padding: 2px 2px 2px 11px; border: 1px solid #4b5563; border-radius: 14px;
  font-size: 13px; color: #d1d5db; overflow-wrap: anywhere }
#controls { width: 290px; overflow-y: auto; padding: 2px 18px 18px; background: #f3f4f6;
  border-right: 1px solid #d1d5db }
h2 { display: flex; justify-content: space-between; margin: 16px 0 6px; font-size: 12px;
  letter-spacing: .07em; text-transform: uppercase; color: #4b5563 }
h2 button { padding: 0; font-weight: 400; letter-spacing: 0; color: #c2410c }
label { display: flex; gap: 6px; align-items: center; margin: 4px 0; font-size: 13px }
label span { flex: 0 0 100px; overflow: hidden; text-overflow: ellipsis }
select, input:not([type]) { flex: 1; width: 0; height: 27px; padding: 0 6px; border: 1px solid #d1d5db;
  border-radius: 6px; background: white; color: #111827; font: inherit }
input[type=checkbox] { margin: 5px 0; accent-color: #c2410c }
summary { margin: 6px 0; font-size: 13px; color: #4b5563; cursor: pointer }
main { grid-column: 2; display: flex; flex-direction: column }
nav { display: flex; flex-wrap: wrap; padding: 0 14px; border-bottom: 1px solid #e5e7eb }
nav button { padding: 10px 14px; color: #4b5563 }
nav [aria-selected=true] { color: #111827; box-shadow: inset 0 -3px #c2410c }
dl, dd { margin: 0; font-variant-numeric: tabular-nums }
#summary { display: flex; flex-wrap: wrap; gap: 4px 30px; padding: 10px 28px 0 }
#summary dt { font-size: 12px; color: #6b7280 }
#summary dd { font-size: 19px; font-weight: 600 }
#picture { flex: 1; min-height: 0; cursor: crosshair }
#picture svg { display: block; width: 100%; height: 100% }
#picture:empty, #message:empty, #caveats:empty { display: none }
#message { margin: auto; max-width: 34em; padding: 20px; font-size: 17px; text-align: center;
  color: #4b5563; overflow-wrap: anywhere }
#caveats, #refusals p { margin: 0; padding: 6px 28px; font-size: 13px; background: #fff7ed;
  color: #9a3412; white-space: pre-wrap; overflow-wrap: anywhere }
#refusals p { background: #fee2e2; color: #991b1b }
#readout, #ring { position: fixed; pointer-events: none }
#readout { display: grid; grid-template-columns: auto auto; gap: 1px 14px; width: max-content;
  padding: 8px 12px; border-radius: 8px; background: #111827ee; color: white; font-size: 13px }
#readout div { display: contents }
#readout dt { color: #9ca3af }
#ring { width: 20px; height: 20px; margin: -10px; border: 2px solid #111827; border-radius: 50%;
  box-shadow: 0 0 0 1.5px white }
@media (max-width: 800px) {
  body { display: flex; flex-direction: column; height: auto }
  header { flex-wrap: wrap }
  #files { order: 1; flex-basis: 100% }
  #controls { order: 1; width: auto }
}`;

const TABS = {
  "speed-up": "Speed-up",
  time: "Time",
  scatter: "Scatter",
  latency: "Latency curves",
  "speed-up-cells": "Speed-up heat map",
  "time-cells": "Time heat map",
};
const MAPS = "speed-up time scatter";
const RATIOS = "speed-up speed-up-cells";

const row = (label: string, control: string, views?: string): string =>
  `<label${views ? ` data-views="${views}"` : ""}><span>${label}</span>${control}</label>`;
const select = (id: string): string => `<select id="${id}"></select>`;
const input = (id: string, hint = ""): string => `<input id="${id}" placeholder="${hint}">`;
const tick = (id: string, label: string, views: string): string =>
  `<label data-views="${views}"><input type="checkbox" id="${id}" checked>${label}</label>`;

const BODY = `<header>
  <h1>Saltatory <span>explorer</span></h1>
  <ul id="files"></ul>
  <input type="file" id="chooser" multiple hidden>
  <button id="open">Open…</button>
  <button id="png">Save PNG</button>
  <button id="svg">Save SVG</button>
</header>
<div id="controls" spellcheck="false" hidden>
  <h2>Compare <button id="swap" data-views="${RATIOS}">swap</button></h2>
  ${row("field", select("field"))}
  ${row("baseline", select("baseline"), RATIOS)}
  ${row("target", select("target"), `${MAPS} speed-up-cells time-cells`)}
  <label data-views="latency"><select id="slice" aria-label="slice"></select></label>
  <h2>Filter <button id="reset">reset</button></h2>
  <div id="filters"></div>
  <details><summary>Other columns</summary><div id="other-filters"></div></details>
  <h2 data-views="${MAPS} latency speed-up-cells">Display</h2>
  ${tick("logarithmic", "logarithmic axes", `${MAPS} latency`)}
  ${tick("contours", "contour lines", "speed-up time")}
  ${row("more levels", input("speed-up-levels", "such as 1.5, 2"), "speed-up")}
  ${row("more levels", input("time-levels", "such as 5 ms, 1 s"), "time")}
  ${row("lower bound", input("low", "automatic"), RATIOS)}
  ${row("upper bound", input("high", "automatic"), RATIOS)}
  <div data-views="${MAPS}">
    <h2>Limits</h2>
    ${row("memory, GiB", input("limitGb"))}
    ${row("weight, bytes", input("dataSize"))}
    ${row("neurons/scale", input("neuronsPerScale"))}
  </div>
</div>
<main>
  <nav role="tablist">${
  Object.entries(TABS).map(([id, name]) => `<button role="tab" id="${id}">${name}</button>`).join(
    "",
  )
}</nav>
  <div id="refusals" role="alert"></div>
  <dl id="summary"></dl>
  <div id="picture"></div>
  <p id="message" role="status"></p>
  <p id="caveats"></p>
</main>
<div id="ring" hidden></div>
<dl id="readout" hidden></dl>`;

/** The page with `files` in it. With its `script` in it too, it needs no server. */
export function explorerPage(files: readonly NamedFile[], script?: string): string {
  const embedded = files.map(({ name, bytes }) => ({
    name,
    base64: Buffer.from(bytes).toString("base64"),
  }));
  // Only these two can end a script element early, and both stand only in strings and patterns.
  const inline = script?.replace(/<(?=\/script|!--)/gi, "\\x3c");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Saltatory explorer</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
${BODY}
<script type="application/json" id="embedded">${
    JSON.stringify(embedded).replaceAll("<", "\\u003c")
  }</script>
<script type="module"${inline === undefined ? ' src="main.js">' : `>${inline}`}</script>
</html>`;
}
