// The markup to paste, in each of its forms. It needs nothing of Node, so that a page can write it too.

import type { CellRef } from "../core/index.js";
import { escapeHtml } from "../shared/html.js";

export const FORMS = ["html", "react", "vue"] as const;

export type Form = (typeof FORMS)[number];

/** A browser uses a preload only for a request of the same kind, and otherwise fetches the file again. */
export type Kind = "module" | "script" | "style" | "fetch" | "image" | "cors-image";

export interface Preload {
  href: string;
  kind: Kind;
}

export interface Snippet {
  /** The address of nb-embed.js. An app imports a wrapper instead. */
  script: string;
  /** The attributes of the notebook's tag. */
  notebook: Attributes & { src: string };
  /** With none, the tag shows the whole notebook. */
  cells: CellRef[];
  /** What else each of those has. */
  cellAttributes?: Attributes[];
  preloads: Preload[];
}

type Attributes = Record<string, string | number | boolean | undefined>;

interface Dialect {
  notebook: string;
  cell: string;
  attribute(name: string, value: string | number): string;
  /** An attribute that has no value. */
  flag(name: string): string;
  /** What ends a tag that has no content. */
  end(tag: string): string;
}

const LINKS: Record<Kind, Record<string, string>> = {
  module: { rel: "modulepreload" },
  script: { rel: "preload", as: "script" },
  style: { rel: "preload", as: "style" },
  // `fetch` makes a CORS request even to the page's own origin.
  fetch: { rel: "preload", as: "fetch", crossorigin: "anonymous" },
  image: { rel: "preload", as: "image" },
  "cors-image": { rel: "preload", as: "image", crossorigin: "anonymous" },
};

/** A parser, a terminal or a clipboard would change these. */
const UNSEEN = /[\p{Cc}\u2028\u2029]/gu;

const quoted = (text: string): string =>
  `"${escapeHtml(text).replace(UNSEEN, (mark) => `&#${mark.charCodeAt(0)};`)}"`;

const literal = (value: string | number): string =>
  JSON.stringify(value).replace(UNSEEN, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);

const HTML: Dialect = {
  notebook: "nb-notebook",
  cell: "nb-cell",
  flag: String,
  attribute: (name, value) => `${name}=${quoted(String(value))}`,
  end: (tag) => (tag === "link" ? ">" : `></${tag}>`),
};

const VUE: Dialect = {
  notebook: "Notebook",
  cell: "Cell",
  flag: String,
  attribute: (name, value) =>
    typeof value === "number" ? `:${name}="${value}"` : `${name}=${quoted(value)}`,
  end: () => " />",
};

const REACT: Dialect = {
  ...VUE,
  flag: (name) => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
  attribute(name, value) {
    // JSX reads entities in a quoted attribute, and no escapes.
    const isPlain = typeof value === "string" && !/[&<>\\]/.test(literal(value));
    return `${name.replace("crossorigin", "crossOrigin")}=${isPlain ? literal(value) : `{${literal(value)}}`}`;
  },
};

export function markupOf(snippet: Snippet, form: Form): string {
  const names = snippet.cells.length > 0 ? "Cell, Notebook" : "Notebook";
  const imports = `import { ${names} } from "nb-embed/${form}";`;
  const lines = {
    html: [emptyTag(HTML, "script", { type: "module", src: snippet.script }), ...tagsOf(HTML, snippet)],
    react: [
      imports,
      "",
      "export default function Embed() {",
      ...indented(["return (", ...indented(["<>", ...indented(tagsOf(REACT, snippet)), "</>"]), ");"]),
      "}",
    ],
    vue: [
      "<script setup>",
      imports,
      "</script>",
      "",
      "<template>",
      ...indented(tagsOf(VUE, snippet)),
      "</template>",
    ],
  }[form];
  return lines.join("\n");
}

/** For a page that has the script already. */
export const tagsMarkup = (snippet: Snippet): string => tagsOf(HTML, snippet).join("\n");

export const attributesOf = ({ href, kind }: Preload): Record<string, string> => ({ ...LINKS[kind], href });

function tagsOf(dialect: Dialect, { notebook, cells, cellAttributes, preloads }: Snippet): string[] {
  const links = preloads.map((preload) => emptyTag(dialect, "link", attributesOf(preload)));
  if (cells.length === 0) return [...links, emptyTag(dialect, dialect.notebook, notebook)];
  const shown = cells.map((ref, i) =>
    emptyTag(dialect, dialect.cell, {
      [typeof ref === "number" ? "index" : "name"]: ref,
      ...cellAttributes?.[i],
    }),
  );
  return [
    ...links,
    `${startOf(dialect, dialect.notebook, notebook)}>`,
    ...indented(shown),
    `</${dialect.notebook}>`,
  ];
}

function startOf(dialect: Dialect, tag: string, attributes: Attributes): string {
  const written = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined || value === false
      ? []
      : value === true
        ? dialect.flag(name)
        : dialect.attribute(name, value),
  );
  return `<${[tag, ...written].join(" ")}`;
}

const emptyTag = (dialect: Dialect, tag: string, attributes: Attributes): string =>
  startOf(dialect, tag, attributes) + dialect.end(tag);

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
