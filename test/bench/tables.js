/** Runs in a page: an <nb-input> reads a table of `count` rows. Gives the time; the rows stay alive. */
export async function readTable(count) {
  const lines = Array.from(
    { length: count },
    (_, i) => `${i},"Town ${i % 997}, north",0${6000 + (i % 99)},2020-01-${10 + (i % 19)},${i / 8}\n`,
  );
  const file = new File(["id,town,code,day,amount\n", lines.join("")], "table.csv");
  const notebook = document.createElement("nb-notebook");
  notebook.module = (runtime) => runtime.module().define("rows", 0);
  notebook.append(Object.assign(document.createElement("nb-input"), { name: "rows", value: file }));
  notebook.watch("rows", () => {});
  const start = performance.now();
  document.body.append(notebook);
  if ((await notebook.value("rows")).length !== count) throw new Error("rows are missing");
  return performance.now() - start;
}

/** One side reads a CSV file of 20 MB. Gives the time, and the longest that a timer was held up. */
export async function readLargeTable(page, side) {
  await page.evaluate(prepareLargeTable, side);
  // What making the file has left behind is no part of either side's cost.
  await (await page.createCDPSession()).send("HeapProfiler.collectGarbage");
  return page.evaluate(timeLargeTable);
}

async function prepareLargeTable(side) {
  const lines = ["id,town,kind,day,amount,share,count\n"];
  for (let i = 0, size = 0; size < 20e6; size += lines.at(-1).length, i++) {
    const day = new Date((16_000 + (i % 4000)) * 864e5).toISOString().slice(0, 10);
    const numbers = [((i * 7919) % 1e6) / 100, ((i * 31) % 997) / 1000, i % 5000];
    lines.push(`${i},"Town ${i % 997}, north",${["shop", "office", "home"][i % 3]},${day},${numbers}\n`);
  }
  const count = lines.length - 1;
  const file = new File([lines.splice(0).join("")], "table.csv");

  // Decoding is no part of d3's time, though it is of ours. This also waits until the browser has stored the file.
  const text = await file.text();
  let read;
  if (side === "d3") {
    await import("/npm/d3/dist/d3.min.js");
    read = () => globalThis.d3.csvParse(text, globalThis.d3.autoType);
  } else {
    const notebook = document.createElement("nb-notebook");
    notebook.module = (runtime) => runtime.module().define("rows", 0);
    const input = notebook.appendChild(document.createElement("nb-input"));
    Object.assign(input, { name: "rows", value: new File(["a,b\n1,2"], "small.csv") });
    notebook.watch("rows", () => {});
    document.body.append(notebook);
    await notebook.value("rows");
    read = () => ((input.value = file), notebook.value("rows"));
  }
  globalThis.largeTable = { read, count };
}

async function timeLargeTable() {
  const { read, count } = globalThis.largeTable;
  const start = performance.now();
  let [last, pause] = [start, 0];
  const beat = () => {
    pause = Math.max(pause, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(beat);
  const rows = await read();
  beat();
  clearInterval(timer);
  const { day, amount } = rows.at(-1);
  if (rows.length !== count || !(day instanceof Date) || typeof amount !== "number")
    throw new Error("wrong rows");
  return { time: last - start, pause };
}
