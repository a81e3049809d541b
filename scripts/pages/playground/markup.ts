// The playground's page and its style.

import { NETWORK } from "./sheet.ts";

const STYLE = `
* { box-sizing: border-box }
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) / 620px 1fr;
  font: 15px/1.4 system-ui, sans-serif; color: #1f2937 }
header { grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 10px; align-items: center;
  padding: 10px 20px; background: #111827; color: #f9fafb }
h1 { margin: 0 14px 0 0; font-size: 19px }
h1 span { font-weight: 400; color: #9ca3af }
header select, button { font: inherit; padding: 5px 12px; border: 0; border-radius: 6px;
  background: #374151; color: inherit; cursor: pointer }
#pause { width: 74px; margin-left: auto; background: #c2410c }
#sheet { overflow-y: auto; padding: 14px 20px; background: #f3f4f6; border-right: 1px solid #d1d5db }
#hint { margin: 0; padding: 9px 12px; background: #fff7ed; border-left: 3px solid #c2410c }
h2 { margin: 15px 0 5px; font-size: 12px; letter-spacing: .07em; text-transform: uppercase;
  color: #4b5563 }
.row { display: flex; gap: 8px; margin-bottom: 6px }
.row label { flex: 1; min-width: 0; font-size: 12px; color: #4b5563 }
#sheet [name] { display: block; width: 100%; padding: 6px 8px; border: 1px solid #d1d5db;
  border-radius: 6px; background: white; color: #111827; font: 13px/1.5 ui-monospace, monospace }
#sheet select[name] { padding: 7px 4px }
textarea { resize: none; white-space: pre }
#sheet [aria-invalid=true] { border-color: #b91c1c; outline: 1px solid #b91c1c }
#mistake { margin: 0 0 8px; padding: 8px; border-radius: 6px; background: #fee2e2; color: #991b1b;
  font: 12.5px/1.4 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere }
#sliders label { display: grid; grid-template-columns: 70px 1fr 90px; align-items: center; gap: 8px;
  height: 27px; font: 13px ui-monospace, monospace }
#sliders input { accent-color: #c2410c }
#sliders output { text-align: right }
summary { margin: 6px 0; font-size: 13px; color: #4b5563; cursor: pointer }
main { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr); padding: 10px 12px }
main p { display: flex; flex-wrap: wrap; gap: 2px 20px; margin: 0 16px 6px 64px; font-size: 14px;
  font-variant-numeric: tabular-nums }
canvas { width: 100%; height: 100% }
@media (max-width: 1050px) {
  body { height: auto; grid-template: auto 70vh auto / minmax(0, 1fr) }
  #sheet { order: 1; border: 0 }
}`;

const input = (name: string, label = name): string =>
  `<label>${label}<input name="${name}" id="${name}"></label>`;
const area = (name: string): string =>
  `<textarea name="${name}" id="${name}" aria-label="${name}" wrap="off"></textarea>`;
const METHODS = ["exact", "exponential_euler", "euler", "heun", "rk2", "rk4"];

/** The page. Its script fills it. */
export const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Saltatory playground</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<header>
  <h1>Saltatory <span>playground</span></h1>
  <select id="preset" aria-label="Model"></select>
  <button id="pause">Pause</button>
  <button id="restart">Restart</button>
  <select id="speed" aria-label="Speed">
    <option value="0.05">20 times slowed</option>
    <option value="0.2" selected>5 times slowed</option>
    <option value="1">real time</option>
  </select>
</header>
<div id="sheet" spellcheck="false">
  <p id="hint"></p>
  <h2>Neurons</h2>
  <div class="row">${area("equations")}</div>
  <pre id="mistake" role="alert" hidden></pre>
  <div class="row">${input("threshold")}${input("reset")}${input("refractory")}</div>
  <div class="row">
    <label style="flex: 2.07">initial values${area("initial")}</label>
    <label>method<select name="method" id="method">
      ${METHODS.map((method) => `<option>${method}</option>`).join("")}
    </select></label>
  </div>
  <h2>Synapses, ${NETWORK.outdegree} from each neuron</h2>
  <div class="row">
    ${input("excitatory", "an excitatory spike")}${input("inhibitory", "an inhibitory spike")}
    ${input("delay")}
  </div>
  <h2>Parameters</h2>
  <div id="sliders"></div>
  <details>
    <summary>Add a parameter, or change a range</summary>
    <div class="row">${area("parameters")}</div>
  </details>
</div>
<main>
  <p>
    <span style="color: #c2410c">● ${NETWORK.excitatory} excitatory</span>
    <span style="color: #1d4ed8; margin-right: auto">● ${NETWORK.inhibitory} inhibitory</span>
    <span>mean rate <b id="rate">0</b> Hz</span>
    <span>t = <span id="time">0</span> s</span>
    <span id="backend"></span>
  </p>
  <canvas id="charts" role="img" aria-label="Spikes, population rate and one neuron's trace"></canvas>
</main>
<template id="slider"><label><span></span><input type="range"><output></output></label></template>
<script type="module" src="main.js"></script>
</html>`;
