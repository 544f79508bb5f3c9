import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { failure, moduleText, mount, seen, serve, untilSeen } from "../../support/harness.js";
import { counted, element, menu, moveTo, slider, ticker } from "../../support/notebooks.js";

const chart = (data = () => "sales") => ({
  data,
  region: () => "north",
  year: 2020,
  legend: () => element("<b>key </b>"),
  chart: [
    ["data", "region", "year", "legend"],
    (data, region, year, legend) => {
      const node = element(`<p>${data} ${region} ${year}</p>`);
      node.prepend(legend);
      return node;
    },
  ],
});
const inNotebook = (children, attributes = "") => `<nb-notebook id=n ${attributes}>${children}</nb-notebook>`;

describe("a cell with inputs of its own", () => {
  it("shows a copy with its own legend, which shares the rest and follows live changes", async () => {
    const data = counted(() => "sales");
    const markup = `<nb-cell name=chart></nb-cell><nb-cell name=chart input-region=12086></nb-cell><nb-cell name=chart inputs='{"year": 1}'></nb-cell>`;
    const { notebook, cells } = mount(inNotebook(markup), chart(data));
    await notebook.settled();
    expect(cells.map(seen)).to.eql(["key sales north 2020", "key sales 12086 2020", "key sales north 1"]);
    notebook.redefine("year", 2021);
    await notebook.settled();
    expect([cells.map(seen), data.runs]).to.eql([
      ["key sales north 2021", "key sales 12086 2021", "key sales north 1"],
      1,
    ]);
  });

  it("runs the effects of its cell on its own copy, under its overrides", async () => {
    const markup = `<nb-cell name=chart></nb-cell><nb-cell name=chart input-region=south></nb-cell><nb-cell name=chart input-year=1></nb-cell>`;
    const { notebook, cells, events } = mount(inNotebook(markup, "effects"), {
      region: () => "north",
      year: 2020,
      chart: [["region"], (region) => element(`<p>${region} <b></b></p>`)],
      _update: [["chart", "year"], (chart, year) => void (chart.lastChild.textContent = year)],
    });
    await notebook.settled();
    expect(cells.map(seen)).to.eql(["north 2020", "south 2020", "north 1"]);
    notebook.redefine("year", 2021);
    await notebook.settled();
    expect([cells.map(seen), events["nb-error"]]).to.eql([["north 2021", "south 2021", "north 1"], []]);
    notebook.effects = false;
    notebook.redefine("year", 2022);
    await notebook.settled();
    expect(cells.slice(0, 2).map(seen)).to.eql(["north 2021", "south 2021"]);
  });

  it("has its cells ask Notebook under its overrides, as those come and go", async () => {
    const { notebook, cells, events } = mount(
      inNotebook(`<nb-cell name=total></nb-cell><nb-cell name=total input-cost=2></nb-cell>`),
      {
        price: 0,
        cost: 1,
        count: 1,
        profit: [["price", "cost", "count"], (price, cost, count) => (price - cost) * count],
        asked: [["Notebook"], (Notebook) => Notebook.evaluate("profit", { price: 10 })],
        total: [["asked"], (asked) => asked],
      },
    );
    const found = [];
    for (const step of [
      () => {},
      () => cells[1].setAttribute("input-cost", 3),
      () => cells[1].setAttribute("input-count", 2),
      () => cells[1].removeAttribute("input-cost"),
      () => notebook.redefine("cost", 5),
    ]) {
      step();
      await notebook.settled();
      found.push(cells.map(({ value }) => value).join());
    }
    expect([found, events["nb-error"]]).to.eql([["9,8", "9,7", "9,14", "9,18", "5,10"], []]);
  });

  it("does not run the live cell, and recomputes only what a changed input reaches", async () => {
    const [slow, y] = [counted((a) => a), counted((slow, b) => slow + b)];
    const { notebook, cell } = mount(inNotebook(`<nb-cell name=y input-a=10 input-b=1></nb-cell>`), {
      a: 0,
      b: 0,
      slow: [["a"], slow],
      y: [["slow", "b"], y],
    });
    await notebook.settled();
    cell.setAttribute("input-b", 2);
    expect(cell.status).to.equal("pending");
    await notebook.settled();
    expect([seen(cell), slow.runs, y.runs, notebook.peek("y").status]).to.eql(["y = 12", 1, 2, "idle"]);
  });

  it("goes to a copy and back as inputs come and go, and follows a new definition and a new source", async () => {
    const { notebook, cell } = mount(inNotebook(`<nb-cell name=y></nb-cell>`), {
      a: 1,
      y: [["a"], (a) => a],
    });
    const steps = [
      () => (cell.inputs = { a: 5 }),
      () => notebook.define("y", ["a"], (a) => a * 2),
      () => notebook.undefine("y"),
      () => notebook.define("y", ["a"], (a) => a * 3),
      () => notebook.reload(),
      () => (cell.inputs = {}),
    ];
    const values = [];
    for (const step of steps) {
      await notebook.settled();
      step();
      await notebook.settled();
      values.push(cell.value ?? cell.status);
    }
    expect(values).to.eql([5, 10, "missing", 15, 15, 3]);
  });

  it("keeps a generator live, and frees it when it leaves", async () => {
    const [tick, invalidated] = [ticker(), Promise.withResolvers()];
    const cells = {
      a: 0,
      tick: [["a", "invalidation"], (_, invalidation) => (invalidation.then(invalidated.resolve), tick())],
    };
    const { cell } = mount(inNotebook(`<nb-cell name=tick input-a=1></nb-cell>`), cells);
    await untilSeen(cell, /tick = ([3-9]|\d\d)/);
    cell.remove();
    await Promise.all([tick.stopped, invalidated.promise]);
  });

  it("shares views, takes its text's type from one, and leaves it where it is", async () => {
    const cells = {
      "viewof code": () => menu("06037", "12086"),
      "viewof n": slider,
      y: [["code", "n"], (code, n) => code + n],
    };
    const { notebook, cells: shown } = mount(
      inNotebook(
        `<nb-cell name=y input-code=12086></nb-cell><nb-cell name="viewof code"></nb-cell><nb-cell name="viewof n"></nb-cell>`,
      ),
      cells,
    );
    await notebook.settled();
    moveTo(shown[2].value, 7);
    await notebook.settled();
    expect([shown[0].value, shown[1].value.value]).to.eql(["120867", "06037"]);
  });

  it("reaches through a lazy import-with", async () => {
    const src = await serve({
      "library.js": moduleText({ k: 0, far: [["k"], (k) => k * 2] }),
      "index.js": `export default function define(runtime) {
        const main = runtime.module();
        main.define("module 1", ["@variable"], async (v) => runtime.module((await import("./library.js")).default).derive(["k"], v._module));
        main.define("k", 1);
        main.define("far", ["module 1", "@variable"], (_, v) => v.import("far", _));
      }`,
    });
    const { notebook, events } = mount(inNotebook(`<nb-cell name=far input-k=21></nb-cell>`, `src=${src}`));
    await notebook.settled();
    expect([events["nb-value"].map(({ value }) => value), events["nb-error"]]).to.eql([[42], []]);
  });

  it("reports a bad or needless input in itself, and spoils no other", async () => {
    const markup = ["regin=south", "other=1", "year='[1'", "region=south"].map(
      (input) => `<nb-cell name=chart input-${input}></nb-cell>`,
    );
    const { notebook, cells, events } = mount(inNotebook(markup.join("")), { ...chart(), other: 0 });
    await notebook.settled();
    const [typo, needless, broken, fine] = cells.map(seen);
    expect(typo).to.contain('Did you mean "region"?').and.contain("sales north");
    expect(needless).to.contain('"chart" does not depend on "other"');
    expect([/not valid JSON/.test(broken), fine]).to.eql([true, "key sales south 2020"]);
    expect(events["nb-error"].map(({ error }) => error.code).sort()).to.eql([
      "bad-input",
      "bad-input",
      "unknown-cell",
    ]);
  });
});

describe("fit", () => {
  for (const [title, own] of [
    ["the built-in", {}],
    ["the notebook's own", { width: 928 }],
  ]) {
    it(`gives a cell its own width in place of ${title}`, async () => {
      const markup = `<nb-cell name=w style="width: 400px"></nb-cell><nb-cell name=w fit style="width: 150px"></nb-cell>`;
      const { notebook, cells } = mount(inNotebook(markup), { ...own, w: [["width"], (width) => width] });
      await notebook.settled();
      expect(cells.map(({ value }) => value)).to.eql([own.width ?? 400, 150]);
      cells[1].style.width = "170px";
      await untilSeen(cells[1], /170/);
      expect(cells[0].value).to.equal(own.width ?? 400);
    });
  }
});

describe("a cell shown twice", () => {
  it("gets a copy if it is a node, and is shared otherwise", async () => {
    const data = counted(() => "sales");
    const { notebook, cells } = mount(
      inNotebook(
        `<nb-cell name=chart></nb-cell><nb-cell index=4></nb-cell>` +
          `<nb-cell name=data></nb-cell>`.repeat(2),
      ),
      chart(data),
    );
    await notebook.settled();
    notebook.redefine("year", 1);
    await notebook.settled();
    expect([cells.map(seen), data.runs]).to.eql([
      ["key sales north 1", "key sales north 1", 'data = "sales"', 'data = "sales"'],
      1,
    ]);
  });

  it("is two controls kept in step if it is a view", async () => {
    const { notebook, page, events } = mount(
      inNotebook(`<nb-cell name="viewof x"></nb-cell>`.repeat(2), "input-x=5"),
      { "viewof x": slider },
    );
    await notebook.settled();
    const controls = [...page.querySelectorAll("input")];
    const state = async () => [
      await notebook.value("x"),
      ...controls.map(({ valueAsNumber }) => valueAsNumber),
    ];
    expect(await state()).to.eql([5, 5, 5]);
    for (const [i, control] of controls.entries()) {
      moveTo(control, i + 6);
      expect(await state()).to.eql([i + 6, i + 6, i + 6]);
    }
    notebook.redefine("x", 9);
    expect([await state(), events["nb-view-change"].map(({ value }) => value)]).to.eql([
      [9, 9, 9],
      [6, 7],
    ]);
  });
});

describe("what-ifs on <nb-notebook>", () => {
  it("wait for the load, and can be aborted before it", async () => {
    const { notebook } = mount(inNotebook("", "input-k=10"), {
      a: 1,
      k: 1,
      y: [["a", "k"], (a, k) => a * k],
    });
    const y = notebook.callable("y");
    const calls = [
      notebook.evaluate("y", { a: 2 }),
      notebook.sweep("y", [{ a: 3 }]),
      y({ a: 4 }),
      y.defaults(),
    ];
    expect([await Promise.all(calls), y.parameters]).to.eql([
      [20, [30], 40, { a: 1, k: 10 }],
      ["a", "k"],
    ]);
    await failure(notebook.evaluate("nope"), "unknown-cell");
    notebook.module = new Promise(() => {});
    expect(await notebook.evaluate("y", {}, { signal: AbortSignal.abort("stop") }).catch(String)).to.equal(
      "stop",
    );
  });
});
