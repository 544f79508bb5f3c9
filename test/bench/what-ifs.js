/**
 * Runs in a page: `count` what-ifs at once on a notebook of eight cells, with nb-embed or with `module.derive` on
 * the stock runtime. Gives the time, how often the shared cell ran, and how many variables were left behind.
 */
export async function whatIfs(side, count) {
  let sharedRuns = 0;
  let runtime;
  const define = (given) => {
    const main = (runtime = given).module();
    main.define("data", () => (sharedRuns++, Array.from({ length: 100 }, (_, i) => i)));
    main.define("total", ["data"], (data) => data.reduce((sum, n) => sum + n));
    main.define("a", 1);
    main.define("b", ["a"], (a) => a * 2);
    main.define("c", ["b", "total"], (b, total) => b + total);
    main.define("y", ["c"], (c) => c + 1);
    main.define("label", "unused");
    main.define("caption", ["label", "y"], (label, y) => `${label} ${y}`);
    return main;
  };

  let ask;
  if (side === "ours") {
    const notebook = await (await import("/dist/nb-embed.js")).openNotebook(define);
    ask = (a) => notebook.evaluate("y", { a });
  } else {
    const main = new (await import("/npm/runtime-5/dist/runtime.js")).Runtime().module(define);
    ask = (a) => {
      const overrides = runtime.module();
      overrides.define("a", a);
      return main.derive(["a"], overrides).value("y");
    };
  }
  const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
  const run = (length) => Promise.all(Array.from({ length }, (_, a) => ask(a)));

  await run(100);
  await pause();
  const [before, start] = [runtime._variables.size, performance.now()];
  sharedRuns = 0;
  const values = await run(count);
  const time = performance.now() - start;
  if (values.some((y, a) => y !== a * 2 + 4951)) throw new Error("a wrong answer");
  await pause();
  return { time, sharedRuns, leftBehind: runtime._variables.size - before };
}
