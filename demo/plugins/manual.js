// The README and docs/ as pages of the demo, with each example running under its markup.

import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import MarkdownIt from "markdown-it";
import anchor from "markdown-it-anchor";

const fromRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const inFolder = (folder, pattern) =>
  readdirSync(fromRepository(folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => name.replaceAll("\\", "/"));

/** By the name of each page, its Markdown file. */
export const PAGES = {
  index: "README.md",
  ...Object.fromEntries(inFolder("docs", /\.md$/).map((name) => [name.slice(0, -3), `docs/${name}`])),
};

export const textOf = (page) => readFileSync(fromRepository(PAGES[page]), "utf8");

/** As GitHub makes them, so that a link works in both places. */
export const slugify = (text) =>
  text
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");

const isExample = ({ info, content }) => info === "html" && /<nb-notebook\b/.test(content);

export const fencesIn = (page) =>
  new MarkdownIt().parse(textOf(page), {}).filter(({ type }) => type === "fence");

export const examplesIn = (page) =>
  fencesIn(page)
    .filter(isExample)
    .map(({ content }) => content);

/** A page that stands among the files of examples/. Only where our script and the libraries are is changed. */
export function examplePage(markup, script, cdn) {
  const tags = markup
    .replace(/<script [^>]*nb-embed\.js"><\/script>/, "")
    .replaceAll("./node_modules/nb-embed/examples/", "./")
    .replaceAll("<nb-notebook", `<nb-notebook cdn="${cdn}"`);
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<title>Example</title><link rel="icon" href="data:,"><script type="module" src="${script}"></script>
<script>new ResizeObserver(([{ target }]) => frameElement?.setAttribute("height", target.offsetHeight)).observe(document.documentElement)</script>
<body style="margin: 0; padding: 0.75rem; font: 1rem/1.5 system-ui, sans-serif">${tags}`;
}

function manualPage(page) {
  const parser = new MarkdownIt({ html: true }).use(anchor, { slugify, tabIndex: false });
  const { fence } = parser.renderer.rules;
  let count = 0;
  parser.renderer.rules.fence = (tokens, at, ...rest) =>
    fence(tokens, at, ...rest) +
    (isExample(tokens[at])
      ? `<iframe title="The example, running" loading="lazy" src="examples/${page}-${count++}.html"></iframe>`
      : "");
  const body = parser
    .render(textOf(page))
    .replace(/(?<=(?:href|src)=")docs\//g, "")
    .replace(
      /(?<=href=")(?:\.\.\/)?([\w-]+)\.md\b/g,
      (_, name) => `${name === "README" ? "index" : name}.html`,
    )
    .replace(/<table>[^]*?<\/table>/g, '<div class="table">$&</div>');
  const title = parser.utils.escapeHtml(/^# (.*)/m.exec(textOf(page))[1].replaceAll("`", ""));
  const links = {
    index: "Manual",
    tutorial: "Tutorial",
    concepts: "Concepts",
    hosts: "Hosts",
    reference: "Reference",
    trouble: "Trouble",
    "../index": "Demo",
  };
  const nav = Object.entries(links).map(
    ([name, label]) => `<a href="${name}.html"${name === page ? ' aria-current="page"' : ""}>${label}</a>`,
  );
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="../icon.svg"><link rel="stylesheet" href="manual.css">
<nav aria-label="Manual">${nav.join("")}</nav><main>${body}</main>`;
}

/** For `localFiles`. */
export function manualFiles() {
  const files = {
    "manual/manual.css": fromRepository("demo/manual.css"),
    "manual/LICENSE": fromRepository("LICENSE"),
  };
  for (const name of inFolder("docs", /\.png$/)) files[`manual/${name}`] = fromRepository(`docs/${name}`);
  for (const name of inFolder("examples", /\./))
    files[`manual/examples/${name}`] = fromRepository(`examples/${name}`);
  for (const page of Object.keys(PAGES)) {
    files[`manual/${page}.html`] = () => manualPage(page);
    for (const i of examplesIn(page).keys())
      files[`manual/examples/${page}-${i}.html`] = () =>
        examplePage(examplesIn(page)[i], "../../lib/nb-embed.js", "../../npm/");
  }
  return files;
}
