import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import notebooks from "nb-embed/vite";
import { build } from "vite";
import { exported } from "../support/exports.js";
import { repository, visitSite } from "../support/project.js";
import { CHROME_PATH, studio } from "../support/rendering.js";

const [RED, BLUE, BLACK] = ["rgb(255, 0, 0)", "rgb(0, 0, 255)", "rgb(0, 0, 0)"];
const notebook = (colour) =>
  exported([
    `look(html) = html\`<style>body { color: ${colour} }</style>\``,
    "note(html) = html`<p>Inside</p>`",
  ]);
const colours = (page) => page.$$eval("p", (all) => all.map((p) => getComputedStyle(p).color));

describe("scope-styles in a prerendered page", () => {
  it("holds without scripts, and once the cells are live", async () => {
    const here = studio({
      "red.js": notebook("red"),
      "blue.js": notebook("blue"),
      "index.html": `<!doctype html><link rel="icon" href="data:,"><p>Host</p>
        <nb-notebook src="./red.js" scope-styles effects><nb-cell name="note"></nb-cell></nb-notebook>
        <nb-notebook src="./blue.js" scope-styles></nb-notebook>
        <script type="module">import "nb-embed";</script>`,
    });
    mkdirSync(here.path("node_modules"));
    symlinkSync(repository(""), here.path("node_modules/nb-embed"));
    process.env.CHROME_PATH = CHROME_PATH;
    const plugins = notebooks({ prerender: true, cache: here.path(".cache") });
    await build({ root: here.path(), base: "./", configFile: false, logLevel: "silent", plugins });

    const still = await visitSite(here.path("dist"), { policy: "script-src 'none'", settle: false });
    assert.deepEqual(await colours(still), [BLACK, RED, BLUE]);
    const live = await visitSite(here.path("dist"));
    await live.waitForFunction(() => !document.querySelector("[data-nb-snapshot]"));
    assert.deepEqual([await colours(live), live.problems], [[BLACK, RED, BLUE], []]);
  });
});
