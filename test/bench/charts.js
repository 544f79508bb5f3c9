// A chart's page, and a built site, beside the stock embed.

import { build, folder } from "./builds.js";
import { compare, report } from "./report.js";
import { NETWORK, server, visit } from "./visits.js";

const beside = (path, measure, network) =>
  compare(...["ours", "stock"].map((side) => () => visit(`/${side}/${path}`, measure, network)));

async function changes(page) {
  return page.evaluate(async () => {
    const run = async (from, count) => {
      const start = performance.now();
      for (let height = from; height < from + count; height++) {
        const svg = await window.change(height);
        if (svg instanceof Node && (!svg.isConnected || svg.getAttribute("height") !== String(height)))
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

export async function benchCharts() {
  console.log("\nnb-embed / stock");
  const [ours, stock] = await beside("chart.html", changes);
  report("change an input, await a d3 chart", ours.time, stock.time, "ms", 0.3);
  const d3 = await beside("chart.html", firstChart, NETWORK);
  report("first d3 chart, 100 ms and 10 Mbit/s", d3[0].time, d3[1].time, "ms", 1.1);
  const plot = await beside("plot.html", firstChart, NETWORK);
  report("first Plot chart, 100 ms and 10 Mbit/s", plot[0].time, plot[1].time, "ms", 1.1);

  console.log(`\nnb-embed / its budget (the stock embed is ${d3[1].kilobytes.toFixed(1)} KB)`);
  report("code that the d3 page loads, gzipped", d3[0].kilobytes, 35, "KB", 1);
}

async function changesInFrame(page) {
  const result = await changes(page);
  const frame = await (await page.$("iframe")).contentFrame();
  if (!(await frame.$("svg[height='259']"))) throw new Error("a stale chart");
  return result;
}

export async function benchSandbox() {
  console.log("\nin a sandbox / in the page, and / stock");
  // A browser's throttle does not reach into a frame in another process, so the server holds the files back.
  server.slowDown(NETWORK);
  const first = await compare(
    ...["sandbox", "tags"].map((name) => () => visit(`/ours/${name}.html`, firstChart)),
  );
  server.slowDown();
  report("first d3 chart, 100 ms and 10 Mbit/s", first[0].time, first[1].time, "ms", 1.35);
  const [framed, stock] = await compare(
    () => visit("/ours/sandbox.html", changesInFrame),
    () => visit("/stock/chart.html", changes),
  );
  report("change an input, await a d3 chart", framed.time, stock.time, "ms", 0.5);
}

export async function benchSites() {
  console.log("\na built site / the stock embed");
  build(folder("test/fixtures/bars"), "bars");
  build(folder("test/fixtures/bars"), "still", "--prerender");
  build(folder("test/fixtures/bars"), "single", "--single-file");
  const paths = ["bars", "single", "still"].map((name) => `/built/${name}/index.html`);
  const [site, single, still, unbuilt] = await compare(
    ...[...paths, "/stock/chart.html"].map((path) => () => visit(path, firstChart, NETWORK)),
  );
  report("first d3 chart, 100 ms and 10 Mbit/s", site.time, unbuilt.time, "ms", 0.55);
  report("  all that it loads, gzipped", site.everything, unbuilt.everything, "KB", 0.4);
  report("the same, as a single file", single.time, unbuilt.time, "ms", 0.55);
  report("the same, prerendered", still.time, unbuilt.time, "ms", 0.3);

  console.log("\na built site / its budget");
  report(
    "a built ridgeline on d3 5, all files",
    build(folder("test/fixtures/ridgeline"), "ridgeline").total.bytes / 1000,
    170,
    "KB",
    1,
  );
}
