// Runs in the page: makes a cell's image where that is exact, and otherwise says where Node is to take a screenshot.

import type { CellRef } from "../../core/index.js";
import { NotebookError } from "../../shared/error.js";
import { styledCopy } from "../../export/chart-styles.js";
import { serialize, standingAlone } from "../../export/svg.js";

export interface ImageOptions {
  type: "png" | "jpeg" | "webp";
  /** From 0 to 100. */
  quality?: number | undefined;
  /** On top of the page's own. */
  scale?: number | undefined;
  /** With the page showing through a canvas, as it always does in a JPEG. */
  isOpaque?: boolean | undefined;
}

export type Box = Record<"x" | "y" | "width" | "height", number>;

export type Drawn = { data: string } | { box: Box; isInView: boolean; ratio: number };

/** Past this many pixels, a canvas may silently be blank. */
const MAX_AREA = 64e6;
const MAX_SIDE = 16_000;

/** Resolves once the fonts and images in an element have loaded or failed. */
export async function loaded<T extends Element>(element: T): Promise<T> {
  // Fonts start to load when text is laid out.
  element.getBoundingClientRect();
  const images = Array.from(element.querySelectorAll<HTMLImageElement>("img, image"), (image) =>
    Object.assign(image, { loading: "eager" }).decode(),
  );
  const backgrounds = [...element.querySelectorAll<HTMLElement>('[style*="url("]:not(svg *)')].flatMap(
    ({ style }) => /url\("(.*?)"\)/.exec(style.backgroundImage)?.[1] ?? [],
  );
  await Promise.allSettled([
    ...images,
    ...backgrounds.map((src) => Object.assign(new Image(), { src }).decode()),
  ]);
  if (document.fonts.status === "loading") await document.fonts.ready;
  return element;
}

/** In whole pixels of the page, with whatever overflows to the right or below. */
export function boxOf(element: Element): Box {
  const { left, top, width, height } = element.getBoundingClientRect();
  const size = {
    width: Math.max(Math.round(width), element.scrollWidth),
    height: Math.max(Math.round(height), element.scrollHeight),
  };
  return { x: Math.round(left + scrollX), y: Math.round(top + scrollY), ...size };
}

export async function draw(output: HTMLElement, ref: CellRef, options: ImageOptions): Promise<Drawn> {
  const only = (await loaded(output)).childNodes.length === 1 ? output.firstChild : undefined;
  const scale = devicePixelRatio * (options.scale ?? 1);
  const isOpaque = options.isOpaque || options.type === "jpeg";
  // A canvas is saved with its own pixels. Only a flat one still has them, and an opaque format would turn the empty ones black.
  if (only instanceof HTMLCanvasElement && scale === 1 && !isOpaque && only.getContext("2d")) {
    const data = encode(only, options);
    if (data) return { data };
  }
  const box = boxOf(only instanceof HTMLCanvasElement ? only : output);
  if (box.width === 0 || box.height === 0)
    throw new NotebookError("cell", `"${ref}" shows nothing, so it has no image.`, { cell: String(ref) });

  const data =
    only instanceof SVGSVGElement &&
    isPlain(only, box, scale) &&
    (await rasterize(only, box, scale, options));
  if (data) return { data };
  const isInView =
    box.x >= scrollX &&
    box.y >= scrollY &&
    box.x + box.width <= scrollX + innerWidth &&
    box.y + box.height <= scrollY + innerHeight;
  return { box, isInView, ratio: devicePixelRatio };
}

/** Whether the SVG looks the same as an image, on white. That takes a fraction of a screenshot's time. */
function isPlain(svg: SVGSVGElement, { width, height }: Box, scale: number): boolean {
  if (width * height * scale ** 2 > MAX_AREA || Math.max(width, height) * scale > MAX_SIDE) return false;
  if (
    svg.querySelector("foreignObject, image, animate, animateTransform, animateMotion, set") ||
    [...document.fonts].some(({ status }) => status === "loaded")
  )
    return false;
  const own = getComputedStyle(svg);
  if (
    own.overflow !== "hidden" ||
    parseFloat(own.padding) + parseFloat(own.borderWidth) > 0 ||
    own.boxShadow !== "none"
  )
    return false;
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

async function rasterize(
  svg: SVGSVGElement,
  box: Box,
  scale: number,
  options: ImageOptions,
): Promise<string | undefined> {
  const { left, top, width, height } = svg.getBoundingClientRect();
  const copy = await standingAlone(styledCopy(svg));
  Object.assign(copy.style, { width: `${width}px`, height: `${height}px`, maxWidth: "none", margin: "0" });
  for (const [name, value] of Object.entries({ width, height })) copy.setAttribute(name, String(value));
  const image = Object.assign(new Image(), {
    src: `data:image/svg+xml,${encodeURIComponent(serialize(copy).replace(/\p{Cs}/gu, "\uFFFD"))}`,
  });
  // Markup that is no well-formed XML still draws in the page.
  if (
    !(await new Promise((resolve) =>
      Object.assign(image, { onload: resolve, onerror: () => resolve(false) }),
    ))
  )
    return undefined;

  const canvas = Object.assign(document.createElement("canvas"), {
    width: Math.round(box.width * scale),
    height: Math.round(box.height * scale),
  });
  const context = Object.assign(canvas.getContext("2d", { alpha: false, willReadFrequently: true })!, {
    fillStyle: "white",
  });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(scale, scale);
  context.drawImage(
    image,
    Math.round(left + scrollX) - box.x,
    Math.round(top + scrollY) - box.y,
    width,
    height,
  );
  const data = encode(canvas, options);
  // Its pixels go now, and not at the next collection.
  canvas.width = 0;
  return data;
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
