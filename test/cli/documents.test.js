// Framework pages, Quarto documents and archives, in each command and in the plugin.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { LIBRARIES, visitEjected } from "../support/ejected.js";
import { exported } from "../support/exports.js";
import { checkPreloads } from "../support/preloads.js";
import { afterAll, installed, project, repository, visit, visitSite } from "../support/project.js";
import { studio } from "../support/rendering.js";
import { tgz } from "../support/stand-ins.js";
import { serveStatic } from "../support/static-server.js";

const text = (lines) => lines.replaceAll("~~~", "```").replaceAll("#{", "${");

const FILES = {
  "observablehq.config.js": "export default {};",
  "src/part/page.md": text(`# Sales

~~~js
import {total} from "/lib/total.js";
const k = view(Object.assign(document.createElement("input"), {type: "range", value: 2, ariaLabel: "k"}));
~~~

![logo](./logo.svg) It is #{total * k} #{"in"} #{["a", "ll"]}.

<div class="card">#{resize(() => document.createTextNode("sized"))}</div>
`),
  "src/part/logo.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>`,
  "src/lib/total.js": `import {FileAttachment} from "observablehq:stdlib";
    export const total = await FileAttachment("../data/n.json").json();`,
  "src/.observablehq/cache/data/n.json": "21",
  "doc.qmd": text(`---
echo: false
---
~~~{ojs}
//| label: fig-sum
a = 1
document.createTextNode("Sum " + (a + 1))
~~~

{{< include _part.qmd >}}
`),
  "_part.qmd": text("Then #{a} and $x$.\n"),
};

const EXPECTED = {
  "src/part/page.md": /^Sales It is 42 in all\. sized$/,
  "doc.qmd": /^Sum 2 Then 1 and .*x\.$/,
};

async function assertShows(page, pattern) {
  const read = () => page.evaluate(() => document.body.innerText.replace(/\s+/g, " ").trim());
  for (const end = Date.now() + 20_000; !pattern.test(await read()) && Date.now() < end;);
  assert.match(await read(), pattern);
  assert.deepEqual(
    await page
      .$$eval("img", (all) => Promise.all(all.map((each) => each.decode())))
      .then(() => page.problems),
    [],
  );
}

for (const [file, expected] of Object.entries(EXPECTED))
  describe(file, () => {
    it("builds", async () => {
      const app = project(FILES);
      await app.run("build", file, ...LIBRARIES);
      await assertShows(await visitSite(app.path("dist")), expected);
    });

    it("ejects, with its text in the page", async () => {
      const app = project(FILES);
      await app.run("eject", file, "--out-dir", "plain", "--offline", ...LIBRARIES);
      assert.match(app.read("plain/index.html"), /It is|Then/);
      await assertShows(await visitEjected(app.path("plain")), expected);
    });

    it("goes through the Vite plugin", async () => {
      const head =
        '<!doctype html><link rel="icon" href="data:,"><script type="module">import "nb-embed";</script>';
      const app = project({ ...FILES, "index.html": `${head}<nb-notebook src="./${file}"></nb-notebook>` });
      mkdirSync(app.path("node_modules"));
      symlinkSync(repository(""), app.path("node_modules/nb-embed"));
      const libraries = { "@observablehq/katex": installed("katex") };
      const plugins = notebooks({ cache: app.path(".cache"), libraries });
      await build({ root: app.path(), base: "./", configFile: false, logLevel: "silent", plugins });
      await assertShows(await visitSite(app.path("dist")), expected);
    });
  });

describe("a document", () => {
  it("lists each cell with its line and the start of its source", async () => {
    const app = project(FILES);
    assert.match((await app.run("cells", "src/part/page.md")).stdout, /\d +cell +8 +total \* k\n/);
    const rows = JSON.parse((await app.run("cells", "doc.qmd", "--json")).stdout);
    assert.deepEqual(
      rows.filter(({ source }) => source).map(({ line, file = "", source }) => `${file}:${line} ${source}`),
      [":6 a = 1", ':7 document.createTextNode("Sum " + (a + 1))', "_part.qmd:1 a"],
    );
  });

  it("renders a value, and a fence by its label", async () => {
    const app = studio(FILES);
    await app.run("render", "src/part/page.md", "total", "--out", "total.json");
    assert.equal(app.read("total.json").trim(), "21");
    await app.run("render", "doc.qmd", "fig-sum", "--out", "sum.html");
    assert.match(app.read("sum.html"), /Sum 2/);
  });

  it("is prerendered", async () => {
    const app = studio(FILES);
    await app.run("build", "doc.qmd", "--prerender", ...LIBRARIES);
    assert.match(app.read("dist/index.html"), /Sum 2/);
    await assertShows(await visitSite(app.path("dist")), EXPECTED["doc.qmd"]);
  });

  it("has a snippet that preloads what it fetches", async () => {
    const app = project({ "a.md": text("It is #{1 + 1}.") });
    const { stdout } = await app.run(
      "snippet",
      "a.md",
      "--src",
      "/app/a.md",
      "--script",
      "/dist/nb-embed.js",
    );
    const texts = await checkPreloads(`<link rel="icon" href="data:,">${stdout}`, {
      "/dist/": repository("dist"),
      "/app/": app.path(),
    });
    assert.equal(texts[0], "It is 2.");
  });

  for (const [name, files] of Object.entries({
    "a.md": {
      "a.md": text('---\ntitle: A\n---\n~~~js\nimport {n} from "./lib/n.js";\n~~~\nIt is #{n}.'),
      "lib/n.js": 'import {one} from "../one.js"; export const n = one + 1;',
      "one.js": "export const one = 1;",
    },
    "a.qmd": { "a.qmd": "---\necho: false\n---\n{{< include _b.qmd >}}", "_b.qmd": text("It is #{1 + 1}.") },
  }))
    it(`preloads the YAML reader for ${name}, and the files that are read with it`, async () => {
      const app = project(files);
      const { stdout } = await app.run("snippet", name, "--script", "/dist/nb-embed.js");
      const routes = { "/dist/": repository("dist"), "/app/": app.path() };
      assert.equal((await checkPreloads(`<link rel="icon" href="data:,">${stdout}`, routes))[0], "It is 2.");
    });

  it("asks for `observable build` when a loader has no output", async () => {
    const app = project({
      "a.md": text('#{FileAttachment("n.json").json()}'),
      "n.json.js": "process.exit(9)",
    });
    assert.match((await app.exits(3, "build", "a.md")).stderr, /n\.json.*observable build/);
  });
});

describe("an archive as src", () => {
  const archive = tgz({
    "package/index.js": 'export {default} from "./a@1.js";',
    "package/a@1.js": exported(['n(FileAttachment) = FileAttachment("n.json").json()'], {
      files: { "n.json": ["./files/f", "application/json"] },
    }),
    "package/files/f": "7",
  });

  async function textFor(name, bytes) {
    const page = `<link rel="icon" href="data:,"><script type="module" src="/dist/nb-embed.js"></script><nb-notebook src="${name}"></nb-notebook>`;
    const app = project({ [name]: bytes, "index.html": page });
    const server = await serveStatic({ "/dist/": repository("dist"), "/app/": app.path() });
    afterAll(server.close);
    const tab = await visit(`${server.origin}/app/index.html`, { settle: false });
    await tab.waitForSelector("nb-notebook[status]");
    return tab.inNotebook((notebook) => notebook.settled().then(() => notebook.innerText.trim(), String));
  }

  it("runs with its attachments, gzipped or not", async () => {
    assert.equal(await textFor("a.TGZ", archive), "n = 7");
    assert.equal(await textFor("a.tgz", gunzipSync(archive)), "n = 7");
  });

  it("runs the one source file that it has", async () => {
    const files = {
      "a.ojs": 'n = FileAttachment("n.json").json()\n\ndocument.createTextNode(n)',
      "n.json": "7",
    };
    assert.equal(await textFor("a.tgz", tgz(files)), "7");
  });

  it("says what is wrong with a broken one", async () => {
    assert.match(
      await textFor("a.tgz", archive.subarray(0, 200)),
      /a\.tgz cannot be read: its gzip is damaged/,
    );
    assert.match(
      await textFor("a.tgz", tgz({ "../index.js": "" })),
      /a\.tgz cannot be read: .*\.\.\/index\.js/,
    );
  });
});

it("has drawn every kind of Framework fence by the time that the notebook has settled", async () => {
  const fences = {
    html: "<b>html</b>",
    svg: "<svg><text>svg</text></svg>",
    tex: "x",
    dot: "digraph { dot }",
    mermaid: "graph TD",
    jsx: "display(<i>jsx</i>)",
    tsx: "const word: string = 'tsx'; display(<u>{word}</u>);",
  };
  const app = project({
    "a.md": Object.entries(fences)
      .map(([tag, code]) => text(`~~~${tag}\n${code}\n~~~\n`))
      .join("\n"),
    "mermaid/package.json": '{"name": "mermaid", "version": "1.0.0", "type": "module"}',
    "mermaid/index.js":
      "export default { initialize() {}, render: async (id, text) => ({ svg: `<svg><desc>${text}</desc></svg>` }) };",
  });
  await app.run("build", "a.md", ...LIBRARIES, "--library", "mermaid=./mermaid");
  const drawnAtOnce = () =>
    addEventListener("nb-load", ({ target }) => {
      const read = () =>
        Array.from(target.querySelectorAll("b, text, annotation, desc, i, u"), (node) =>
          node.textContent.trim(),
        );
      window.drawn = target.settled().then(read);
    });
  const page = await visitSite(app.path("dist"), {
    before: drawnAtOnce,
    policy: "script-src 'self' 'wasm-unsafe-eval'",
  });
  assert.deepEqual(
    [await page.evaluate(() => window.drawn), page.problems],
    [["html", "svg", "x", "dot", "graph TD", "jsx", "tsx"], []],
  );
});
