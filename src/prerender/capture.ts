// A cell as the bytes of a file.

import type { PDFOptions } from "puppeteer-core";
import type { CellRef } from "../core/index.js";
import { toJson } from "../export/json.js";
import { NotebookError } from "../shared/error.js";
import type { Content } from "../store/write.js";
import { type Format, IMAGE_FORMATS } from "./formats.js";
import type { ImageOptions } from "./page/raster.js";
import type { Shot } from "./page/screenshot.js";
import type { Session } from "./session.js";

const MARGIN = { top: "1cm", right: "1cm", bottom: "1cm", left: "1cm" };

export const isPicture = (format: Format): boolean => ["pdf", ...IMAGE_FORMATS].includes(format);

/** Without a cell, only a PDF of the whole page. */
export async function capture(
  session: Session,
  cell: CellRef | undefined,
  format: Format,
  quality?: number,
): Promise<Content> {
  if (format === "pdf" || cell === undefined)
    return pdfOf(session, cell, { printBackground: true, margin: MARGIN });
  if (format === "svg" || format === "html" || format === "csv") return session.call(format, cell);
  if (format !== "json" && format !== "text" && format !== "txt")
    return imageOf(session, cell, { type: format, quality });
  const value = await session.value(cell, true);
  if (format === "json") return toJson(value, cell);
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof Uint8Array) return value;
  return value instanceof Date
    ? value.toJSON()
    : typeof value === "object"
      ? toJson(value, cell)
      : `${value as string | number}`;
}

export async function imageOf(session: Session, cell: CellRef, options: ImageOptions): Promise<Buffer> {
  const { type, quality, scale = 1 } = options;
  const drawn = await session.call("image", cell, options);
  if ("data" in drawn) return Buffer.from(drawn.data, "base64");
  const { data } = await takeShot(session, drawn, () =>
    session.tab.cdp.send("Page.captureScreenshot", {
      format: type,
      ...(type !== "png" && quality !== undefined && { quality }),
      clip: { ...drawn.box, scale: scale * drawn.ratio },
      captureBeyondViewport: !drawn.isInView,
      optimizeForSpeed: true,
    }),
  );
  if (!data)
    throw new NotebookError(
      "cell",
      `The image of "${cell}" is too large for ${type}. Use png, or a smaller --scale.`,
      { cell: String(cell) },
    );
  return Buffer.from(data, "base64");
}

/** Takes a screenshot that the page has got ready for, and lets the page go back to how it was. */
export function takeShot<T>(session: Session, { isRearranged }: Shot, take: () => Promise<T>): Promise<T> {
  return session.guard(take).finally(() => isRearranged && session.call("endScreenshot"));
}

export async function pdfOf(
  session: Session,
  cell: CellRef | undefined,
  options: PDFOptions,
): Promise<Buffer> {
  await session.call("print", cell);
  return Buffer.from(
    await session.guard(() => session.tab.page.pdf({ timeout: 0, ...options, path: undefined })),
  );
}
