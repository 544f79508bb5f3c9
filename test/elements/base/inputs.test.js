import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { mount, nextTask, seen, stub } from "../../support/harness.js";
import { compile, counted, element, menu } from "../../support/notebooks.js";

const withAttributes = (attributes, cells, children = "") =>
  mount(`<nb-notebook id=n ${attributes}>${children}</nb-notebook>`, cells);

describe("the order of writes", () => {
  it("is inputs, input-*, <nb-input>, script at the start, and falls back the same way", async () => {
    const a = counted(() => "own");
    const { notebook } = withAttributes(
      `input-a=attribute inputs='{"a": "json"}'`,
      { a },
      "<nb-input name=a value=element></nb-input>",
    );
    notebook.redefine("a", "script");
    const values = [await notebook.value("a")];
    const steps = [
      () => notebook.reset(),
      () => notebook.querySelector("nb-input").remove(),
      () => notebook.removeAttribute("input-a"),
      () => (expect(a.runs).to.equal(0), notebook.removeAttribute("inputs")),
    ];
    for (const step of steps) {
      step();
      values.push(await notebook.value("a"));
    }
    expect(values).to.eql(["script", "element", "attribute", "json", "own"]);
  });

  it("lets the latest write of a tick win, whichever way each was made", async () => {
    const { notebook } = withAttributes(
      "",
      { a: 0 },
      "<nb-input name=a value=0></nb-input><nb-input name=a>0</nb-input>",
    );
    await notebook.ready;
    const ways = [
      (a) => notebook.setAttribute("input-a", a),
      (a) => (notebook.inputs = { a }),
      (a) => notebook.redefine("a", a),
      (a) => notebook.querySelector("nb-input").setAttribute("value", a),
      (a) => (notebook.querySelector("nb-input").value = a),
      (a) => (notebook.querySelector("nb-input + nb-input").textContent = a),
      (a) => notebook.append(element(`<nb-input name=a value=${a}>`)),
    ];
    let a = 0;
    for (const first of ways) {
      for (const second of ways) {
        first(++a);
        second(++a);
        expect(await notebook.value("a"), `${first} then ${second}`).to.equal(a);
      }
    }
  });

  it("computes once for a tick's writes, with nobody asking", async () => {
    const sum = counted((a, b, c) => a + b + c);
    const { notebook } = withAttributes("cells=sum", { a: 0, b: 0, c: 0, sum: [["a", "b", "c"], sum] });
    await notebook.settled();
    notebook.redefine("a", 1);
    notebook.setAttribute("input-b", 2);
    notebook.inputs = { c: 3 };
    await nextTask();
    expect([seen(notebook), sum.runs]).to.eql(["sum = 6", 2]);
  });

  it("is seen by a read straight after", async () => {
    const { notebook, cell } = withAttributes("", { a: 1 }, "<nb-cell name=a></nb-cell>");
    await notebook.settled();
    notebook.setAttribute("input-a", 2);
    expect([notebook.peek("a").status, cell.status]).to.eql(["pending", "pending"]);
    await notebook.settled();
    expect(seen(cell)).to.equal("a = 2");
  });

  it("computes nothing when the same text is written again", async () => {
    const both = counted(() => 0);
    const { notebook } = withAttributes("cells=both", { a: 0, "mutable m": 0, both: [["a", "m"], both] });
    for (let i = 0; i < 3; i++) {
      notebook.setAttribute("input-a", "[1]");
      notebook.setAttribute("input-m", "5");
      await notebook.settled();
    }
    expect(both.runs).to.equal(1);
  });

  it("counts only the keys of inputs that changed", async () => {
    const [rows, b] = [counted((rows) => rows), counted((b) => b)];
    const { notebook } = withAttributes("cells=x,y", { rows: 0, b: 0, x: [["rows"], rows], y: [["b"], b] });
    for (const inputs of [{ rows: [{ v: 1 }], b: 1 }, { rows: [{ v: 1 }], b: 1 }, { rows: [{ v: 1 }] }]) {
      notebook.inputs = inputs;
      await notebook.settled();
    }
    expect([rows.runs, b.runs, notebook.peek("y").value]).to.eql([1, 2, 0]);
  });

  it("gives inputs that are set with a new source to that source alone", async () => {
    const { notebook, events } = withAttributes("", { a: 1 });
    await notebook.ready;
    Object.assign(notebook, { inputs: { b: 5 }, module: compile({ b: 2 }) });
    expect([await notebook.value("b"), events["nb-error"]]).to.eql([5, []]);
  });
});

describe("attribute names", () => {
  for (const spelling of ["node-size", "nodesize", "node_size", "nodeSize"]) {
    it(`find nodeSize from input-${spelling}`, async () => {
      expect(
        await withAttributes(`input-${spelling}=9`, { nodeSize: 1 }).notebook.value("nodeSize"),
      ).to.equal(9);
    });
  }

  it("prefer an exact match", async () => {
    const { notebook } = withAttributes("input-n=9", { N: 1, n: 2 });
    expect([await notebook.value("N"), await notebook.value("n")]).to.eql([1, 9]);
  });

  it("refuse to choose between equal candidates, which <nb-input> can", async () => {
    const { notebook, events } = withAttributes(
      "input-nodesize=9",
      { nodeSize: 1, NodeSize: 2 },
      "<nb-input name=NodeSize> 7 </nb-input>",
    );
    expect([await notebook.value("nodeSize"), await notebook.value("NodeSize")]).to.eql([1, 7]);
    expect(events["nb-error"].map(({ error }) => error.code)).to.eql(["bad-input"]);
    expect(seen(notebook)).to.contain('"nodeSize" or "NodeSize"').and.contain("<nb-input");
  });
});

describe("attribute text", () => {
  const text = function _code() {
    return (
      // A county.
      "06037"
    );
  };
  const cases = [
    ["a number", 1, "12086", 12086],
    ["a number", 1, '"12086"', "12086"],
    ["a number", 1, "north", "north"],
    ["a number", 1, "[1, 2]", [1, 2]],
    ["a number", 1, "alert(1)", "alert(1)"],
    ["a string literal", text, "12086", "12086"],
    ["a string literal", text, "[draft] true", "[draft] true"],
    ["a string literal", text, '"quoted"', "quoted"],
    ["a string constant", "06037", "12086", "12086"],
    ["a computed string", () => "a" + Math.random(), "12086", 12086],
    ["a boolean", () => false, "", true],
    ["a boolean", () => true, "false", false],
    ["a date", () => new Date(Date.UTC(2020, 0, 1)), "2024-02-29", new Date("2024-02-29")],
    ["a date", () => new Date("2020-01-01"), '"2024-02-29"', "2024-02-29"],
  ];
  for (const [kind, cell, attribute, value] of cases) {
    it(`reads ${attribute || "a bare attribute"} for ${kind} as ${JSON.stringify(value)}`, async () => {
      expect(await withAttributes(`input-a='${attribute}'`, { a: cell }).notebook.value("a")).to.eql(value);
    });
  }

  it("stays text for a mutable that holds text", async () => {
    expect(await withAttributes("input-a=12086", { "mutable a": () => "" }).notebook.value("a")).to.equal(
      "12086",
    );
  });

  const views = {
    "a menu": [() => menu("06037", "12086"), "12086", "12086"],
    "a menu with nothing chosen": [
      [["Inputs"], (Inputs) => Inputs.radio(["06037", "12086"])],
      "12086",
      "12086",
    ],
    "a menu of numbers": [[["Inputs"], (Inputs) => Inputs.select([2020, 2021])], "2021", 2021],
    "a mixed menu": [[["Inputs"], (Inputs) => Inputs.select(["All", 2019])], "2019", 2019],
    "a menu of objects, by label": [
      [["Inputs"], (Inputs) => Inputs.select([{ id: "a" }, { id: "b" }], { format: ({ id }) => id })],
      "b",
      { id: "b" },
    ],
    "radio buttons of dates": [
      [["Inputs"], (Inputs) => Inputs.radio([new Date(0), new Date("2021-01-01")])],
      "2021-01-01",
      new Date("2021-01-01"),
    ],
    "a multiple choice": [
      [["Inputs"], (Inputs) => Inputs.checkbox(["a", "b"], { value: ["a"] })],
      "b",
      ["b"],
    ],
    "a text field": [() => element("<input>"), "{not json", "{not json"],
    "a checkbox": [() => element("<input type=checkbox>"), "", true],
    "a date picker": [
      [["Inputs"], (Inputs) => Inputs.date({ value: "2020-01-01" })],
      "2024-02-29",
      new Date("2024-02-29"),
    ],
  };
  for (const [kind, [view, attribute, value]] of Object.entries(views)) {
    it(`takes its type from ${kind} that is in use`, async () => {
      const { notebook, events } = withAttributes(`cdn=/npm/ cells="a, viewof a" input-a='${attribute}'`, {
        "viewof a": view,
      });
      expect([await notebook.value("a"), events["nb-error"]]).to.eql([value, []]);
    });
  }
});

describe("a bad input", () => {
  const cases = {
    "broken JSON": [`input-a='{"x": <b>'`, "bad-input", 'The input for "a" is not valid JSON'],
    "an impossible date": ["input-day=2023-02-30", "bad-input", "is not a date"],
    "an unknown name": ["input-dya=1", "unknown-cell", 'no cell named "dya"'],
    "broken inputs": ["inputs='{a: 1}'", "bad-input", "`inputs` cannot be read"],
    "inputs that are a list": ["inputs='[1]'", "bad-input", "not an object"],
    "an unknown key": [`inputs='{"<b>": 1}'`, "unknown-cell", 'no cell named "<b>"'],
  };
  for (const [title, [attribute, code, message]] of Object.entries(cases)) {
    it(`such as ${title} is shown and sent, breaks only itself, and goes with its attribute`, async () => {
      const cells = { a: 1, b: 2, day: () => new Date(0), sum: [["a", "b"], (a, b) => a + b] };
      const { notebook, events } = withAttributes(`cells=sum input-b=10 ${attribute}`, cells);
      await notebook.settled();
      expect(events["nb-error"].map(({ error }) => error.code)).to.eql([code]);
      expect(seen(notebook.querySelector("[role=alert]"))).to.contain(message);
      expect([notebook.status, notebook.peek("sum").value, notebook.querySelector("b")]).to.eql([
        "ready",
        11,
        null,
      ]);
      notebook.removeAttribute(attribute.split("=")[0]);
      await notebook.settled();
      expect(seen(notebook)).to.equal("sum = 11");
    });
  }

  it("from a script is thrown, or sent if the notebook had not loaded", async () => {
    stub(console, "error", () => {});
    const { notebook, events } = withAttributes("", { a: 1 });
    notebook.redefine("nope", 1);
    await notebook.settled();
    expect(events["nb-error"].map(({ error }) => error.cell)).to.eql(["nope"]);
    expect(() => notebook.redefine("nope", 1)).to.throw(/no cell named/);
  });

  it("such as a word does not switch a toggle on", async () => {
    const cells = { "viewof x": [["Inputs"], (Inputs) => Inputs.toggle()] };
    const { notebook, events } = withAttributes(`cdn=/npm/ cells="viewof x" input-x=no`, cells);
    expect([await notebook.value("x"), events["nb-error"].length]).to.eql([false, 1]);
  });

  it("leaves a multiple choice as it was", async () => {
    const view = [["Inputs"], (Inputs) => Inputs.checkbox(["a", "b"], { value: ["a"] })];
    const { notebook, events } = withAttributes(`cdn=/npm/ cells="viewof x" input-x='["z"]'`, {
      "viewof x": view,
    });
    expect([await notebook.value("x"), events["nb-error"].length]).to.eql([["a"], 1]);
  });

  it("takes effect, and is withdrawn, once its option or its cell exists", async () => {
    const cells = { region: "n", "viewof town": [["region"], (region) => menu(`${region}1`, `${region}2`)] };
    const { notebook } = withAttributes(`cells="viewof town" input-town=s2 input-late=3`, cells);
    await notebook.settled();
    expect(notebook.querySelectorAll("[role=alert]")).to.have.length(2);
    notebook.redefine("region", "s");
    notebook.define("late", [], () => 0);
    expect([
      await notebook.value("town"),
      await notebook.value("late"),
      notebook.querySelector("[role=alert]"),
    ]).to.eql(["s2", 3, null]);
  });
});
