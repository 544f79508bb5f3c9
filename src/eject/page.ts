// Writes index.html.

import { escapeHtml } from "../shared/html.js";
import { STYLE } from "../bundle/site/page.js";
import { DOCUMENT_STYLES } from "../formats/document/styles.js";
import type { Dialect } from "../formats/in-document.js";
import { stemOf } from "../shared/cell-names.js";
import type { ImportMap } from "./import-map.js";

/** The name of a cell's place, or a document's text with such places in it. */
export type Part = string | { markup: string };

const scriptJson = (value: unknown, indent?: number): string =>
  JSON.stringify(value, null, indent).replaceAll("<", "\\u003c");

/** What can stop main.js is needed by every cell, so each shows the cause. `imported` are its static imports. */
function lastResort(imported: string[]): string {
  const search = `
    // The browser does not say which import failed.
    for (const name of ${scriptJson(imported)}) await import(name).catch((cause) => (error = cause));`;
  return `<script type="module">
  // If the script stops, show why.
  import("./main.js").catch(async (error) => {${imported.length > 0 ? search : ""}
    for (const place of document.querySelectorAll("[data-cell]")) place.textContent = String(error);
  });
</script>`;
}

export function pageOf(
  title: string,
  { imports, stylesheets }: ImportMap,
  parts: Part[],
  dialect: Dialect | undefined,
  code: string,
  imported: string[],
): string {
  const map = scriptJson({ imports: Object.fromEntries(imports) }, 2);
  // Inputs takes its fonts from these.
  const fonts =
    [...stylesheets].length > 0 && imports.has("@observablehq/inputs")
      ? [":root{--sans-serif:system-ui,sans-serif;--monospace:ui-monospace,monospace}"]
      : [];
  const rules = [
    ...fonts,
    STYLE,
    "[data-cell]{margin-block:0.5rem}",
    "[data-cell] > samp, [data-cell] > figure{display:block;margin:0}",
    "[data-cell] > samp[role=alert]{color:#d1242f}",
  ].map((rule) => `  ${rule.replace(/[{;:](?!root)/g, "$& ").replace(/\{|\}/g, " $&")}`);
  // Only where a link needs one, since a cell may give the same id to an element of its own.
  const linked = new Set(
    Array.from(code.matchAll(/(?:\]\(|href=\\?["']?)#([\p{ID_Continue}$-]+)/gu), ([, name]) => name),
  );
  const idOf = (place: string): string => {
    const name = stemOf(place, "viewof");
    return linked.delete(name) ? ` id="${escapeHtml(name)}"` : "";
  };
  return [
    "<!doctype html>",
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(title)}</title>`,
    '<link rel="icon" href="data:,">',
    ...Array.from(stylesheets, (href) => `<link rel="stylesheet" href="${escapeHtml(href)}">`),
    `<style>\n${rules.join("\n")}\n</style>`,
    ...(dialect ? [`<style>${DOCUMENT_STYLES}[data-show=inline]{margin:0}</style>`] : []),
    ...(imports.size > 0 ? [`<script type="importmap">\n${map}\n</script>`] : []),
    '<script type="module" src="main.js"></script>',
    lastResort(imported),
    "",
    dialect ? `<main class="nb-${dialect}">` : "<main>",
    ...parts.map((part) =>
      typeof part === "string"
        ? `  <div${idOf(part)} data-cell="${escapeHtml(part)}"></div>`
        : `<div class="nb-document">\n${part.markup}</div>`,
    ),
    "</main>\n",
  ].join("\n");
}
