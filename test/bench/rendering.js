// Rendering, beside @alex.garcia/observable-prerender on the same chart in the same browser.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import theirs from "@alex.garcia/observable-prerender";
import { load } from "nb-embed/prerender";
import { command, folder, scratch } from "./builds.js";
import { compareIn, report } from "./report.js";

const ROUNDS = 3;
const BARS = folder("test/fixtures/bars");
const heightOf = (i) => 300 + (i % 200);

/** That package loads from Observable's hosts, which are answered from local files. */
function answer(request) {
  const { hostname, pathname } = new URL(request.url());
  const path =
    hostname === "api.observablehq.com"
      ? join(BARS, pathname)
      : folder(
          pathname
            .replace("@observablehq/runtime@4", "runtime-4")
            .replace(/(?<=\w)@[^/]+/, "")
            .replace("/npm/", "node_modules/"),
        );
  const contentType = path.endsWith(".js") ? "text/javascript" : "text/plain";
  const body = path.endsWith(".css") ? "" : readFileSync(path);
  return request.respond({ body, contentType, headers: { "access-control-allow-origin": "*" } });
}

async function open(browser, side) {
  const page = await browser.newPage();
  await page.setViewport({ width: 1200, height: 675 });
  if (side === "ours")
    return load(BARS, ["chart"], { page, lock: false, libraries: { d3: folder("node_modules/d3") } });
  await page.setRequestInterception(true);
  page.on("request", answer);
  return theirs.load("index", ["chart"], { page });
}

let saved = 0;

/** Milliseconds for each image, which goes to a file of its own. */
async function loop(notebook, format, count) {
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    await notebook.redefine("height", heightOf(i));
    await notebook[format === "svg" ? "svg" : "screenshot"](
      "chart",
      join(scratch, `loop-${++saved}.${format}`),
    );
  }
  return (performance.now() - start) / count;
}

const timeLoop = (browser, side, format, count) => async () => {
  const notebook = await open(browser, side);
  await loop(notebook, format, 5);
  const time = await loop(notebook, format, count);
  await notebook.page.close();
  return { time };
};

function runBatch(format, count) {
  rmSync(join(scratch, "batch"), { recursive: true, force: true });
  writeFileSync(
    join(scratch, "rows.csv"),
    ["height", ...Array.from({ length: count }, (_, i) => heightOf(i))].join("\n"),
  );
  const start = performance.now();
  command("render", BARS, "chart", "--each", "rows.csv", "--out", `batch/{row}.${format}`, "--quiet");
  return performance.now() - start;
}

/** As for the loops, starting up is not in the time for each image. */
const timeBatch = (format, count) => () => {
  const start = runBatch(format, 2);
  return { start, time: (runBatch(format, count + 2) - start) / count };
};

export async function benchRendering(browser) {
  console.log(`\nnb-embed / observable-prerender's loop, for each image, medians of ${ROUNDS}`);
  for (const [format, count, loopLimit, batchLimit] of [
    ["svg", 1000, 0.25, 0.125],
    ["png", 300, 0.66, 0.4],
  ]) {
    const [ours, batch, other] = await compareIn(
      ROUNDS,
      timeLoop(browser, "ours", format, count / 4),
      timeBatch(format, count),
      timeLoop(browser, "theirs", format, count / 4),
    );
    report(`redefine, then save as ${format}, ${count / 4} times`, ours.time, other.time, "ms", loopLimit);
    report(`a batch of ${count} as ${format}`, batch.time, other.time, "ms", batchLimit);
    console.log(`  and ${Math.round(batch.start)} ms for the command to build, start its browser and end`);
  }

  const notebook = await open(browser, "ours");
  const client = await notebook.page.createCDPSession();
  const heapAfter = async (count) => {
    await loop(notebook, "png", count);
    // An image's own document is freed by the collection after the image.
    for (let i = 0; i < 2; i++) await client.send("HeapProfiler.collectGarbage");
    const { usedSize, embedderHeapUsedSize = 0 } = await client.send("Runtime.getHeapUsage");
    return (usedSize + embedderHeapUsedSize) / 1000;
  };
  const few = await heapAfter(100);
  report("the page's memory after 1000 PNGs / 100", await heapAfter(900), few, "KB", 1.2);
  await notebook.close();
}
