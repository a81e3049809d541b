// A figure, and the formats that it is saved in. The libraries that draw it load on first use.

import { checkChoice, checkOptions, describeValue } from "../../kernels/checks.ts";
import { extensionOf, type Path, writeAtomically } from "../io/internal.ts";
import type { Content, Sheet } from "./panel.ts";

/** The most pixels in one picture. */
const MAX_PIXELS = 2 ** 26;

/** Options of pixel formats. */
export interface PixelOptions {
  /** Pixels in the file for each of the figure's: 2 for a still picture, and 1 for a moving one. */
  scale?: number;
}

/** Makes a figure. */
export let figureOf: (content: Content | Sheet) => Figure;
/** What a figure shows. */
export let contentOf: (figure: Figure) => Content;

const formats = () => import("./output/formats.ts");

/**
 * A picture or an animation. The functions of this module make one, and a Jupyter cell that ends
 * with one shows it.
 */
export class Figure {
  readonly #content: Content;

  static {
    figureOf = (content) =>
      new Figure("frames" in content ? content : { frames: [content], framesPerSecond: 1 });
    contentOf = (figure) => {
      if (figure instanceof Figure) return figure.#content;
      throw new TypeError(`Expected a figure, found ${describeValue(figure)}.`);
    };
  }

  private constructor(content: Content) {
    this.#content = content;
  }

  /** In pixels. */
  get width(): number {
    return this.#content.frames[0].width;
  }

  /** In pixels. */
  get height(): number {
    return this.#content.frames[0].height;
  }

  #scale(options: PixelOptions): number {
    checkOptions("a figure's format", options, ["scale"]);
    const { scale = this.#content.frames.length === 1 ? 2 : 1 } = options;
    const most = Math.sqrt(MAX_PIXELS / (this.width * this.height));
    if (typeof scale === "number" && scale >= 0.1 && scale <= most) return scale;
    throw new RangeError(
      `scale must be from 0.1 to ${most.toFixed(1)} for this figure, found ${
        describeValue(scale)
      }.`,
    );
  }

  /** An SVG document. Its labels are text. Dense data are an image within it. */
  async toSvg(): Promise<string> {
    return await (await formats()).toSvg(this.#content);
  }

  /** A page that needs no other file. An animation has a button and a slider. */
  async toHtml(): Promise<string> {
    return await (await formats()).toHtml(this.#content);
  }

  /** A PNG file's bytes. That of an animation moves. */
  async toPng(options: PixelOptions = {}): Promise<Uint8Array> {
    return await (await formats()).toPng(this.#content, this.#scale(options));
  }

  /** A GIF file's bytes. */
  async toGif(options: PixelOptions = {}): Promise<Uint8Array> {
    return await (await formats()).toGif(this.#content, this.#scale(options));
  }

  /** Writes a file named `.svg`, `.png`, `.html` or `.gif`. If that fails, an old one stays whole. */
  async save(path: Path, options: PixelOptions = {}): Promise<void> {
    const encoders = {
      svg: () => this.toSvg(),
      png: () => this.toPng(options),
      html: () => this.toHtml(),
      gif: () => this.toGif(options),
    };
    const known = Object.keys(encoders) as (keyof typeof encoders)[];
    const format = checkChoice("file extension", extensionOf(path), known);
    this.#scale(options);
    await writeAtomically(path, await encoders[format]());
  }
}

// Deno's Jupyter kernel looks for this symbol on a cell's last value.
Object.defineProperty(Figure.prototype, Symbol.for("Jupyter.display"), {
  async value(this: Figure): Promise<Record<string, string>> {
    const text = `Figure(${this.width} × ${this.height})`;
    return { "image/svg+xml": await this.toSvg(), "text/plain": text };
  },
});
