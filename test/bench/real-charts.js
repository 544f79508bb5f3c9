// Charts that other people wrote, beside the stock embed. NOTEBOOKS names a folder with a clone of each of their GitHub
// repositories, as OWNER+REPOSITORY. WATERFALLS=1 prints what each page fetched, and when.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { STAND_INS } from "../../dist/esm/bundle/builtins.js";
import { parseSpecifier } from "../../dist/esm/library/npm/specifier.js";
import { Store } from "../../dist/esm/store/store.js";
import { serveStatic } from "../support/static-server.js";
import { CLI, folder, scratch } from "./builds.js";
import { ROUNDS, compareIn, report } from "./report.js";
import { NETWORK, visit } from "./visits.js";

const TOUR = "Genius21513+D3.js-world-tour-project";
const WEATHER = "iimog+dcm-wuerzburger-wetter";
/** A title, the file, the cell, and what the file calls that to an observer, if it differs. */
const CHARTS = [
  ["sankey", `${TOUR}/D3.js-animated-sankey/define.js`, "chart"],
  ["world tour", `${TOUR}/D3.js-world-tour/define.js`, "canvas", "m_globe"],
  ["zoomable graph", "Jefersonalves+zoomable-fixed-graph/e5bce65b6c85d041@255.js", "chart"],
  ["tree", "berkaycerit+data-visualization/app.js", "chart"],
  ["circle packing", "elenafabrikant+zoomable-circle-packing/5831f55fccfa1c41@187.js", "chart"],
  ["weather wheel", `${WEATHER}/69800ed997e918df@456.js`, "chart"],
  ["second wheel", `${WEATHER}/69800ed997e918df@456.js`, "chart2"],
  ["weather flow", `${WEATHER}/cdd7f4209106fe8b@114.js`, "chart"],
];

const SCRIPT = "/dist/nb-embed.js";
const CDN = "/cdn/";

const tags = (src, { cell }) => `<script type="module" src="${SCRIPT}"></script>
<nb-notebook src="${src}" cdn="${CDN}"><nb-cell name="${cell}"></nb-cell></nb-notebook>`;

const stock = (src, { cell, label = cell }) => `<div id="output"></div>
<script type="module">
  import { Inspector, Library, Runtime } from "/runtime/runtime.js";
  import define from "${src}";
  const runtime = new Runtime(new Library(Library.resolveFrom(location.origin + "${CDN}")));
  runtime.module(define, (name) => name === "${label}" && new Inspector(output));
</script>`;

function snippet(src, { cell, file }) {
  const flags = ["--src", src, "--script", SCRIPT, "--cdn", CDN, "--quiet"];
  const command = [CLI, "snippet", file, cell, ...flags];
  return execFileSync(process.execPath, command, { cwd: scratch, encoding: "utf8", stdio: "pipe" });
}

const EMBEDS = [
  { title: "tags alone", limit: 1.15, markup: tags },
  {
    title: "notebook preloaded",
    limit: 1,
    markup: (src, chart) => `<link rel="modulepreload" href="${src}">${tags(src, chart)}`,
  },
  { title: "from snippet", limit: 0.75, markup: snippet },
];

/** Reads a file as a CDN names it, from the registry's package. */
async function openCdn() {
  const { packages } = await Store.open({ lock: false }, scratch);
  return async (address) => {
    const { name, version: range = "latest", path } = parseSpecifier(address);
    const found = await packages.get({ name, range, path }, "bench", STAND_INS[`${name}@${range}`]);
    return readFile(join(found.folder, path));
  };
}

async function firstChart(page) {
  const { time, requests } = await page.evaluate(async () => ({
    time: await Promise.race([window.drawn, new Promise((resolve) => setTimeout(resolve, 60_000))]),
    requests: performance.getEntriesByType("resource").map((entry) => entry.toJSON()),
  }));
  if (!time) throw new Error(`${page.url()} drew no chart.`);
  if (process.env.WATERFALLS) {
    console.log(`${page.url()}: ${Math.round(time)} ms`);
    for (const { startTime, responseEnd, name } of requests)
      console.log(`  ${Math.round(startTime)}–${Math.round(responseEnd)}\t${name.slice(-60)}`);
  }
  return { time };
}

export async function benchRealCharts(notebooks) {
  if (!notebooks) return console.log("\nreal charts: not measured, since NOTEBOOKS names no folder");
  const missing = CHARTS.find(([, file]) => !existsSync(join(notebooks, file)));
  if (missing) throw new Error(`${notebooks} has no ${missing[1]}.`);
  const routes = {
    "/dist/": folder("dist"),
    "/runtime/": folder("node_modules/runtime-5/dist"),
    "/real/": notebooks,
    [CDN]: await openCdn(),
  };
  const server = await serveStatic(routes);
  const rounds = Math.min(ROUNDS, 3);
  console.log(`\nreal charts / the stock embed, 100 ms and 10 Mbit/s, medians of ${rounds}`);
  console.log(`  ${"stock".padStart(26)}${EMBEDS.map(({ title }) => title.padStart(20)).join("")}`);
  const results = [];
  try {
    for (const [index, [title, file, cell, label]] of CHARTS.entries()) {
      const src = `/real/${file}`;
      const urls = [{ markup: stock }, ...EMBEDS].map(({ markup }, side) => {
        // Beside the notebook, since a cell may fetch by a relative address.
        const path = `${dirname(src)}/${index}-${side}.html`;
        const head = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">`;
        routes[path] = { text: head + markup(src, { cell, label, file: join(notebooks, file) }) };
        return server.origin + path;
      });
      // This gets the libraries from the registry.
      await visit(urls[0], firstChart, undefined, 0);
      const measures = urls.map((url) => () => visit(url, firstChart, NETWORK, 300));
      const [base, ...times] = (await compareIn(rounds, ...measures)).map(({ time }) => time);
      results.push(times.map((time) => ({ time, base })));
      const ratios = times.map((time) => `${(time / base).toFixed(2)}×`.padStart(20));
      console.log(`  ${title.padEnd(18)}${`${Math.round(base)} ms`.padStart(8)}${ratios.join("")}`);
    }
  } finally {
    server.close();
  }
  for (const [i, { title, limit }] of EMBEDS.entries()) {
    const sorted = results.map((row) => row[i]).sort((a, b) => a.time / a.base - b.time / b.base);
    const { time, base } = sorted[sorted.length >> 1];
    report(`the median chart, ${title}`, time, base, "ms", limit);
  }
}
