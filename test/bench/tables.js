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
