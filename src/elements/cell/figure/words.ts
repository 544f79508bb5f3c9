// All that a reader is told, which `words` on the notebook replaces.

import { list } from "../../../core/cells/names.js";
import { NotebookError } from "../../../shared/error.js";
import { objectOf } from "../../base/object-attribute.js";

export const WORDS = {
  download: "Download",
  png: "PNG",
  svg: "SVG",
  csv: "CSV",
  json: "JSON",
  source: "Source",
  copy: "Copy",
  copied: "Copied",
  copyByHand: "Selected, for you to copy",
  missing: "–",
  noRows: "No rows",
  rows: "{count} rows",
  someRows: "Rows {from} to {to} of {count}",
};

export type Words = typeof WORDS;

export function wordsOf(given: unknown): Words {
  const own = Object.entries(objectOf(given, "words", '{"download": "Herunterladen"}'));
  const [wrong] = own.find(([key, word]) => !Object.hasOwn(WORDS, key) || typeof word !== "string") ?? [];
  if (wrong === undefined) return { ...WORDS, ...Object.fromEntries(own) };
  const advice = `It takes text for ${list(Object.keys(WORDS), "and")}`;
  throw new NotebookError("bad-input", `\`words\` cannot use "${wrong}". ${advice}.`);
}
