import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { it } from "node:test";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { exported, sourceFile } from "../support/exports.js";
import { PIXEL, checkPreloads } from "../support/preloads.js";
import { installed, project, repository } from "../support/project.js";
import { umd } from "../support/stand-ins.js";

const CELLS = [
  'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
  'given(FileAttachment) = FileAttachment("given.json").json()',
  'logo(FileAttachment) = FileAttachment("logo.svg").image()',
  'local(require) = require("./local.js")',
  "total(d3, DOM, rows, given, logo, local, far) = `${[d3.sum(rows, (d) => d.n), DOM.uid().id, given, logo.width, local.n, far]}`",
  'other(FileAttachment) = FileAttachment("other.json").json()',
];
const files = Object.fromEntries(
  ["a.csv", "given.json", "logo.svg", "other.json"].map((name) => [name, [`./${name}`]]),
);
const HEAD = `<!doctype html><html><head><link rel="icon" href="data:,"><script type="module">import "nb-embed";</script></head>`;

async function built(body, config) {
  const app = project({
    "sales/index.js": exported(CELLS, { files, version: 4, imports: [{ from: "./far.js", names: ["far"] }] }),
    "sales/far.js": exported(['far = "far"']),
    "sales/a.csv": "n\n1\n2",
    "sales/given.json": "4",
    "sales/other.json": "5",
    "sales/logo.svg": PIXEL,
    "sales/local.js": umd("exports.n = 7;"),
    "report/sums.html": sourceFile('const n = 2 * (await FileAttachment("n.json").json());'),
    "report/n.json": "21",
    "index.html": HEAD + body,
  });
  mkdirSync(app.path("node_modules"));
  symlinkSync(repository(""), app.path("node_modules/nb-embed"));
  const plugins = notebooks({ libraries: { d3: installed("d3") }, cache: app.path(".cache") });
  await build({ root: app.path(), configFile: false, logLevel: "silent", plugins, ...config });
  return { html: app.read("dist/index.html"), routes: { "/app/": app.path("dist") } };
}

it("a built page preloads all that its cells fetch, and nothing that an override replaces", async () => {
  const { html, routes } = await built(
    `<nb-notebook src="./sales/" input-given="9"><nb-cell name="total"></nb-cell></nb-notebook>
    <nb-notebook src="./report/sums.html" cells="n"></nb-notebook>`,
    { base: "./" },
  );
  assert.deepEqual(await checkPreloads(html, routes), ['total = "3,O-1,9,3,7,far"', "n = 42"]);
});

it("preloads follow renderBuiltUrl, and a lazy notebook has none", async () => {
  const { html } = await built(
    `<nb-notebook src="./sales/" cells="other"></nb-notebook>
    <nb-notebook src="./report/sums.html" loading="lazy"></nb-notebook>`,
    { experimental: { renderBuiltUrl: (name) => `https://static.test/${name}` } },
  );
  assert.deepEqual(
    Array.from(
      html.matchAll(/as="fetch" crossorigin="anonymous" href="([^"]*)-\w+\.json"/g),
      ([, href]) => href,
    ),
    ["https://static.test/assets/other"],
  );
});
