// From SVG to pixels: by resvg with the package's own font, or in a page by its canvas.

/** Red, green, blue and alpha, row by row. */
export interface Pixels {
  readonly data: Uint8Array;
  readonly width: number;
  readonly height: number;
}

interface Page {
  Image: new () => { src: string; width: number; height: number; decode(): Promise<void> };
  OffscreenCanvas: new (width: number, height: number) => {
    getContext(kind: "2d"): {
      drawImage(image: unknown, ...box: number[]): void;
      getImageData(...box: number[]): { data: Uint8ClampedArray };
    };
  };
}

async function loadResvg() {
  const { readFile } = await import("node:fs/promises");
  const resvg = await import("@resvg/resvg-wasm");
  // Deno fetches a package only when something imports it, and this one has no code.
  if ("Deno" in globalThis) {
    await import("dejavu-fonts-ttf/package.json", { with: { type: "json" } });
  }
  const [code, font] = await Promise.all([
    import.meta.resolve("@resvg/resvg-wasm/index_bg.wasm"),
    import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
  ].map((url) => readFile(new URL(url))));
  await resvg.initWasm(code).catch((error) => {
    // The user's own code may have started it.
    if (!/already initialized/i.test(error.message)) throw error;
  });
  return { Resvg: resvg.Resvg, font };
}

let loading: ReturnType<typeof loadResvg> | undefined;

async function drawInPage(page: Page, svg: string, scale: number): Promise<Pixels> {
  const image = new page.Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const [width, height] = [image.width, image.height].map((side) => Math.round(side * scale));
  const context = new page.OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0, width, height);
  return {
    data: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer),
    width,
    height,
  };
}

/** The picture with `scale` pixels for each of its own. */
export async function drawPixels(svg: string, scale: number): Promise<Pixels> {
  if ("document" in globalThis && "Image" in globalThis && "OffscreenCanvas" in globalThis) {
    return await drawInPage(globalThis as unknown as Page, svg, scale);
  }
  const { Resvg, font } = await (loading ??= loadResvg());
  const renderer = new Resvg(svg, {
    fitTo: { mode: "zoom", value: scale },
    font: { fontBuffers: [font], defaultFontFamily: "DejaVu Sans" },
  });
  const image = renderer.render();
  try {
    return { data: image.pixels, width: image.width, height: image.height };
  } finally {
    image.free();
    renderer.free();
  }
}
