// The formats of source, for the page, the commands and the plugin.

import { importChunk } from "../../shared/error.js";
import { type SourceExtension, sourceExtensionOf } from "../extensions.js";
import { html } from "../html/index.js";
import type { SourceFormat } from "./format.js";

const FORMATS: Record<SourceExtension, SourceFormat> = {
  html,
  htm: html,
  md: {
    name: "Framework page",
    mark: /^(?:```|~~~)(?:[jt]sx?|sql)\b|\$\{/m,
    read: async (text, label, _, around) =>
      (await importChunk("Framework pages", import("../framework/index.js"))).readFramework(
        text,
        label,
        around,
      ),
  },
  qmd: {
    name: "Quarto document",
    mark: /\{ojs\b|\{\{<\s*include/,
    read: async (text, label, _, around) =>
      (await importChunk("Quarto documents", import("../quarto/index.js"))).readQuarto(text, label, around),
  },
  ojs: {
    name: ".ojs file",
    mark: /^/,
    read: async (text, _label, _, around) =>
      (await importChunk(".ojs files", import("../quarto/ojs.js"))).readOjs(text, around),
  },
};

/** For messages. */
export const FORMAT_NAMES = [...new Set(Object.values(FORMATS).map(({ name }) => name))]
  .join(", ")
  .replace(/, (?!.*,)/, " or ");

/** Nothing, for a module. A server may give source at any address, but no JavaScript starts with a tag. */
export function sourceFormatOf(url: string, text = ""): SourceFormat | undefined {
  const extension = sourceExtensionOf(url);
  if (extension) return FORMATS[extension];
  return /^\s*</.test(text) && html.mark.test(text) ? html : undefined;
}
