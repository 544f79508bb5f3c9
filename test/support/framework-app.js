// Notebooks for an app whose framework writes its own pages, and the check that they are drawn there.

import assert from "node:assert/strict";
import { exported, sourceFile } from "./exports.js";
import { installed } from "./project.js";

const BARS = `{
  const svg = d3.create("svg").attr("width", 300).attr("height", 40);
  svg.selectAll("rect").data(rows).join("rect").attr("y", (d, i) => i * 20).attr("height", 18).attr("width", (d) => d.n * scale);
  return svg.node();
}`;

/** The source text of the plugin, with a d3 that needs no download. */
export const PLUGIN = `notebooks({ libraries: { d3: ${JSON.stringify(installed("d3"))} } })`;

/** A chart to import from `sources`, and two notebooks to load from `served` as they are. */
export const notebooksIn = (sources, served) => ({
  [`${sources}/sales/index.js`]: exported(
    [
      "scale = 10",
      'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
      `chart(d3, rows, scale) = ${BARS}`,
    ],
    { files: { "a.csv": ["./files/a", "text/csv"] } },
  ),
  [`${sources}/sales/files/a`]: "n\n3\n7",
  [`${served}/nb/index.js`]: exported(["a = 1"]),
  [`${served}/report.html`]: sourceFile("display(6 * 7);"),
});

/** The page shows the chart at a scale of 20, and then the two others. */
export async function assertDrawn(page) {
  await page.waitForSelector("nb-cell rect");
  assert.deepEqual([await page.texts(), page.problems], [["", "a = 1", "42"], []]);
  assert.deepEqual(
    await page.$$eval("nb-cell rect", (bars) => bars.map((bar) => bar.getBoundingClientRect().width)),
    [60, 140],
  );
  assert.equal(await page.evaluate(() => globalThis.litIssuedWarnings), undefined);
}
