// What every host is tried with: a compiled notebook and a source one, built with `--module`, and a check of what they draw.

import assert from "node:assert/strict";
import { exported, sourceFile } from "./exports.js";
import { installed } from "./project.js";

const CSV = "city,sales\nOslo,3\nMalmö,5\nTurku,8\n";

const BARS = `d3.create("svg").attr("width", 300).attr("height", 60).call((svg) => svg.selectAll("rect").data(rows).join("rect")
  .attr("y", (_, i) => i * 20).attr("height", 18).attr("fill", "steelblue").attr("width", (row) => row.sales * scale)).node()`;

const NOTEBOOKS = {
  "notebooks/sales/files/0a1b": CSV,
  "notebooks/sales/index.js": exported(
    [
      "scale = 10",
      "measured(width) = width",
      'rows(FileAttachment) = FileAttachment("sales.csv").csv({typed: true})',
      `chart(d3, rows, scale, width) = width && ${BARS}`,
      'topic = { const {topic} = await import("npm:common"); return topic; }',
      "note(md, rows, topic) = md`${topic} in **${rows[1].city}**`",
      "formula(tex) = tex`\\sqrt{x}`",
      "later = (url) => import(url)",
    ],
    { files: { "sales.csv": ["./files/0a1b", "text/csv"] } },
  ),
  "common/package.json": '{"name": "common", "version": "1.0.0"}',
  "common/index.js": 'exports.topic = "Sales";',
  "notebooks/report/sales.csv": CSV,
  "notebooks/report/index.html": sourceFile(
    'const rows = FileAttachment("sales.csv").csv({typed: true});\nconst scale = 10;',
    `const chart = ${BARS};`,
    ['type="text/markdown" output="note"', "Sales in **${rows[1].city}**"],
  ),
};

const LIBRARIES = Object.entries({
  common: "./common",
  d3: installed("d3/dist/d3.min.js"),
  marked: installed("marked"),
  "@observablehq/katex": installed("katex"),
}).flatMap(([name, path]) => ["--library", `${name}=${path}`]);

/** Writes the modules `sales` and `report` into a folder of the project. */
export async function buildModules(app, folder) {
  app.write(NOTEBOOKS);
  for (const name of ["sales", "report"])
    await app.run("build", `notebooks/${name}`, "--module", "-o", `${folder}/${name}`, ...LIBRARIES);
}

export const MARKUP = `
<nb-notebook id="sales" input-scale="20" cells="chart, note, formula"></nb-notebook>
<nb-notebook id="report" input-scale="20" cells="chart, note"></nb-notebook>`;

/** A script for that markup, beside the modules. */
export const MAIN = `import "nb-embed";
import sales from "./sales/index.js";
import report from "./report/index.js";
document.getElementById("sales").module = sales;
document.getElementById("report").module = report;`;

export const pageWith = (script) =>
  `<!doctype html><html><head><meta charset="utf-8"><link rel="icon" href="data:,"></head><body>${MARKUP}${script}</body></html>`;

export async function assertDrawn(page) {
  await page.waitForSelector("nb-notebook[status=ready] ~ nb-notebook[status=ready], [role=alert]");
  const texts = await page.texts();
  assert.deepEqual(page.problems, []);
  assert.deepEqual([texts[1], texts[4]], ["Sales in Malmö", "Sales in Malmö"]);
  const bars = await page.$$eval("nb-cell rect", (all) =>
    all.map((bar) => bar.getBoundingClientRect().width),
  );
  assert.deepEqual(bars, [60, 100, 160, 60, 100, 160]);
  const fonts = await page.$eval(".katex .mathdefault", async (letter) => {
    const { font } = getComputedStyle(letter);
    return (await document.fonts.load(font)).map(({ family }) => family);
  });
  assert.deepEqual(fonts, ["KaTeX_Math"]);
}

/** The body of a test in jsdom. It takes the two modules, and `same`, which asserts that two values are equal. */
export const IN_JSDOM = `
document.body.innerHTML = ${JSON.stringify(MARKUP.replace('id="report"', '$& loading="lazy"'))} + '<nb-graph for="sales"></nb-graph>';
const notebooks = [...document.querySelectorAll("nb-notebook")];
[notebooks[0].module, notebooks[1].module] = [sales, report];
await Promise.all(notebooks.map((notebook) => notebook.settled()));
same([...document.querySelectorAll("nb-cell:not([status=fulfilled])")].map((cell) => cell.textContent), []);
same([...document.querySelectorAll("nb-cell rect")].map((bar) => +bar.getAttribute("width")), [60, 100, 160, 60, 100, 160]);
same([...document.querySelectorAll("strong")].map((city) => city.textContent), ["Malmö", "Malmö"]);
same(await notebooks[0].value("measured"), 640);

// Enough changes for the notebook to give the page a turn.
for (let scale = 0; scale < 250; scale++) {
  notebooks[0].redefine("scale", scale);
  same(await notebooks[0].value("scale"), scale);
}

const failure = (promise) => promise.then(() => "", (error) => error.message);
notebooks[0].libraries = {d3: "http://127.0.0.1:9/d3.js"};
same((await failure(notebooks[0].value("chart"))).includes("Could not load the library"), true);
notebooks[0].src = "/sales/";
same((await failure(notebooks[0].ready)).replace(/http\\S+/, "it."), "jsdom cannot import it. Import the notebook, and set \`module\` in place of \`src\`.");
document.body.replaceChildren();`;
