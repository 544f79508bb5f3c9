// What an author adds for readers works in a built site and through the plugin.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { it } from "node:test";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { exported, sourceFile } from "../../support/exports.js";
import { project, repository, visitSite } from "../../support/project.js";
import { host } from "../../support/stand-ins.js";

const sourcesIn = (page) =>
  page.$$eval("nb-cell", (cells) => cells.map((cell) => cell.shadowRoot.querySelector("code")?.textContent));

function editPage(site, from, to) {
  const html = site.read("dist/index.html");
  assert.ok(html.includes(from), html);
  site.write({ "dist/index.html": html.replace(from, to) });
}

it("a site's page takes the attributes, and until then loads none of their code", async () => {
  const body = "[{ amount: someLongName * 1000 }] // In euros";
  const site = project({ "book.js": exported(["someLongName = 2", `rows(someLongName) = ${body}`]) });
  await site.run("build", "book.js", "rows");
  const plain = await visitSite(site.path("dist"));
  const loaded = await plain.evaluate(() =>
    Promise.all(performance.getEntriesByType("resource").map(async ({ name }) => (await fetch(name)).text())),
  );
  assert.doesNotMatch(loaded.join(), /In euros|aria-haspopup|nb-table|replaceState/);

  editPage(site, "<nb-notebook", '<nb-notebook sync-url="someLongName" show-source="all"');
  editPage(site, "<nb-cell", '<nb-cell as="table" actions');
  const page = await visitSite(site.path("dist"), { file: "index.html?someLongName=5" });
  await page.waitForSelector("nb-cell >>> code");
  assert.deepEqual(await sourcesIn(page), [body]);
  const files = await page.$eval("nb-cell", async (cell) => [
    await (await cell.export("csv")).text(),
    (await cell.export("png")).type,
  ]);
  assert.deepEqual(files, ["amount\r\n5000\r\n", "image/png"]);
  assert.deepEqual([await page.$eval("td", (td) => td.innerText), page.problems], ["5,000", []]);
});

it("a site has a source cell as its author wrote it", async () => {
  const text = "// Typed\nconst n: number = 6 * 7;";
  const site = project({ "book.html": sourceFile(['type="text/x-typescript" pinned', text], "n + 1") });
  await site.run("build", "book.html");
  editPage(site, "<nb-notebook", '<nb-notebook show-source="pinned"');
  const page = await visitSite(site.path("dist"));
  assert.deepEqual(await sourcesIn(page), [text, null]);
  assert.equal(await page.inNotebook((notebook) => notebook.graph()[0].source), text);
});

it("the source in a site has no key of an address that the build fetched", async () => {
  const { origin } = await host({ "/rows.json": "[1]" });
  const code = `fetch("${origin}/rows.json?key=s3cret").then((response) => response.json())`;
  const site = project({ "book.js": exported([`rows = ${code}`]), "book.html": sourceFile(code) });
  for (const notebook of ["book.js", "book.html"]) {
    await site.run("build", notebook);
    const scripts = Object.entries(site.filesIn("dist")).filter(([name]) => name.endsWith(".js"));
    assert.match(scripts.join(), /\/rows\.json\?/);
    assert.doesNotMatch(scripts.join(), /s3cret/);
  }
});

it("a data table cell is a table, also in a single file", async () => {
  const query = "{select: {columns: null}, sort: [], slice: {from: null, to: null}, filter: []}";
  const site = project({
    "book.js": exported([
      "rows = [{n: 1}, {n: 2}]",
      `table(__query, rows, invalidation) = __query(rows, ${query}, invalidation, "rows")`,
    ]),
  });
  for (const flags of [[], ["--single-file"]]) {
    await site.run(
      "build",
      "book.js",
      "table",
      "--library",
      `d3-array=${repository("node_modules/d3-array")}`,
      ...flags,
    );
    const page = await visitSite(site.path("dist"), { policy: "" });
    assert.deepEqual(await page.$$eval("td", (all) => all.map((td) => td.innerText)), ["1", "2"]);
  }
});

it("the plugin keeps the cells that actions and sync-url name", async () => {
  const { path } = project({
    "book.js": exported(["size = 1", "rows(size) = [{size}]", "title = 'Sizes'"]),
    "index.html": `<link rel="icon" href="data:,"><script type="module">import "nb-embed";</script>
      <nb-notebook src="./book.js" sync-url="size"><nb-cell name="title" actions="csv:rows" show-source></nb-cell></nb-notebook>`,
  });
  mkdirSync(path("node_modules"));
  symlinkSync(repository(""), path("node_modules/nb-embed"));
  const plugins = notebooks({ cache: path(".cache") });
  await build({ root: path(), base: "./", configFile: false, logLevel: "silent", plugins });
  const page = await visitSite(path("dist"), { file: "index.html?size=4" });
  await page.waitForSelector("nb-cell >>> code");
  const csv = await page.$eval("nb-cell", async (cell) => (await cell.export("csv")).text());
  assert.deepEqual([csv, await sourcesIn(page), page.problems], ["size\r\n4\r\n", ["'Sizes'"], []]);
});
