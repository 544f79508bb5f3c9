// `sandbox` in an app, with a real reader's pointer.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { it } from "node:test";
import notebooks from "nb-embed/vite";
import { build, createServer } from "vite";
import { exported } from "../support/exports.js";
import { afterAll, installed, project, repository, visit, visitSite } from "../support/project.js";
import { CHROME_PATH } from "../support/rendering.js";

const BOOK = exported(
  [
    'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
    "total(d3, rows) = `${d3.sum(rows, (d) => d.n)} from ${self.origin}`",
  ],
  { files: { "a.csv": ["./files/a", "text/csv"] } },
);

const pageOf = (src, attribute = "sandbox") => `<!doctype html><link rel="icon" href="data:,">
  <script type="module">import "nb-embed";</script>
  <nb-notebook src="${src}" ${attribute}><nb-cell name="rows" actions="csv"></nb-cell><nb-cell name="total" as="text"></nb-cell></nb-notebook>`;

function app(html, options) {
  const here = project({ "index.html": html, "book/index.js": BOOK, "book/files/a": "n\n1\n2" });
  mkdirSync(here.path("node_modules"));
  symlinkSync(repository(""), here.path("node_modules/nb-embed"));
  const plugins = notebooks({
    cache: here.path(".cache"),
    lock: false,
    libraries: { d3: installed("d3") },
    ...options,
  });
  return {
    ...here,
    config: { root: here.path(), base: "./", configFile: false, logLevel: "silent", plugins },
  };
}

const shown = async (page) => [(await page.texts())[1], page.problems];

it("the development server runs a literal tag in its sandbox", async () => {
  const server = await createServer({
    ...app(pageOf("./book/")).config,
    server: { host: "127.0.0.1", port: 0, fs: { strict: false } },
  });
  afterAll(() => server.close());
  await server.listen();
  assert.deepEqual(await shown(await visit(server.resolvedUrls.local[0])), ["3 from null", []]);
});

it("a build gives it a folder of its own and no snapshot, and the page saves what a reader chooses", async () => {
  process.env.CHROME_PATH = CHROME_PATH;
  const here = app(pageOf("./book/"), { prerender: true });
  await build(here.config);
  assert.match(here.read("dist/index.html"), /src="\.\/assets\/notebook-\w+\/index\.js"/);
  assert.doesNotMatch(here.read("dist/index.html"), /data-nb-snapshot|defer-hydration/);

  const before = () =>
    (HTMLAnchorElement.prototype.click = function () {
      self.saved = [this.download, this.href];
    });
  const page = await visitSite(here.path("dist"), { policy: "", before });
  assert.deepEqual(await shown(page), ["3 from null", []]);
  const frame = await (await page.$("iframe")).contentFrame();
  for (const part of ["download", "action"]) await frame.locator(`nb-cell >>> [part=${part}]`).click();
  await page.waitForFunction(() => self.saved);
  const file = await page.evaluate(async () => [self.saved[0], await (await fetch(self.saved[1])).text()]);
  assert.deepEqual(file, ["rows.csv", "n\r\n1\r\n2\r\n"]);
});

it("what build --module wrote runs in a sandbox", async () => {
  const here = app(pageOf("./built/"));
  await here.run("build", "book", "--module", "--out-dir", "built", "--library", `d3=${installed("d3")}`);
  await build(here.config);
  assert.deepEqual(await shown(await visitSite(here.path("dist"), { policy: "" })), ["3 from null", []]);
});

it("an app that has no sandbox is built without its code, and says so if it comes to need it", async () => {
  const here = app(pageOf("./book/", ""));
  await build(here.config);
  assert.doesNotMatch(here.textIn("dist"), /esmsInitOptions|nb-embed\.invalid/);
  const page = await visitSite(here.path("dist"));
  const message = await page.inNotebook(
    (notebook) => ((notebook.sandbox = true), notebook.ready.catch((error) => error.message)),
  );
  assert.match(message, /option sandbox: true/);
});
