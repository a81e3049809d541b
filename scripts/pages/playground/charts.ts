/// <reference lib="dom" />
// Draws the raster, the rate and the trace on one canvas, over one axis of time.

import { BIN_STEPS, type History, WINDOW_STEPS } from "./history.ts";
import { NETWORK } from "./sheet.ts";

const COLORS = {
  excitatory: "#c2410c",
  inhibitory: "#1d4ed8",
  ink: "#1f2937",
  label: "#4b5563",
  grid: "#e5e7eb",
};
const MARGIN = { left: 64, right: 16, top: 8, bottom: 42, between: 24 };
const NEURONS = NETWORK.excitatory + NETWORK.inhibitory;
/** Beyond this many spikes in the window, only every so many neurons are drawn. */
const MOST_DOTS = 30_000;
const TICK_STEPS = 1000;

interface Panel {
  readonly top: number;
  readonly height: number;
  readonly label: string;
  readonly low: number;
  readonly high: number;
}

/** About `count` round values from `low` to `high`. */
function ticksOf(low: number, high: number, count: number): number[] {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.999 * rough)!;
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(6)));
}

/** Round limits that hold the values, so that the axis rarely moves. */
function limitsOf(values: readonly number[]): { low: number; high: number } {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const span = Math.max(most - least, 1e-3 * Math.abs(most)) || 1;
  const [first, second = first + span] = ticksOf(least, least + span, 5);
  const step = second - first;
  const low = Math.floor(least / step) * step;
  return { low, high: Math.max(Math.ceil(most / step) * step, low + step) };
}

/** One drawing of the history. */
class Drawing {
  readonly #right: number;
  readonly #start: number;

  constructor(readonly pen: CanvasRenderingContext2D, readonly history: History, width: number) {
    this.#right = width - MARGIN.right;
    this.#start = history.start;
    pen.font = "13px system-ui, sans-serif";
  }

  #x(step: number): number {
    return MARGIN.left + (step - this.#start) / WINDOW_STEPS * (this.#right - MARGIN.left);
  }

  #y({ top, height, low, high }: Panel, value: number): number {
    return top + height * (high - value) / (high - low);
  }

  #text(text: string, x: number, y: number, align: CanvasTextAlign): void {
    Object.assign(this.pen, { fillStyle: COLORS.label, textAlign: align, textBaseline: "middle" });
    this.pen.fillText(text, x, y);
  }

  axis(panel: Panel): void {
    const { pen } = this;
    for (const tick of ticksOf(panel.low, panel.high, Math.max(2, panel.height / 45))) {
      const y = Math.round(this.#y(panel, tick));
      this.#text(`${tick}`.replace("-", "−"), MARGIN.left - 6, y, "right");
      pen.fillStyle = COLORS.grid;
      pen.fillRect(MARGIN.left, y, this.#right - MARGIN.left, 1);
    }
    pen.save();
    pen.translate(12, panel.top + panel.height / 2);
    pen.rotate(-Math.PI / 2);
    this.#text(panel.label, 0, 0, "center");
    pen.restore();
  }

  timeAxis(y: number): void {
    const first = Math.ceil(this.#start / TICK_STEPS) * TICK_STEPS;
    for (let step = first; step < this.#start + WINDOW_STEPS; step += TICK_STEPS) {
      this.#text(`${Math.round(step * NETWORK.dtMs)}`, this.#x(step), y + 14, "center");
    }
    this.#text("time (ms)", (MARGIN.left + this.#right) / 2, y + 32, "center");
  }

  raster(panel: Panel): void {
    const { pen, history: { frames } } = this;
    const count = frames.reduce((sum, { spikeSteps }) => sum + spikeSteps.length, 0);
    const stride = Math.ceil(count / MOST_DOTS);
    for (const kind of ["excitatory", "inhibitory"] as const) {
      pen.fillStyle = COLORS[kind];
      for (const { spikeSteps, spikeNeurons } of frames) {
        spikeNeurons.forEach((neuron, spike) => {
          if (neuron % stride !== 0 || spikeSteps[spike] < this.#start) return;
          if ((neuron < NETWORK.excitatory) !== (kind === "excitatory")) return;
          pen.fillRect(this.#x(spikeSteps[spike]), this.#y(panel, neuron) - 1, 1.6, 1.8);
        });
      }
    }
  }

  curve(panel: Panel, values: readonly number[], stepsApart: number): void {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: COLORS.ink, lineWidth: 1.3, lineJoin: "round" });
    pen.beginPath();
    values.forEach((value, k) =>
      pen.lineTo(this.#x(this.#start + k * stepsApart), this.#y(panel, value))
    );
    pen.stroke();
  }

  /** Marks the traced neuron's spikes, which a model with a reset does not show. */
  spikeMarks(panel: Panel): void {
    this.pen.fillStyle = COLORS.excitatory;
    for (const { spikeSteps, spikeNeurons } of this.history.frames) {
      spikeSteps.forEach((step, spike) => {
        if (spikeNeurons[spike] !== 0 || step < this.#start) return;
        this.pen.fillRect(this.#x(step) - 1, panel.top - 9, 2, 8);
      });
    }
  }
}

/** Draws the history anew. `traced` labels the trace. */
export function draw(canvas: HTMLCanvasElement, history: History, traced: string): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width, height].map((side) => side * devicePixelRatio);
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const [rates, trace] = [history.rates(), history.trace()];
  const room = height - MARGIN.top - MARGIN.bottom - 2 * MARGIN.between;
  let top = MARGIN.top - MARGIN.between;
  const [raster, rate, voltage] = [
    { share: 0.55, label: "neuron", low: 0, high: NEURONS },
    { share: 0.17, label: "rate (Hz)", ...limitsOf([0, ...rates]) },
    { share: 0.28, label: `${traced} of neuron 0`, ...limitsOf(trace) },
  ].map(({ share, ...axis }): Panel => {
    const panel = { ...axis, top: top + MARGIN.between, height: share * room };
    top = panel.top + panel.height;
    return panel;
  });
  const drawing = new Drawing(pen, history, width);
  for (const panel of [raster, rate, voltage]) drawing.axis(panel);
  drawing.timeAxis(top);
  drawing.raster(raster);
  drawing.curve(rate, rates, BIN_STEPS);
  drawing.curve(voltage, trace, 1);
  drawing.spikeMarks(voltage);
}
