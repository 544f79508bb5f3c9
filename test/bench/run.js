// Measures nb-embed beside the stock embed, in one run, and prints ratios. Exits with 1 if one misses its limit.

import { rmSync } from "node:fs";
import { cpus } from "node:os";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { chromium } from "../../scripts/browsers.js";
import { serveStatic } from "../support/static-server.js";
import { build, buildChain, folder, scratch } from "./builds.js";
import { pages, watchForChart } from "./pages.js";
import { benchRendering } from "./rendering.js";
import { ROUNDS, compare, report } from "./report.js";
import { whatIfs } from "./what-ifs.js";
import { readLargeTable, readTable } from "./tables.js";

const NETWORK = { latency: 100, download: 10e6 / 8, upload: 10e6 / 8 };

const server = await serveStatic({
  ...pages,
  "/npm/": folder("node_modules"),
  "/dist/": folder("dist"),
  "/built/": scratch,
  "/bars/": folder("test/fixtures/bars"),
});
const browser = await puppeteer.launch(await chromium());

/** Runs `measure` on a fresh page with a cold cache. */
async function visit(path, measure, network) {
  const context = await browser.createBrowserContext();
  try {
    const page = await context.newPage();
    // A new context keeps the browser busy for a while, which is no part of either side's cost.
    await setTimeout(1000);
    if (network) await page.emulateNetworkConditions(network);
    await page.evaluateOnNewDocument(watchForChart);
    server.log.length = 0;
    await page.goto(server.origin + path);
    return await measure(page);
  } finally {
    await context.close();
  }
}

const beside = (path, measure, network) =>
  compare(...["ours", "stock"].map((side) => () => visit(`/${side}/${path}`, measure, network)));

async function changes(page) {
  return page.evaluate(async () => {
    const run = async (from, count) => {
      const start = performance.now();
      for (let height = from; height < from + count; height++) {
        const svg = await window.change(height);
        if (!svg.isConnected || svg.getAttribute("height") !== String(height))
          throw new Error("a stale chart");
      }
      return (performance.now() - start) / count;
    };
    await window.drawn;
    await run(100, 20);
    return { time: await run(200, 60) };
  });
}

async function firstChart(page) {
  const time = await page.evaluate(() => window.drawn);
  const code = server.log.filter(({ path }) => /^\/dist\/|runtime-5/.test(path));
  const sum = (responses) => responses.reduce((total, { bytes }) => total + bytes, 0) / 1000;
  return { time, kilobytes: sum(code), everything: sum(server.log) };
}

/** The time and the heap that `mount` costs, once the code is loaded and warm. */
function cost(mount, count) {
  return () =>
    visit("/empty.html", async (page) => {
      const client = await page.createCDPSession();
      const heap = async () => {
        await client.send("HeapProfiler.collectGarbage");
        const { usedSize, embedderHeapUsedSize = 0 } = await client.send("Runtime.getHeapUsage");
        return (usedSize + embedderHeapUsedSize) / 1000;
      };
      await page.evaluate(mount, 1);
      const before = await heap();
      const time = await page.evaluate(mount, count);
      return { time, kilobytes: (await heap()) - before };
    });
}

async function mountCells(count) {
  const start = performance.now();
  const notebook = document.createElement("nb-notebook");
  notebook.module = (runtime, observer) => {
    const main = runtime.module();
    main.variable(observer("base")).define("base", 1);
    for (let i = 0; i < count; i++) {
      main
        .variable(observer(`c${i}`))
        .define(`c${i}`, ["html", "base", "width"], (html, base) => html`<p>${base + i}</p>`);
    }
  };
  notebook.innerHTML = Array.from({ length: count }, (_, i) => `<nb-cell name="c${i}"></nb-cell>`).join("");
  document.body.append(notebook);
  await notebook.settled();
  if (notebook.querySelectorAll("p").length !== count) throw new Error("cells are missing");
  return performance.now() - start;
}

async function mountNotebooks(count) {
  const start = performance.now();
  const holder = document.body.appendChild(document.createElement("div"));
  holder.innerHTML = `<nb-notebook src="/bars/" cdn="/npm/" cells="chart"></nb-notebook>`.repeat(count);
  await Promise.all([...holder.children].map((notebook) => notebook.settled()));
  if (holder.querySelectorAll("svg").length !== count) throw new Error("charts are missing");
  return performance.now() - start;
}

/** Each cell takes one shortly before it and one far back. */
async function mountGraph(count) {
  const start = performance.now();
  const notebook = document.createElement("nb-notebook");
  notebook.module = (runtime, observer) => {
    const main = runtime.module();
    for (let i = 0; i < count; i++)
      main
        .variable(observer(`c${i}`))
        .define(`c${i}`, i > 0 ? [`c${Math.max(0, i - 1 - (i % 7))}`, `c${i >> 3}`] : [], () => i);
  };
  const graph = notebook.appendChild(document.createElement("nb-graph"));
  document.body.append(notebook);
  while (graph.shadowRoot?.querySelectorAll(".node").length !== count)
    await new Promise(requestAnimationFrame);
  return performance.now() - start;
}

const requests = (count) =>
  visit("/empty.html", async (page) => {
    await page.evaluate(mountNotebooks, count);
    return server.log.length;
  });

try {
  console.log(`${await browser.version()}, ${cpus().length} cores, medians of ${ROUNDS}\n\nnb-embed / stock`);
  const [ours, stock] = await beside("chart.html", changes);
  report("change an input, await a d3 chart", ours.time, stock.time, "ms", 0.3);
  const d3 = await beside("chart.html", firstChart, NETWORK);
  report("first d3 chart, 100 ms and 10 Mbit/s", d3[0].time, d3[1].time, "ms", 1.1);
  const plot = await beside("plot.html", firstChart, NETWORK);
  report("first Plot chart, 100 ms and 10 Mbit/s", plot[0].time, plot[1].time, "ms", 1.1);

  build(folder("test/fixtures/bars"), "bars");
  build(folder("test/fixtures/bars"), "still", "--prerender");
  const [site, still, unbuilt] = await compare(
    ...["/built/bars/index.html", "/built/still/index.html", "/stock/chart.html"].map(
      (path) => () => visit(path, firstChart, NETWORK),
    ),
  );
  report("a built site's first d3 chart, likewise", site.time, unbuilt.time, "ms", 0.7);
  report("  all that it loads, gzipped", site.everything, unbuilt.everything, "KB", 0.5);
  report("a prerendered site's first d3 chart", still.time, unbuilt.time, "ms", 0.3);

  const asking = (side, count) => () => visit("/empty.html", (page) => page.evaluate(whatIfs, side, count));
  const [asked, derived, askedMore] = await compare(
    asking("ours", 1000),
    asking("stock", 1000),
    asking("ours", 10_000),
  );
  report("1000 what-ifs", asked.time, derived.time, "ms", 0.3);
  report("  runs of a shared cell", asked.sharedRuns, derived.sharedRuns, "", 1 / derived.sharedRuns);
  report("  variables left behind", asked.leftBehind, derived.leftBehind, "", 0);

  console.log("\nnb-embed / d3.csvParse with autoType");
  const [table, parsed] = await compare(
    ...["ours", "d3"].map(
      (side) => () => visit("/empty.html", (page) => page.evaluate(readLargeTable, side)),
    ),
  );
  report("a CSV file of 20 MB", table.time, parsed.time, "ms", 0.8);
  report("  the longest pause", table.pause, parsed.pause, "ms", 0.15);

  console.log(`\nnb-embed / its budget (the stock embed is ${d3[1].kilobytes.toFixed(1)} KB)`);
  report("code that the d3 page loads, gzipped", d3[0].kilobytes, 44, "KB", 1);
  report(
    "a built ridgeline on d3 5, all files",
    build(folder("test/fixtures/ridgeline"), "ridgeline").total.bytes / 1000,
    170,
    "KB",
    1,
  );

  console.log("\nten times as many / as many");
  for (const [what, mount, count] of [
    ["cells", mountCells, 100],
    ["notebooks", mountNotebooks, 10],
    ["cells in a graph", mountGraph, 50],
    ["rows of CSV", readTable, 100_000],
  ]) {
    const [many, few] = await compare(cost(mount, count * 10), cost(mount, count));
    report(`${count * 10} ${what}, time`, many.time, few.time, "ms", 12);
    report(`${count * 10} ${what}, memory`, many.kilobytes, few.kilobytes, "KB", 12);
  }
  const [long, short] = await compare(
    () => buildChain(5000),
    () => buildChain(500),
  );
  report("5000 cells, time to build", long.time, short.time, "ms", 12);
  report("10000 what-ifs, time", askedMore.time, asked.time, "ms", 12);
  report("100 notebooks, requests", await requests(100), await requests(10), "", 1);

  await benchRendering(browser);
} finally {
  await browser.close();
  server.close();
  rmSync(scratch, { recursive: true });
}
