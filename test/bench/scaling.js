// What ten times as much costs.

import { compileNotebook } from "nb-embed/compiler";
import { buildChain } from "./builds.js";
import { compare, report } from "./report.js";
import { readTable } from "./tables.js";
import { server, visit } from "./visits.js";

const DOCUMENTS = {
  "a.md": (i) => `## Part\n\nIt is \${a${i}}.\n\n~~~js\nconst a${i} = ${i};\n~~~\n\n`,
  "a.qmd": (i) => `::: {.note}\nIt is \${a${i}}.\n:::\n\n~~~{ojs}\n//| echo: false\na${i} = ${i}\n~~~\n\n`,
  "a.ojs": (i) => `a${i} = ${i}\n\n`,
};

function read(name, part, count) {
  const text = Array.from({ length: count }, (_, i) => part(i)).join("");
  return async () => {
    const start = performance.now();
    await compileNotebook(text, name);
    return { time: performance.now() - start };
  };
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

export async function benchScaling() {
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
  for (const [name, part] of Object.entries(DOCUMENTS)) {
    const [large, small] = await compare(read(name, part, 2000), read(name, part, 200));
    report(`2000 parts of ${name}, time to read`, large.time, small.time, "ms", 12);
  }
  report("100 notebooks, requests", await requests(100), await requests(10), "", 1);
}
