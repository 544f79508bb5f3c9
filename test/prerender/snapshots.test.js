import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { exported } from "../support/exports.js";
import { installed, repository, visitSite } from "../support/project.js";
import { CHROME_PATH, studio } from "../support/rendering.js";

const NOTEBOOK = exported([
  'chart(svg) = svg`<svg width="300" height="120"><clipPath id="clip"><circle r="90"></circle></clipPath><rect clip-path="url(#clip)" width="300" height="120"></rect></svg>`',
  "note(html) = html`<p>Below the chart</p>`",
]);

const layoutOf = (page) =>
  page.$$eval("nb-cell svg, nb-cell p", (all) =>
    all.map((each) => JSON.stringify(each.getBoundingClientRect())),
  );

/** The page's markup. */
async function builtByPlugin(here, options) {
  mkdirSync(here.path("node_modules"));
  symlinkSync(repository(""), here.path("node_modules/nb-embed"));
  process.env.CHROME_PATH = CHROME_PATH;
  const plugins = notebooks({ prerender: true, cache: here.path(".cache"), ...options });
  await build({ root: here.path(), configFile: false, logLevel: "silent", plugins });
  return here.read("dist/index.html");
}

describe("build --prerender", () => {
  it("reads without scripts, and the live cells take the same places", async () => {
    const here = studio({ "page.js": NOTEBOOK });
    await here.run("build", "page.js", "chart", "note", "--out-dir", "site", "--prerender");
    const still = await visitSite(here.path("site"), { policy: "script-src 'none'", settle: false });
    assert.match(await still.$eval("body", (body) => body.innerText), /Below the chart/);
    const before = await layoutOf(still);
    assert.equal(before.length, 2);

    const live = await visitSite(here.path("site"));
    await live.waitForFunction(() => !document.querySelector("[data-nb-snapshot]"));
    assert.deepEqual([await layoutOf(live), live.problems], [before, []]);
    assert.equal(await live.$$eval("clipPath", (all) => all.length), 1);
  });
});

describe("the plugin's prerender option", () => {
  it("writes a value into its sentence, a table with its styles, and a chart's name", async () => {
    const here = studio({
      "page.js": exported([
        "rate = 0.25",
        "rows = [{n: 1200}]",
        'dot(svg) = svg`<svg width="9" height="9"></svg>`',
      ]),
      "index.html": `<!doctype html><html lang="de"><nb-notebook id="n" src="./page.js"></nb-notebook>
        <p>Um <nb-cell for="n" name="rate" as="text" format='{"style": "percent"}'></nb-cell> mehr.</p>
        <nb-cell for="n" name="rows" as="table"></nb-cell><nb-cell for="n" name="dot" alt='"Punkt"'></nb-cell>
        <script type="module">import "nb-embed";</script>`,
    });
    await builtByPlugin(here);
    const read = (page) =>
      page.evaluate(() => [
        ...["p", "td"].map((tag) => document.querySelector(tag).innerText),
        getComputedStyle(document.querySelector("th")).position,
        document.querySelector("[role=img]").ariaLabel,
      ]);
    const expected = ["Um 25\u00a0% mehr.", "1.200", "sticky", '"Punkt"'];
    assert.deepEqual(
      await read(await visitSite(here.path("dist"), { policy: "script-src 'none'", settle: false })),
      expected,
    );
    const live = await visitSite(here.path("dist"), { base: "/" });
    await live.waitForFunction(() => !document.querySelector("[data-nb-snapshot]"));
    assert.deepEqual(await read(live), expected);
  });

  it("keeps controls visible and spaced under a reset, and readable on a dark page, without scripts", async () => {
    const here = studio({
      "page.js": exported(["field(html) = html`<input>`"]),
      "index.html": `<!doctype html><style>@layer base { * { margin: 0; border: 0 solid } } body { color: white }</style>
        <nb-notebook src="./page.js"><nb-cell name="field"></nb-cell></nb-notebook><script type="module">import "nb-embed";</script>`,
    });
    await builtByPlugin(here);
    const still = await visitSite(here.path("dist"), { policy: "script-src 'none'", settle: false });
    const found = await still.$eval("input", (input) => {
      const { borderTopWidth, colorScheme } = getComputedStyle(input);
      return [borderTopWidth, colorScheme, getComputedStyle(input.closest("nb-cell")).marginTop];
    });
    assert.deepEqual(found, ["1px", "dark", "8px"]);
  });

  it("renders a lazy notebook that is far down the page", async () => {
    const here = studio({
      "page.js": NOTEBOOK,
      "index.html": `<!doctype html><div style="height: 20000px"></div><nb-notebook src="./page.js" loading="lazy"><nb-cell name="note"></nb-cell></nb-notebook><script type="module">import "nb-embed";</script>`,
    });
    assert.match(await builtByPlugin(here), /loading="lazy"[^]*<p>Below the chart<\/p>/);
  });

  it("takes the moment that it is given", async () => {
    const here = studio({
      "page.js": exported([
        "count(html) = { const node = html`<p>0</p>`; setInterval(() => node.textContent++, 1000); return node; }",
      ]),
      "index.html": `<!doctype html><nb-notebook src="./page.js"><nb-cell name="count"></nb-cell></nb-notebook><script type="module">import "nb-embed";</script>`,
    });
    assert.match(await builtByPlugin(here, { prerender: { at: 2.5 } }), /<p>2<\/p>/);
  });

  it("writes a snapshot in place of the placeholder, also of a cell that loads a library", async () => {
    const here = studio({
      "page.js": exported(['note(d3) = d3.create("p").text("Below the chart").node()']),
      "index.html": `<!doctype html><nb-notebook src="./page.js"><nb-cell name="note">Loading</nb-cell></nb-notebook><script type="module">import "nb-embed";</script>`,
    });
    await builtByPlugin(here, { libraries: { d3: installed("d3") } });
    assert.match(
      here.read("dist/index.html"),
      /data-nb-snapshot="1"[^>]*><p>Below the chart<\/p><\/div><\/nb-cell>/,
    );
  });
});

describe("stored markup of format 1", () => {
  it("stays until the live cell has a value, and then gives way", async () => {
    const here = studio({
      "late.js": exported([
        'note = await new Promise((resolve) => (window.release = () => resolve(new Text("Live"))))',
      ]),
      "index.html": `<!doctype html><link rel="icon" href="data:,"><script type="module" src="dist/nb-embed.js"></script>
        <nb-notebook src="./late.js"><nb-cell name="note"><div slot="nb-output" class="nb-output observablehq" data-nb-snapshot="1"><p>Stored</p></div></nb-cell></nb-notebook>`,
    });
    symlinkSync(repository("dist"), here.path("dist"));
    const page = await visitSite(here.path(), { settle: false });
    await page.waitForFunction(() => window.release);
    assert.equal(await page.$eval("nb-cell", (cell) => cell.innerText.trim()), "Stored");
    await page.evaluate(() => window.release());
    assert.deepEqual([await page.texts(), await page.$("[data-nb-snapshot]")], [["Live"], null]);
  });
});
