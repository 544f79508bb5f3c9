// Runs in the page: makes a cell's image where that is exact, and otherwise says where Node is to take a screenshot.

import type { CellRef } from "../../core/index.js";
import { bordersOf, isEmpty, snapped, union } from "../../export/box.js";
import { Charts } from "../../export/charts.js";
import { loadedFonts } from "../../export/fonts.js";
import { framed } from "../../export/markup.js";
import { standAlone } from "../../export/picture.js";
import { largestScale, rasterize } from "../../export/png.js";
import { Warnings } from "../../export/warnings.js";
import { type Shot, readyForScreenshot } from "./screenshot.js";

export interface ImageOptions {
  type: "png" | "jpeg" | "webp";
  /** From 0 to 100. */
  quality?: number | undefined;
  /** On top of the page's own. */
  scale?: number | undefined;
  /** With the page showing through a canvas, as it always does in a JPEG. */
  isOpaque?: boolean | undefined;
}

export type Drawn = { data: string } | Shot;

export async function draw(output: HTMLElement, ref: CellRef, options: ImageOptions): Promise<Drawn> {
  const only = output.childNodes.length === 1 ? output.firstChild : undefined;
  const scale = devicePixelRatio * (options.scale ?? 1);
  const isOpaque = options.isOpaque || options.type === "jpeg";
  // A canvas is saved with its own pixels. Only a flat one still has them, and an opaque format would turn the empty ones black.
  if (only instanceof HTMLCanvasElement && scale === 1 && !isOpaque && only.getContext("2d")) {
    const data = encode(only, options);
    if (data) return { data };
  }
  const data = only instanceof SVGSVGElement && (await drawPlain(only, output, scale, options));
  if (data) return { data };
  return readyForScreenshot(only instanceof HTMLCanvasElement ? only : output, ref, options.isOpaque);
}

/** That takes a fraction of a screenshot's time. */
async function drawPlain(
  chart: SVGSVGElement,
  output: Element,
  scale: number,
  options: ImageOptions,
): Promise<string | undefined> {
  const place = chart.getBoundingClientRect();
  const box = snapped(union(output.getBoundingClientRect(), place));
  if (isEmpty(place) || scale > largestScale(box) || !isPlain(chart)) return undefined;
  const warnings = new Warnings("image", undefined);
  const svg = framed(box, new Charts(chart, warnings).copy(chart, place, getComputedStyle(chart)));
  // Markup that is no well-formed XML still draws in the page.
  const canvas = await rasterize(await standAlone(svg, output, warnings), box, scale).catch(() => {});
  if (!canvas) return undefined;
  const data = warnings.list.length === 0 ? encode(canvas, options) : undefined;
  // Its pixels go now, and not at the next collection.
  canvas.width = 0;
  return data;
}

/** Whether the SVG looks the same as an image, on white. */
function isPlain(svg: SVGSVGElement): boolean {
  if (
    svg.querySelector("foreignObject, image, animate, animateTransform, animateMotion, set") ||
    loadedFonts().length > 0
  )
    return false;
  const own = getComputedStyle(svg);
  if (own.overflow !== "hidden" || bordersOf(own).some(Boolean) || own.boxShadow !== "none") return false;
  for (let element: Element | null = svg; element; element = element.parentElement) {
    const { backgroundColor, backgroundImage, opacity, filter, transform, colorScheme } =
      getComputedStyle(element);
    const isClear =
      /^rgba\(0, 0, 0, 0\)$|^rgb\(255, 255, 255\)$/.test(backgroundColor) && !colorScheme.includes("dark");
    if (!isClear || opacity !== "1" || [backgroundImage, filter, transform].some((value) => value !== "none"))
      return false;
  }
  return true;
}

/** Nothing, for a canvas that has drawn another origin's image. */
function encode(canvas: HTMLCanvasElement, { type, quality }: ImageOptions): string | undefined {
  try {
    const url = canvas.toDataURL(`image/${type}`, quality === undefined ? undefined : quality / 100);
    return url.startsWith(`data:image/${type}`) ? url.slice(url.indexOf(",") + 1) : undefined;
  } catch {
    return undefined;
  }
}
