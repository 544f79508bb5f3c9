// What an element shows, as a PNG: its SVG, drawn on a canvas.

import type { Box } from "./box.js";
import { serialize } from "./markup.js";
import { pictureOf, standAlone } from "./picture.js";
import type { SvgOptions } from "./svg.js";
import { Warnings } from "./warnings.js";

export interface PngOptions extends SvgOptions {
  /** The image's pixels for each of the page's. By default `devicePixelRatio`. */
  scale?: number | undefined;
}

export interface PngExport {
  blob: Blob;
  /** A sentence for each kind of thing that the image lacks, or shows otherwise than the page does. */
  warnings: string[];
}

/** Past these, a canvas may silently be blank. */
const MAX_AREA = 64e6;
const MAX_SIDE = 16_000;

export const largestScale = ({ width, height }: Box): number =>
  Math.min(Math.sqrt(MAX_AREA / (width * height)), MAX_SIDE / Math.max(width, height));

/** On the colour of the page. Rejects if the element shows nothing, or has a canvas that may not be read. */
export async function toPng(
  element: Element,
  { cell, scale = devicePixelRatio }: PngOptions = {},
): Promise<PngExport> {
  const warnings = new Warnings("PNG", cell);
  if (!(scale > 0 && scale < Infinity))
    throw warnings.error(`its scale must be a number above 0, and is ${scale}`);
  const { svg, frame } = pictureOf(element, warnings);
  const possible = Math.min(scale, largestScale(frame));
  if (possible < scale)
    warnings.lose(`is at a scale of ${possible.toFixed(2)}, since a canvas can be no larger`);
  const canvas = await rasterize(await standAlone(svg, element, warnings), frame, possible).catch(
    (cause: unknown) => {
      throw warnings.error(
        "the browser would not draw its SVG. A content security policy needs img-src data:",
        cause,
      );
    },
  );
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw warnings.error("it is too large for this browser. Ask for a smaller scale");
  return { blob, warnings: warnings.list };
}

/** On white, where the SVG has no colour of its own. */
export async function rasterize(svg: SVGSVGElement, frame: Box, scale: number): Promise<HTMLCanvasElement> {
  const image = Object.assign(new Image(), {
    src: `data:image/svg+xml,${encodeURIComponent(serialize(svg))}`,
  });
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
  const [width, height] = [frame.width, frame.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  ) as [number, number];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true })!;
  Object.assign(context, { fillStyle: "white" }).fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  return canvas;
}
