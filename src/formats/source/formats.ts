// The formats of source, for the page, the commands and the plugin.

import { type SourceExtension, sourceExtensionOf } from "../extensions.js";
import { html } from "../html/index.js";
import type { SourceFormat } from "./format.js";

const FORMATS: Record<SourceExtension, SourceFormat> = { html, htm: html };

/** For messages. */
export const FORMAT_NAMES = [...new Set(Object.values(FORMATS).map(({ name }) => name))].join(" or ");

/** Nothing, for a module. A server may give source at any address, but no JavaScript starts with a tag. */
export function sourceFormatOf(url: string, text = ""): SourceFormat | undefined {
  const extension = sourceExtensionOf(url);
  if (extension) return FORMATS[extension];
  return /^\s*</.test(text) && html.mark.test(text) ? html : undefined;
}
