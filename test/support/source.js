// Notebooks 2.0 source, written as Observable saves it.

import { open, serve } from "./harness.js";

const indented = (text) => text.replace(/^(?=.)/gm, "    ");

/** A `<script>`. A cell is its JavaScript, or `[attributes, text]`. */
export function script(cell) {
  const [attributes, text] = Array.isArray(cell) ? cell : ["", cell];
  return `  <script ${/\btype=/.test(attributes) ? "" : 'type="module" '}${attributes}>\n${indented(text)}\n  </script>\n`;
}

export const ojs = (text, attributes = "") => [
  `type="application/vnd.observable.javascript" ${attributes}`,
  text,
];

export const sourceText = (...cells) =>
  `<!doctype html>\n<notebook>\n${cells.map(script).join("")}</notebook>\n`;

/** Serves the cells as a file, with other files beside it, and returns its URL. */
export async function serveSource(cells, files) {
  return `${await serve({ ...files, "report.html": sourceText(...cells) })}report.html`;
}

export const openSource = async (cells, options, files) => open(await serveSource(cells, files), options);

/** Built-ins through which cells tell a test that they ran: `ran("a")` adds to `runs`. */
export function tracing() {
  const runs = [];
  return { runs, builtins: { ran: (name, value) => (runs.push(name), value) } };
}

export const SLIDER = `Object.assign(document.createElement("input"), {type: "range", value: 1, ariaLabel: "amount"})`;

/** An expression for a `<p>` with this text. */
export const para = (text) => `Object.assign(document.createElement("p"), {textContent: ${text}})`;
