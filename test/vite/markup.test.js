// What the elements make of slips and of links holds for a built notebook too.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { it } from "node:test";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { exported } from "../support/exports.js";
import { project, repository, visitSite } from "../support/project.js";
import { host } from "../support/stand-ins.js";

const BOOK = exported(["a = 1", "b = 2", '(html) = html`<a href="/@ann/next">next</a>`']);
const linksIn = (page) => page.$$eval("nb-cell a", (all) => all.map((a) => a.getAttribute("href")));

it("the plugin builds self-closed tags, an index, a cell that Markdown moved, and Observable's links", async () => {
  const { path } = project({
    "sales/index.js": BOOK,
    "index.html": `<link rel="icon" href="data:,"><script type="module">import "nb-embed";</script>
      <nb-notebook src="@ann/guide" cells="2" /><nb-notebook id="n" src="./sales" cells="2" /><nb-cell for="n" name="a" />
      <p><nb-notebook src="./sales/"><nb-cell name="a"></nb-cell></p><p><nb-cell name="b"></nb-cell></nb-notebook></p>`,
  });
  mkdirSync(path("node_modules"));
  symlinkSync(repository(""), path("node_modules/nb-embed"));
  const { origin } = await host({ "/@ann/guide.js": BOOK });
  const plugins = notebooks({ api: origin, cache: path(".cache") });
  await build({ root: path(), base: "./", configFile: false, logLevel: "silent", plugins });
  const page = await visitSite(path("dist"));
  await page.waitForFunction(() => !document.querySelector("nb-cell:not([status=fulfilled])"));
  assert.deepEqual(
    [await page.texts(), await linksIn(page), page.problems],
    [["next", "next", "a = 1", "a = 1", "b = 2"], ["https://observablehq.com/@ann/next", "/@ann/next"], []],
  );
});

it("a site built from an id links to Observable", async () => {
  const { origin } = await host({ "/@ann/guide.js": BOOK });
  const app = project({}, { NB_EMBED_API: origin });
  await app.run("build", "@ann/guide");
  const page = await visitSite(app.path("dist"));
  assert.deepEqual([await linksIn(page), page.problems], [["https://observablehq.com/@ann/next"], []]);
});
