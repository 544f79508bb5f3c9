import { expect } from "@open-wc/testing";
import { failure, frames, keep, nextTask, open, withoutFrames } from "../../support/harness.js";
import { compile, counted, ticker } from "../../support/notebooks.js";

const sum = { a: 1, b: 10, sum: [["a", "b"], (a, b) => a + b] };

describe("overrides", () => {
  it("are in place first, so that the replaced cell never runs", async () => {
    const a = counted(() => 1);
    const notebook = await open({ ...sum, a }, { inputs: { a: 5 } });
    expect(await notebook.value("sum")).to.equal(15);
    expect(a.runs).to.equal(0);
  });

  it("compute once for all the changes of a tick, and only their dependents", async () => {
    const [total, bystander] = [counted((a, b) => a + b), counted(() => 0)];
    const notebook = await open({ ...sum, sum: [["a", "b"], total], bystander });
    keep(notebook, "sum", "bystander");
    await notebook.settled();
    notebook.redefine("a", 2);
    notebook.redefine({ a: 3, b: 20 });
    expect(await notebook.value("sum")).to.equal(23);
    notebook.redefine("a", 3);
    await notebook.settled();
    expect([total.runs, bystander.runs]).to.eql([2, 1]);
  });

  it("recompute for the same object, which may have changed in place", async () => {
    const rows = [1];
    const notebook = await open(
      { rows: () => [], count: [["rows"], (rows) => rows.length] },
      { inputs: { rows } },
    );
    keep(notebook, "count");
    await notebook.settled();
    rows.push(2);
    notebook.redefine("rows", rows);
    expect(await notebook.value("count")).to.equal(2);
  });

  it("fall back on reset to another override, then to the notebook", async () => {
    const notebook = await open(sum, { inputs: { a: 5 } });
    keep(notebook, "sum");
    notebook.redefine({ a: 7, b: 70 });
    expect(await notebook.value("sum")).to.equal(77);
    notebook.reset("a");
    expect(await notebook.value("sum")).to.equal(75);
    notebook.reset();
    expect(await notebook.value("sum")).to.equal(15);
  });

  it("take a function as a value, and undefined too", async () => {
    const format = counted(String);
    const notebook = await open({ f: 1, u: 2 }, { inputs: { f: format, u: undefined } });
    expect([await notebook.value("f"), await notebook.value("u"), format.runs]).to.eql([
      format,
      undefined,
      0,
    ]);
  });

  it("stay above a new definition", async () => {
    const notebook = await open(sum);
    keep(notebook, "sum");
    notebook.redefine("a", 2);
    await notebook.settled();
    notebook.define("a", ["b"], (b) => b * 10);
    expect(await notebook.value("sum")).to.equal(12);
    notebook.reset();
    expect(await notebook.value("sum")).to.equal(110);
  });

  it("replace an import, a built-in, or a name that is used but not defined", async () => {
    const child = compile({ far: 1 });
    const cells = { all: [["far", "d3", "given"], (...values) => values] };
    const notebook = await open(compile(cells, (main, runtime) => main.import("far", runtime.module(child))));
    keep(notebook, "all");
    notebook.redefine({ far: 2, d3: "mine", given: 3 });
    expect(await notebook.value("all")).to.eql([2, "mine", 3]);
    notebook.reset("far");
    expect(await notebook.value("all")).to.eql([1, "mine", 3]);
    notebook.reset("given");
    await failure(notebook.value("all"), "cell");
  });

  it("throw for an unknown name, after setting the known ones", async () => {
    const notebook = await open(sum);
    expect(() => notebook.redefine({ summ: 0, a: 2 })).to.throw(/no cell named "summ". Did you mean "sum"/);
    expect(await notebook.value("sum")).to.equal(12);
    await failure(open(sum, { inputs: { nope: 1 } }), "unknown-cell");
  });

  it("need no animation frame", async () => {
    withoutFrames();
    const notebook = await open(sum);
    const seen = [];
    notebook.watch("sum", ({ value }) => value && seen.push(value));
    for (const a of [2, 3, 4]) {
      notebook.redefine("a", a);
      await nextTask();
    }
    expect(seen).to.eql([12, 13, 14]);
  });

  it("let the page have a turn when a listener answers every value with a new one", async () => {
    const notebook = await open(sum);
    let count = 0;
    const stop = notebook.watch(
      "sum",
      ({ value }) => value && ++count < 1e5 && notebook.redefine("a", value),
    );
    await nextTask();
    stop();
    expect(count).to.be.within(2, 1e5 - 1);
  });

  it("do not hurry a generator", async () => {
    const tick = ticker();
    const notebook = await open({ ...sum, tick });
    keep(notebook, "sum", "tick");
    await frames(2);
    await nextTask();
    const before = tick.frames;
    for (let a = 0; a < 50; a++) {
      notebook.redefine("a", a);
      await notebook.value("sum");
    }
    expect(tick.frames).to.equal(before);
    await frames(3);
    expect(tick.frames - before).to.be.within(1, 4);
  });
});

describe("mutables", () => {
  const counter = (initial, step) => ({
    "mutable n": initial,
    step: [["mutable n"], step ?? ((n) => () => n.value++)],
    double: [["n"], (n) => n * 2],
  });

  it("can be overridden, and still be written by cells", async () => {
    const initial = counted(() => 0);
    const notebook = await open(counter(initial), { inputs: { n: 10 } });
    keep(notebook, "step", "double");
    (await notebook.value("step"))();
    expect([await notebook.value("double"), initial.runs]).to.eql([22, 0]);
  });

  it("take writes without a frame, and without rerunning the cells that hold them", async () => {
    withoutFrames();
    const make = counted((n) => () => n.value++);
    const notebook = await open(counter(0, make));
    keep(notebook, "step", "double");
    const step = await notebook.value("step");
    for (const n of [5, 6, 5]) {
      notebook.redefine("n", n);
      await nextTask();
      expect(notebook.peek("double").value).to.equal(n * 2);
      step();
      step();
      expect(await notebook.value("double")).to.equal(n * 2 + 4);
    }
    expect(make.runs).to.equal(1);
    notebook.reset();
    expect(await notebook.value("double")).to.equal(0);
  });

  it("can be read again after their reader stopped", async () => {
    const notebook = await open(counter(1));
    keep(notebook, "step");
    expect(await notebook.value("double")).to.equal(2);
    await frames(2);
    expect(await notebook.value("double")).to.equal(2);
  });

  it("stay paced by frames when a cell keeps writing its own input", async () => {
    const notebook = await open({
      "mutable n": 0,
      loop: [["n", "mutable n"], (n, holder) => (holder.value = n + 1)],
    });
    keep(notebook, "loop");
    await frames(3);
    expect(await notebook.value("n")).to.be.within(1, 8);
  });

  it("can become undefined", async () => {
    const notebook = await open({ "mutable n": 1, text: [["n"], String] });
    keep(notebook, "text");
    await notebook.settled();
    notebook.redefine("n", undefined);
    expect(await notebook.value("text")).to.equal("undefined");
  });
});
