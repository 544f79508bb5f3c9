import { expect } from "@open-wc/testing";
import { failure, keep, moduleText, nextTask, open, serve, withoutFrames } from "../../support/harness.js";
import { compile, counted, element, menu, slider, ticker } from "../../support/notebooks.js";
import { NAMES, randomNotebook, stockValues } from "../../support/random-notebooks.js";
import { random } from "../../support/random.js";

const chain = (data = () => 100) => ({
  data,
  a: 1,
  b: [["a"], (a) => a * 2],
  y: [["b", "data"], (b, data) => b + data],
  other: 0,
});

describe("evaluate", () => {
  it("gives a copy inside an import-with its own invalidation and Notebook", async () => {
    let freed;
    const inner = compile({
      k: 1,
      y: [
        ["k", "invalidation", "Notebook"],
        (k, invalidation, Notebook) => ((freed = invalidation), Notebook.has("k") && k),
      ],
    });
    const notebook = await open(
      compile({ a: 2 }, (main, runtime) =>
        main.import("y", runtime.module(inner).derive([{ name: "a", alias: "k" }], main)),
      ),
    );
    expect([await notebook.value("y"), await notebook.evaluate("y", { a: 3 })]).to.eql([2, 3]);
    expect(freed).to.be.instanceOf(Promise);
    await freed;
  });

  it("names the row of a sweep that failed", async () => {
    const notebook = await open({ a: 1, y: [["a"], (a) => a.toFixed()] });
    const error = await failure(notebook.sweep("y", [{ a: 1 }, { a: "x" }]), "cell");
    expect([error.cell, error.cause.name]).to.eql(["y", "TypeError"]);
    expect(error.message).to.contain("row at index 1");
  });

  it("answers for an override any distance upstream, and the live notebook sees nothing", async () => {
    withoutFrames();
    const data = counted(() => 100);
    const notebook = await open(chain(data));
    const states = [];
    notebook.watch("y", ({ status, value }) => states.push(value ?? status));
    await notebook.settled();
    const answers = [{ a: 5 }, { b: 7 }, { a: 5, b: 7 }, { y: 3 }, {}].map((overrides) =>
      notebook.evaluate("y", overrides),
    );
    expect(await Promise.all(answers)).to.eql([110, 107, 107, 3, 102]);
    expect([states, data.runs]).to.eql([["pending", 102], 1]);
  });

  it("builds on the live overrides, and on a change made just before", async () => {
    const notebook = await open(chain());
    notebook.redefine("data", 200);
    expect(await notebook.evaluate("y", { a: 5 })).to.equal(210);
    notebook.redefine("data", 300);
    expect(await notebook.evaluate("y", { a: 5 })).to.equal(310);
  });

  it("runs a shared cell once for one call after another, never a replaced one, and leaves nothing running", async () => {
    const [data, a] = [counted(() => 100), counted(() => 1)];
    const notebook = await open({ ...chain(data), a });
    const overrides = {};
    for (overrides.a = 0; overrides.a < 5; overrides.a++) await notebook.evaluate("y", overrides);
    await nextTask();
    await notebook.settled();
    expect([data.runs, a.runs, notebook.peek("data").status]).to.eql([1, 0, "idle"]);
  });

  it("takes a generator's first value, and then ends it and fires invalidation", async () => {
    const [tick, invalidated] = [ticker(), Promise.withResolvers()];
    const notebook = await open({
      a: 1,
      tick: [["a"], tick],
      y: [
        ["tick", "a", "invalidation", "visibility"],
        async function* (tick, a, invalidation, visibility) {
          invalidation.then(invalidated.resolve);
          yield visibility(tick + a);
        },
      ],
    });
    expect(await notebook.evaluate("y", { a: 5 })).to.equal(6);
    await Promise.all([tick.stopped, invalidated.promise]);
  });

  it("overrides a view's value without moving it, and rebuilds a view that is in between", async () => {
    const towns = { north: ["Oslo", "Bergen"], south: ["Rome", "Bergen"] };
    const notebook = await open({
      "viewof region": () => menu("north", "south"),
      "viewof town": [["region"], (region) => menu(...towns[region])],
    });
    keep(notebook, "viewof region", "viewof town", "town");
    expect(await notebook.evaluate("town", { region: "south" })).to.equal("Rome");
    expect([(await notebook.value("viewof region")).value, await notebook.value("town")]).to.eql([
      "north",
      "Oslo",
    ]);
  });

  it("gives a copy its own mutables, overridden or not", async () => {
    const notebook = await open({
      a: 0,
      "mutable n": 1,
      y: [["a", "n", "mutable n"], (a, n, holder) => (a ? (holder.value += a) + n : 0)],
    });
    keep(notebook, "y");
    expect([await notebook.evaluate("y", { a: 5 }), await notebook.evaluate("y", { a: 5, n: 10 })]).to.eql([
      7, 25,
    ]);
    expect(await notebook.value("n")).to.equal(1);
  });

  it("does not take a node from the live notebook", async () => {
    const figure = (a, legend) => element("<figure>").appendChild(legend).parentNode;
    const notebook = await open({
      a: 1,
      legend: () => element("<b>key</b>"),
      chart: [["a", "legend"], figure],
    });
    keep(notebook, "chart");
    const charts = [await notebook.value("chart"), ...(await notebook.sweep("chart", [{ a: 2 }, { a: 3 }]))];
    expect(charts.map((chart) => chart.textContent)).to.eql(["key", "key", "key"]);
  });

  it("reaches through import-with, eager or lazy, and sets width there", async () => {
    const library = moduleText({ k: 0, far: [["k", "width"], (k, width) => k * width] });
    const lazy = `export default function define(runtime) {
      const main = runtime.module();
      main.define("module 1", ["@variable"], async (v) => runtime.module((await import("./library.js")).default).derive([{name: "a", alias: "k"}], v._module));
      main.define("a", () => { throw new Error("ran"); });
      main.define("far", ["module 1", "@variable"], (_, v) => v.import("far", _));
    }`;
    const eager = `import library from "./library.js"; export default function define(runtime) {
      const main = runtime.module();
      main.define("a", 1);
      main.import("far", runtime.module(library).derive([{name: "a", alias: "k"}], main));
    }`;
    for (const index of [lazy, eager]) {
      const notebook = await open(await serve({ "index.js": index, "library.js": library }));
      expect(
        await notebook.sweep("far", [
          { a: 2, width: 10 },
          { a: 3, width: 100 },
        ]),
      ).to.eql([20, 300]);
    }
  });

  it("names the cell that fails, copied or shared, and a loop", async () => {
    const notebook = await open({
      ...chain(() => null.x),
      p: [["a", "q"], (a) => a],
      q: [["p"], (p) => p],
      c: [["a"], (a) => a.x.y],
      d: [["c"], (c) => c],
    });
    expect((await failure(notebook.evaluate("y", { a: 1 }), "cell")).message).to.match(
      /^Cell "y" failed because "data" did/,
    );
    expect((await failure(notebook.evaluate("d", { a: 1 }), "cell")).cause).to.be.instanceOf(TypeError);
    expect((await failure(notebook.evaluate("q", { a: 1 }), "cell")).message).to.contain(
      "circular definition",
    );
    expect(await notebook.evaluate("q", { p: 4 })).to.equal(4);
  });

  it("refuses unknown names and overrides that are no object, and reports a needless override once", async () => {
    const errors = [];
    const notebook = await open(chain(), { onError: (error) => errors.push(error) });
    await failure(notebook.evaluate("why"), "unknown-cell");
    await failure(notebook.evaluate("y", { aa: 1 }), "unknown-cell");
    await failure(notebook.evaluate("y", 42), "bad-input");
    await failure(notebook.sweep("y", { a: 1 }), "bad-input");
    expect(await notebook.sweep("y", [{ other: 1 }, { other: 2 }, { a: 1, b: 2 }])).to.eql([102, 102, 102]);
    expect(errors.map(({ code, message }) => [code, /"y" does not depend on "other"/.test(message)])).to.eql([
      ["bad-input", true],
    ]);
  });

  it("still answers when an earlier call that waited for the same data is aborted", async () => {
    const [data, controller] = [Promise.withResolvers(), new AbortController()];
    const notebook = await open(chain(() => data.promise));
    await notebook.evaluate("other");
    const first = notebook.evaluate("y", { a: 1 }, { signal: controller.signal }).catch(() => "aborted");
    const second = notebook.evaluate("y", { a: 2 });
    await nextTask();
    controller.abort();
    await nextTask();
    data.resolve(100);
    expect([await first, await second]).to.eql(["aborted", 104]);
  });

  it("is freed by its signal or by dispose, and runs nothing more", async () => {
    const [gate, started, after] = [
      Promise.withResolvers(),
      [Promise.withResolvers(), Promise.withResolvers()],
      counted(() => 1),
    ];
    const slow = (a, invalidation) => (started[a].resolve({ invalidation }), gate.promise);
    const notebook = await open({ a: 0, slow: [["a", "invalidation"], slow], after: [["slow"], after] });
    const controller = new AbortController();
    const calls = [
      notebook.evaluate("after", { a: 0 }, { signal: controller.signal }),
      notebook.evaluate("after", { a: 1 }),
    ];
    const [first, second] = await Promise.all(started.map(({ promise }) => promise));
    controller.abort("enough");
    expect(await calls[0].catch((reason) => reason)).to.equal("enough");
    await first.invalidation;
    notebook.dispose();
    await Promise.all([failure(calls[1], "disposed"), second.invalidation]);
    gate.resolve();
    await nextTask();
    expect(after.runs).to.equal(0);
  });
});

describe("sweep and callable", () => {
  it("give values in the rows' order", async () => {
    const notebook = await open({ a: 0, y: [["a"], (a) => (a === 1 ? nextTask().then(() => a) : a)] });
    expect([await notebook.sweep("y", [{ a: 1 }, { a: 2 }]), await notebook.sweep("y", [])]).to.eql([
      [1, 2],
      [],
    ]);
  });

  it("make a cell a function of the cells upstream", async () => {
    const notebook = await open(
      compile({
        ...chain([["x", "m", "html"], (x, m) => x + m]),
        "viewof x": () => slider(3),
        "mutable m": 4,
      }),
    );
    const y = notebook.callable("y");
    expect(y.parameters).to.eql(["data", "a", "b", "x", "m"]);
    expect([await y({ x: 10 }), await y(), await y.defaults()]).to.eql([
      16,
      9,
      { data: 7, a: 1, b: 2, x: 3, m: 4 },
    ]);
  });
});

describe("evaluate on a random notebook", () => {
  for (let seed = 1; seed <= 100; seed++) {
    it(`equals a fresh stock runtime, and the live notebook sees nothing (seed ${seed})`, async () => {
      const choose = random(seed);
      const { define, views } = randomNotebook(choose);
      const some = (odds) =>
        Object.fromEntries(
          NAMES.filter(() => choose.below(odds) === 0).map((name) => [name, choose.below(100)]),
        );
      const inputs = some(6);
      const notebook = await open(define, { inputs, onError() {} });
      let changes = 0;
      for (const name of [...NAMES, ...views]) if (choose.below(2)) notebook.watch(name, () => changes++);
      await notebook.settled();
      changes = 0;

      const rows = [some(4), some(4), some(2)];
      const answers = rows.map((row) =>
        Promise.all(
          NAMES.map((name) => notebook.evaluate(name, row).catch(({ code }) => code === "cell" && "failed")),
        ),
      );
      const expected = rows.map((row) => stockValues(define, Object.entries({ ...inputs, ...row })));
      expect(await Promise.all(answers)).to.eql(await Promise.all(expected));
      await nextTask();
      await notebook.settled();
      expect(changes).to.equal(0);
    });
  }
});
