/// <reference lib="dom" />
// Saves a picture as a file.

import { HEIGHT, WIDTH } from "./sheet.ts";

const PIXELS_PER_UNIT = 2;

async function rasterized(picture: Blob): Promise<Blob> {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(picture) });
  await image.decode();
  const canvas = new OffscreenCanvas(PIXELS_PER_UNIT * WIDTH, PIXELS_PER_UNIT * HEIGHT);
  canvas.getContext("2d")!.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return await canvas.convertToBlob();
}

/** Hands the picture to the browser's downloads. */
export async function download(
  svg: SVGSVGElement,
  name: string,
  format: "png" | "svg",
): Promise<void> {
  const picture = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  const href = URL.createObjectURL(format === "svg" ? picture : await rasterized(picture));
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
  // A browser may read the link well after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
