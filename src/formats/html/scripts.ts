// From `<script>` elements to cells. Notebook Kit's own reader renumbers ids that are words, and takes text for JavaScript.

import type { SourceCell } from "../source/cell.js";
import type { Tag } from "../source/format.js";

/** `layout` says whose habits of indenting to expect: those of a saved notebook, or of any page. */
export function readCells(scripts: Iterable<Tag>, layout: "file" | "page"): SourceCell[] {
  const ids = new Set<string>();
  return Array.from(scripts, (script) => {
    const read = (name: string): string | undefined => script.getAttribute(name)?.trim() || undefined;
    const id = read("id");
    // The format writes a closing tag inside a cell with one more backslash.
    const text = (script.textContent ?? "").replace(/<\\(?=\\*\/script[\s>])/gi, "<");
    return {
      text: dedent(text, layout),
      id: id && !ids.has(id) && ids.add(id) ? id : undefined,
      type: read("type"),
      output: read("output"),
      database: read("database"),
      src: read("src"),
      hidden: script.getAttribute("hidden") !== null,
      pinned: script.getAttribute("pinned") !== null,
    };
  });
}

/** Takes away the lines that the tags are on, and the indentation that comes of being between them. */
function dedent(text: string, layout: "file" | "page"): string {
  const lines = text.split(/\r\n?|\n/);
  if (lines.length === 1) return text;
  const closing = lines.at(-1)!.trim() ? undefined : lines.pop();
  if (lines[0]!.trim()) return lines.join("\n");
  lines.shift();

  const indents = lines.filter((line) => line.trim()).map((line) => /^[ \t]*/.exec(line)![0]);
  // Observable indents by exactly four, so in its files any more belongs to the text.
  const isSaved = layout === "file" && closing === "  " && indents[0]?.startsWith("    ");
  const indent = isSaved ? "    " : indents.reduce((a, b) => (b.length < a.length ? b : a), indents[0] ?? "");
  return lines
    .map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line.trim() && line))
    .join("\n");
}
