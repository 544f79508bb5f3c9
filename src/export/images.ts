// Images, canvases and videos, as pictures within the picture.

import { placed, sizeOf } from "./backgrounds.js";
import { rectangle, shapeOf } from "./borders.js";
import { type Box, contains, contentBox, isEmpty } from "./box.js";
import type { Drawing } from "./drawing.js";
import { create } from "./markup.js";
import type { Warnings } from "./warnings.js";

type Picture = HTMLImageElement | HTMLCanvasElement | HTMLVideoElement;

export const isImage = (element: Element): element is Picture => element.matches("img, canvas, video");

export function drawImage(
  element: Picture,
  box: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
): SVGElement[] {
  const [area, natural] = [contentBox(box, style), naturalSize(element)];
  if (isEmpty(area)) return [];
  const href = natural.width && natural.height ? addressOf(element, drawing.warnings) : undefined;
  if (!href) {
    drawing.warnings.lose(`leaves out a <${element.localName}> that has not loaded, or cannot be read`);
    return [];
  }
  const fits = natural.width <= area.width && natural.height <= area.height;
  const sizes = { fill: "100% 100%", none: "auto", "scale-down": fits ? "auto" : "contain" };
  const size = sizeOf(sizes[style.objectFit as keyof typeof sizes] ?? style.objectFit, area, natural);
  const place = placed(size, style.objectPosition, area);
  const image = create("image", { ...place, preserveAspectRatio: "none", href });
  if (style.imageRendering !== "auto") image.style.imageRendering = style.imageRendering;
  const shape = shapeOf(area, style);
  return [shape === rectangle(area) && contains(area, place) ? image : drawing.clipped(shape, image)];
}

function naturalSize(element: Picture): Pick<Box, "width" | "height"> {
  if (element instanceof HTMLImageElement)
    return { width: element.naturalWidth, height: element.naturalHeight };
  if (element instanceof HTMLVideoElement) return { width: element.videoWidth, height: element.videoHeight };
  return { width: element.width, height: element.height };
}

function addressOf(element: Picture, warnings: Warnings): string | undefined {
  if (element instanceof HTMLCanvasElement) return pixelsOf(element, warnings);
  // A blob's address is often revoked once its image has loaded.
  if (element instanceof HTMLImageElement && !element.currentSrc.startsWith("blob:"))
    return element.currentSrc;
  const canvas = Object.assign(document.createElement("canvas"), naturalSize(element));
  try {
    canvas.getContext("2d")!.drawImage(element, 0, 0);
    return canvas.toDataURL();
  } catch {
    return undefined;
  }
}

/** As a data URL. */
export function pixelsOf(canvas: HTMLCanvasElement, warnings: Warnings): string {
  let url: string;
  try {
    url = canvas.toDataURL();
  } catch (cause) {
    throw warnings.error(
      'a canvas has drawn an image from another origin, and the browser will not let it be read. Load that image with crossOrigin = "anonymous", from a server that allows CORS',
      cause,
    );
  }
  if (isBlank(canvas) && !isFlat(canvas))
    warnings.lose(
      "has a blank for a WebGL canvas, which can only be read if it was made with preserveDrawingBuffer: true",
    );
  return url;
}

/** Whether a reduced copy is all clear, or all black. */
function isBlank(canvas: HTMLCanvasElement): boolean {
  const context = new OffscreenCanvas(256, 256).getContext("2d", { willReadFrequently: true })!;
  if (canvas.width && canvas.height) context.drawImage(canvas, 0, 0, 256, 256);
  const { data } = context.getImageData(0, 0, 256, 256);
  return data.every((value, i) => value === (i % 4 === 3 ? data[3] : 0));
}

/** One that a worker draws on refuses the question. */
function isFlat(canvas: HTMLCanvasElement): boolean {
  try {
    return Boolean(canvas.getContext("2d"));
  } catch {
    return false;
  }
}
