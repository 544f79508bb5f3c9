import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { instance } from "@viz-js/viz";
import { exported } from "../support/exports.js";
import { browser, project } from "../support/project.js";

const here = project({
  "a.js": exported([
    "viewof n(html) = html`<input>`",
    "chart(n, d3) = (globalThis.ran = 1)",
    "(chart) = 1",
    '<a>"b = 2',
  ]),
});

describe("graph", () => {
  it("lists the chosen cells and what they need as JSON", async () => {
    const { nodes, edges } = JSON.parse(
      (await here.run("graph", "a.js", "chart", "--format", "json")).stdout,
    );
    assert.deepEqual(
      nodes.map(({ id, kind }) => `${id}: ${kind}`),
      ["viewof n: view", "n: view", "chart: cell", "html: builtin", "d3: builtin"],
    );
    assert.deepEqual(
      edges.map(({ from, to }) => `${from} > ${to}`),
      ["html > viewof n", "viewof n > n", "n > chart", "d3 > chart"],
    );
  });

  it("writes DOT that Graphviz reads, and SVG that a browser does, whatever the names", async () => {
    const labels = ["viewof n", "n", "chart", "#3", '<a>"b', "html", "d3"];
    const { objects } = (await instance()).renderJSON((await here.run("graph", "a.js", "-f", "dot")).stdout);
    assert.deepEqual(
      objects.map(({ label }) => label),
      labels,
    );
    await here.run("graph", "a.js", "--out", "graph.svg");
    const page = await (await browser()).newPage();
    await page.goto(`data:image/svg+xml,${encodeURIComponent(here.read("graph.svg"))}`);
    assert.deepEqual(await page.$$eval(".node text", (all) => all.map((each) => each.textContent)), labels);
  });

  it("draws a chain of 1,500 cells, and an empty notebook", async () => {
    const chain = Array.from({ length: 1500 }, (_, i) => `c${i + 1}(c${i}) = 1`);
    here.write({ "chain.js": exported(["c0 = 0", ...chain]), "empty.js": exported([]) });
    assert.equal((await here.run("graph", "chain.js")).stdout.match(/class="node"/g).length, 1501);
    assert.doesNotMatch((await here.run("graph", "empty.js")).stdout, /NaN|Infinity|class="node"/);
  });

  it("names an unknown cell or format", async () => {
    assert.match((await here.exits(2, "graph", "a.js", "chrat")).stderr, /"chrat".*"chart"/);
    assert.match((await here.exits(2, "graph", "a.js", "-f", "png")).stderr, /svg, dot, json/);
  });
});
