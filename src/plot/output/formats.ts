// A figure in each of its formats.

import type { Content } from "../panel.ts";
import { escapeText } from "../render/markup.ts";
import { drawSheet, svgDocument } from "../render/sheet.ts";
import { drawPixels, type Pixels } from "./pixels.ts";
import { encodePng, packPixels } from "./png.ts";

interface GifLibrary {
  GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: object): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  quantize(pixels: Uint8Array, colors: number): number[][];
  applyPalette(pixels: Uint8Array, palette: number[][]): Uint8Array;
}

/** The same for every animation. It reads the frame rate from the slider. */
const PLAYER = `<script>
const [svg, button, slider] = ["svg", "button", "input"].map((tag) => document.querySelector(tag));
const rate = Number(slider.dataset.rate);
const pause = (paused) => {
  paused ? svg.pauseAnimations() : svg.unpauseAnimations();
  button.textContent = paused ? "Play" : "Pause";
};
button.onclick = () => pause(!svg.animationsPaused());
slider.oninput = () => (pause(true), svg.setCurrentTime((slider.valueAsNumber + 0.5) / rate));
setInterval(() => slider.value = Math.floor(svg.getCurrentTime() * rate) % (+slider.max + 1), 50);
</script>`;

/** An animation's frames take turns without a script, so it also moves in an `<img>`. */
export function toSvg({ frames, framesPerSecond }: Content): string {
  const { length } = frames;
  if (length === 1) return svgDocument(frames[0], drawSheet(frames[0]));
  const groups = frames.map((frame, at) =>
    `<g display="${at === 0 ? "inline" : "none"}"><animate attributeName="display" ` +
    `values="none;inline;none" keyTimes="0;${at / length};${
      (at + 1) / length
    }" calcMode="discrete" ` +
    `dur="${length / framesPerSecond}s" repeatCount="indefinite"/>${drawSheet(frame)}</g>`
  );
  return svgDocument(frames[0], groups.join(""));
}

/** A page around the SVG. */
export function toHtml(content: Content): string {
  const { frames, framesPerSecond } = content;
  const title = frames[0].headings[0]?.text ?? frames[0].panels[0].title ?? "Figure";
  const controls = `<p><button>Pause</button> <input type="range" aria-label="Frame" value="0" ` +
    `max="${frames.length - 1}" data-rate="${framesPerSecond}"></p>\n${PLAYER}\n`;
  return `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n` +
    `<meta name="viewport" content="width=device-width">\n<title>${escapeText(title)}</title>\n` +
    `<style>body { text-align: center } svg { max-width: 100%; height: auto } ` +
    `button { width: 5em } input { width: 24em; vertical-align: middle }</style>\n` +
    `${toSvg(content)}${frames.length > 1 ? controls : ""}</html>\n`;
}

async function* drawFrames({ frames }: Content, scale: number): AsyncGenerator<Pixels> {
  for (const frame of frames) yield await drawPixels(svgDocument(frame, drawSheet(frame)), scale);
}

/** PNG, which is animated if there are several frames. */
export async function toPng(content: Content, scale: number): Promise<Uint8Array> {
  const packed: Uint8Array[] = [];
  let size = [0, 0];
  for await (const { data, width, height } of drawFrames(content, scale)) {
    packed.push(packPixels(data, width));
    size = [width, height];
  }
  return encodePng(packed, size[0], size[1], 1000 / content.framesPerSecond);
}

/** GIF, with a palette for each frame. */
export async function toGif(content: Content, scale: number): Promise<Uint8Array> {
  // Node sees a CommonJS module, and bundlers an ES module.
  const loaded = await import("gifenc") as unknown as Partial<GifLibrary> & { default: GifLibrary };
  const { GIFEncoder, quantize, applyPalette } = loaded.quantize
    ? loaded as GifLibrary
    : loaded.default;
  const gif = GIFEncoder();
  for await (const { data, width, height } of drawFrames(content, scale)) {
    const palette = quantize(data, 256);
    gif.writeFrame(applyPalette(data, palette), width, height, {
      palette,
      delay: 1000 / content.framesPerSecond,
    });
  }
  gif.finish();
  return gif.bytes();
}
