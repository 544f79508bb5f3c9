// Text and files to values, as people really save them. Loaded on first use.

import { decodeFile } from "./decode.js";
import { readJson, readJsonLines } from "./json.js";
import { type Reading, checkSize, unreadable } from "./problem.js";
import { readTable } from "./table/index.js";
import { findLayout } from "./table/layout.js";
import { readValue } from "./values/index.js";

export { type Reading, checkSize };

const TYPES = ["text", "number", "boolean", "date", "json", "ndjson", "csv", "tsv"] as const;
export type DataType = (typeof TYPES)[number];

/** A file's value. Without a `type`, that is told from its name, else from its contents. */
export async function readFile(
  bytes: Uint8Array,
  file: { name: string; mimeType: string },
  type: string | undefined,
  reading: Reading,
): Promise<unknown> {
  const text = await decodeFile(bytes, reading, /charset="?([\w-]+)/i.exec(file.mimeType)?.[1]);
  const extension = /\.(\w+)$/.exec(file.name)?.[1]?.toLowerCase() ?? "";
  if (type !== "text" && !/^html?$/.test(extension) && /^\s*<(?:!doctype )?html/i.test(text)) {
    throw unreadable(reading, "it is an HTML page. Check the address");
  }
  // A .tsv may well have commas, and a .json one value on each line, so the name only settles the family.
  const named = /^[ct]sv$/.test(extension)
    ? "csv"
    : /^(?:nd)?jsonl?$|^(?:geo|topo)json$/.test(extension)
      ? jsonKind(text, extension)
      : undefined;
  return readText(text, type || named, reading);
}

/** Without a `type`: JSON if it opens like JSON, a table if it has a header and rows, and otherwise the text. */
export async function readText(text: string, type: string | undefined, reading: Reading): Promise<unknown> {
  checkSize(reading, text.length);
  const unmarked = text.replace(/^\uFEFF+/, "");
  const lines = (): string => unmarked.replace(/\r\n?/g, "\n");
  const kind = (type?.trim().toLowerCase() || sniff(unmarked)) as DataType;
  switch (kind) {
    case "text":
      return text;
    case "json":
      return readJson(lines(), reading);
    case "ndjson":
      return readJsonLines(lines(), reading);
    case "csv":
    case "tsv":
      return readTable(unmarked, reading, kind === "tsv" ? "\t" : undefined);
    case "number":
    case "boolean":
    case "date":
      return readValue(text.trim(), kind, reading);
    default:
      throw unreadable(reading, `there is no type "${type}". Use one of ${TYPES.join(", ")}`);
  }
}

function sniff(text: string): DataType {
  if (/^\s*[{[]/.test(text)) return jsonKind(text);
  const { width, fit } = findLayout(text);
  return width > 1 && fit >= 0.5 && /[\r\n]/.test(text.trim()) ? "csv" : "text";
}

/** One value on each line, if the first line is a whole value and more follows. */
function jsonKind(text: string, extension = ""): DataType {
  if (/^(?:ndjson|jsonl)$/.test(extension)) return "ndjson";
  const [, first = ""] = /^\s*([{[][^\r\n]*)[\r\n]\s*\S/.exec(text.slice(0, 1e6)) ?? [];
  try {
    JSON.parse(first);
    return "ndjson";
  } catch {
    return "json";
  }
}
