// The index.html of a built site.

import type { CellRef } from "../../core/index.js";
import { escapeHtml } from "../../shared/html.js";

export const GENERATOR = '<meta name="generator" content="nb-embed">';

export const STYLE =
  "body{max-width:60rem;margin:2rem auto;padding:0 1rem;font:1rem/1.5 system-ui,sans-serif}";

export interface Page {
  title: string;
  cells: CellRef[];
  effects: boolean;
  /** Tags for the head, as markup. */
  head: string[];
}

export function pageOf({ title, cells, effects, head }: Page): string {
  const tagOf = (ref: CellRef): string =>
    `<nb-cell ${typeof ref === "number" ? "index" : "name"}="${escapeHtml(String(ref))}"></nb-cell>`;
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${GENERATOR}
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
${head.join("\n")}
</head>
<body>
<main>
<nb-notebook${cells.length === 0 ? ' cells="*"' : ""}${effects ? " effects" : ""}>
${cells.map(tagOf).join("\n")}
</nb-notebook>
</main>
</body>
</html>
`;
}

/** A script in the page itself. Text that would end or confuse the element is kept out of it by encoding. */
export function inlineScript(code: string, isModule: boolean): string {
  if (isModule && !/<\/script|<!--/i.test(code)) return `<script type="module">${code}</script>`;
  const src = `data:text/javascript;charset=utf-8;base64,${Buffer.from(code).toString("base64")}`;
  return `<script ${isModule ? 'type="module"' : "defer"} src="${src}"></script>`;
}
