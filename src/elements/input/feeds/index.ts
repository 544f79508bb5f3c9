// The sources of an <nb-input> other than a plain value. Loaded on first use.

import { feedFromElement } from "./element.js";
import type { Emit, FedElement } from "./feed.js";
import { fetchFile, readBlob, readString } from "./file.js";

/** Feeds `emit` until `signal` aborts. */
export function feed(element: FedElement, emit: Emit, signal: AbortSignal): void {
  const { from, src, value } = element;
  if (from) feedFromElement(element, from, emit, signal);
  else if (src) emit(fetchFile(element, src, signal));
  else if (value instanceof Blob) emit(readBlob(element, value, signal));
  else emit(readString(element, typeof value === "string" ? value : dedent(element.textContent), signal));
}

/** Takes away the indentation that text has from its place in the page. */
function dedent(text: string): string {
  const lines = text.replace(/^\s*\n|\n\s*$/g, "").split("\n");
  const indentOf = (line: string): number => line.search(/[^ \t]|$/);
  const indent = lines.reduce(
    (least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least),
    Infinity,
  );
  return lines.map((line) => line.slice(indent)).join("\n");
}
