import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { collectWarnings, keep, mount, open, seen } from "../../support/harness.js";
import { compile, counted } from "../../support/notebooks.js";
import { openSource, tracing } from "../../support/source.js";

const REFUSED = Symbol("refused");
const INPUTS = ["built", "Inputs", "html", "DOM", "zips", "select"];
const day = new Date("2024-03-05");
const view = (code) => [
  INPUTS,
  new Function(...INPUTS, `built(); ${/\breturn /.test(code) ? "" : "return "}${code}`),
];

/** `viewof x` under one write. Gives every value that a dependent saw, and how often the control was built. */
async function run(code, write, isShown) {
  const [values, errors, built] = [[], [], counted(() => {})];
  const notebook = await open(
    {
      zips: () => ["12086", "06037", "1.10"],
      select: [["DOM"], (DOM) => (given) => DOM.select(given.options ?? given)],
      "viewof x": view(code),
      y: [["x"], (x) => values.push(x)],
    },
    { builtins: { built }, onError: (error) => errors.push(error.code) },
  );
  notebook.override("x", write);
  keep(notebook, "y", ...(isShown ? ["viewof x"] : []));
  await notebook.settled();
  return { values, errors, builds: built.runs };
}

/** By a view's code: what is written, the value that it gives, and whether the control has to be built for that. */
const CASES = {
  'Inputs.select(["06037", "12086", "false"], {label: "a, b"})': [
    ["12086", "12086"],
    ["false", "false"],
    ['"12086"', "12086"],
    ["99", REFUSED],
  ],
  "Inputs.select(`06037.12086`.split(`.`))": [["12086", "12086"]],
  "Inputs.radio([1, 30, 365e1, -2], {value: 30})": [
    ["3650", 3650],
    ["3,650", 3650],
    ["-2", -2],
  ],
  "Inputs.radio([!1, !0], {value: !1})": [["", true]],
  'Inputs.select(new Map([["Low", 1], ["2020", "a"], [\'It\\\'s\', "7"]]))': [
    ["2020", "a"],
    ["It's", "7"],
    ["7", "7"],
  ],
  'Inputs.select([1, 2], {format: (n) => `${n / 2} of ${["}", "all"][1]}`})': [
    ["2", 2],
    ["1 of all", 2, 1],
  ],
  'Inputs.checkbox(["1", "2", "3"])': [
    ["2", ["2"]],
    ['"2"', ["2"]],
    ['["3", "1"]', ["1", "3"]],
    ["4", REFUSED],
  ],
  'Inputs.checkbox(new Map([["Low", 1], ["High", 2]]))': [
    ["Low", REFUSED],
    ["1", [1]],
  ],
  "Inputs.select([1, 2], {multiple: true})": [["2", [2]]],
  "Inputs.select(zips)": [
    ["1.10", "1.10", 1],
    ['"06037"', "06037"],
    [{ value: "06037" }, "06037"],
    ["7", REFUSED],
  ],
  "Inputs.checkbox(zips)": [["12086", ["12086"], 1]],
  "Inputs.radio(zips.map(Number))": [["6037", 6037, 1]],
  'Inputs.select([{n: "a"}, {n: "b"}], {format: (d) => d.n})': [["b", { n: "b" }, 1]],
  'Inputs.select(new Map([["a", [1]], ["b", [2]]]))': [["b", [2], 1]],
  'const all = ["1"]; all.push("2"); return Inputs.select(all)': [["2", "2", 1]],
  'const all = ["1", "2"], menu = Inputs.select(all)\nmenu.title = /[)"]/.source // (\nreturn menu': [
    ["2", "2"],
  ],
  "Inputs.text()": [
    ["12086", "12086"],
    ["[1, 2", "[1, 2"],
    [{ value: 5 }, "5"],
  ],
  "Inputs.textarea()": [["true", "true"]],
  "Inputs.number({value: 1})": [
    ["007", 7],
    ["many", REFUSED],
  ],
  "Inputs.range([0, 10])": [[{ value: "5" }, 5]],
  "Inputs.toggle()": [
    ["", true],
    ["no", REFUSED],
  ],
  'Inputs.toggle({values: ["1", "0"]})': [["1", "1"]],
  'Inputs.date({value: "2020-01-01"})': [
    ["2024-03-05", day],
    ["2024-03-05T10:00Z", day],
    [{ value: "2024-03-05T00:00:00.000Z" }, day],
    ["soon", REFUSED],
  ],
  "Inputs.date()": [["2024-03-05", day]],
  "Inputs.datetime()": [["2024-03-05T10:30", new Date(2024, 2, 5, 10, 30)]],
  'Inputs.input("a")': [["1", "1"]],
  "Inputs.input(new Date(0))": [[{ value: "2024-03-05" }, day]],
  "Inputs.form({from: Inputs.date(), zip: Inputs.text()})": [
    ['{"from": "2024-03-05", "zip": 1}', { from: day, zip: "1" }],
  ],
  'Inputs.bind(Inputs.text(), Inputs.input("a"))': [["1", "1"]],
  "html`<input style='width: 4em' placeholder=${zips[0]}>`": [["12086", "12086"]],
  "html`<input type=date value=2020-01-01>`": [["2024-03-05", day]],
  "html`<input type=month value=2020-01>`": [["2024-03", "2024-03"]],
  "html`<input type=checkbox>`": [["", true]],
  "html`<select>\n<option>1<option value=2>R&amp;D\n</select>`": [
    ["2", "2"],
    ["R&D", "2"],
    [{ value: 2 }, "2"],
    ["3", REFUSED],
  ],
  "html`<select multiple><option>1<option>2</select>`": [["[2]", ["2"]]],
  "html`<select>${zips.map((zip) => `<option>${zip}`)}</select>`": [["1.10", "1.10", 1]],
  "const f = html`<form><input name=i value=1></form>`; (f.oninput = () => { f.value = f.i.value; })(); return f":
    [["2", "2"]],
  'Object.assign(document.createElement("input"), {type: "date"})': [["2024-03-05", day]],
  'const field = document.createElement("input"); field.type = "text"; return field': [["2", "2"]],
  "DOM.select([1, 2])": [["2", "2"]],
  'select({options: ["1", "2"]})': [["2", "2"]],
  "select(zips)": [["1.10", "1.10", 1]],
};

describe("an override of a view that is not in use", () => {
  for (const [code, cases] of Object.entries(CASES)) {
    it(`means what it does to the control of ${code}`, async () => {
      for (const [given, value, builds = 0] of cases) {
        const write = typeof given === "string" ? { text: given } : { ...given, isJson: true };
        const [shown, hidden] = [await run(code, write, true), await run(code, write, false)];
        const expected =
          value === REFUSED
            ? { values: shown.values, errors: ["bad-input"], builds: 1 }
            : { values: [value], errors: [], builds };
        expect(hidden, `hidden, ${JSON.stringify(given)}`).to.eql(expected);
        expect(shown, `shown, ${JSON.stringify(given)}`).to.eql({ ...expected, builds: 1 });
      }
    });
  }

  for (const code of [
    "(() => Inputs.text())()",
    "zips.length ? Inputs.text() : Inputs.number()",
    "if (zips) { return Inputs.number(); } return Inputs.text()",
    "Inputs.table(zips, {format: String.raw`\\underline`})",
    "zips = Inputs.bind(zips); return zips",
    "Inputs.bind(Inputs.select(zips), Inputs.input())",
  ]) {
    it(`is JSON, and builds nothing, for ${code}`, async () => {
      expect(await run(code, { text: "12086" })).to.eql({ values: [12086], errors: [], builds: 0 });
    });
  }

  it("is JSON where the control cannot be built", async () => {
    expect(await run("Inputs.select(zips.no.such)", { text: "1" })).to.eql({
      values: [1],
      errors: [],
      builds: 1,
    });
  });

  it("passes on, with a warning, a value that is not among choices that are written out", async () => {
    const warnings = collectWarnings();
    const { values } = await run('Inputs.select(["1"])', { value: 1, isJson: true });
    expect([values, warnings.length]).to.eql([[1], 1]);
  });

  const towns = (data = () => ({ north: ["1", "2"], south: [2, 3] })) => ({
    data,
    region: () => "north",
    "viewof town": [["Inputs", "data", "region"], (Inputs, data, region) => Inputs.select(data[region])],
    both: [["region", "town"], (region, town) => `${region} ${typeof town} ${town}`],
  });

  it("follows computed choices in step with them, and lets go of them for a value", async () => {
    const [values, data] = [[], counted(towns().data)];
    const notebook = await open(towns(data));
    notebook.override("town", { text: "2" });
    notebook.watch("both", ({ value }) => value && values.push(value));
    await notebook.settled();
    notebook.redefine("region", "south");
    await notebook.settled();
    expect([values, data.runs]).to.eql([["north string 2", "south number 2"], 1]);
    notebook.redefine("town", 9);
    await new Promise((resolve) =>
      notebook.changeListeners.add(() => notebook.peek("data").status === "idle" && resolve()),
    );
    expect(await notebook.value("both")).to.equal("south number 9");
  });

  it("runs nothing until the value is needed", async () => {
    const data = counted(towns().data);
    const notebook = await open(towns(data));
    notebook.override("town", { text: "2" });
    await notebook.value("region");
    await notebook.settled();
    expect(data.runs).to.equal(0);
  });

  it("falls back to an earlier write, and recovers when the choices have it", async () => {
    const markup = `<nb-notebook cdn=/npm/ input-town=2><nb-input name=town value=3></nb-input><nb-cell name=both></nb-cell></nb-notebook>`;
    const { notebook, events } = mount(markup, towns());
    expect(await notebook.value("both")).to.equal("north string 2");
    expect(seen(notebook)).to.contain('does not take "3"');
    notebook.redefine("region", "south");
    expect(await notebook.value("both")).to.equal("south number 3");
    expect(seen(notebook)).not.to.contain("does not take");
    expect([events["nb-error"].length, events["nb-view-change"].length]).to.eql([1, 0]);
  });

  for (const more of ["", '<nb-cell name="viewof town"></nb-cell>']) {
    it(`is matched with a copy's own choices${more && ", beside the shown control"}`, async () => {
      const markup = `<nb-cell name=both input-town=2></nb-cell><nb-cell name=both input-town=2 input-region=south></nb-cell><nb-cell name=both></nb-cell><nb-cell name=both input-town=3></nb-cell>`;
      const { notebook, cells } = mount(`<nb-notebook cdn=/npm/>${markup}${more}</nb-notebook>`, towns());
      await notebook.settled();
      expect(cells.slice(0, 3).map(({ value }) => value)).to.eql([
        "north string 2",
        "south number 2",
        "north string 1",
      ]);
      expect(seen(cells[3])).to.contain('does not take "3"');
    });
  }

  for (const names of [["viewof town", "town"], ["town"]]) {
    it(`sees through an import of ${names.join(" and ")}`, async () => {
      const child = compile(towns());
      const define = compile({}, (main, runtime) =>
        names.forEach((name) => main.import(name, runtime.module(child))),
      );
      const notebook = await open(define);
      for (const text of ["2", "1"]) {
        notebook.override("town", { text });
        expect(await notebook.value("town")).to.equal(text);
      }
    });
  }

  it("loads a lazily imported view's notebook to tell its type", async () => {
    const child = compile({ "viewof zip": [["Inputs"], (Inputs) => Inputs.text()] });
    const define = compile({}, (main, runtime) => {
      main.define("module 1", async () => runtime.module(child));
      for (const name of ["viewof zip", "zip"])
        main.define(name, ["module 1", "@variable"], (_, v) => v.import(name, _));
    });
    const notebook = await open(define);
    notebook.override("zip", { text: "1" });
    expect(await notebook.value("zip")).to.equal("1");
  });

  it("is told from a source cell, whose statements run only for computed choices", async () => {
    const { runs, builtins } = tracing();
    const notebook = await openSource(
      [
        'const a = view(Inputs.select(["1", "2"])); ran("a");',
        'const input = Inputs.date({label: ran("b")});\nconst b = view(input);',
        'const field = html`<input title=${ran("c")}>`;',
        "const c = Generators.input(field);",
        'const d = view(Inputs.radio(ran("d", ["1", "2"])));',
      ],
      { builtins },
    );
    const texts = { a: "2", b: "2024-03-05", c: "2", d: "2" };
    for (const [name, text] of Object.entries(texts)) notebook.override(name, { text });
    expect(await Promise.all(Object.keys(texts).map((name) => notebook.value(name)))).to.eql([
      "2",
      day,
      "2",
      "2",
    ]);
    expect(runs).to.eql(["d"]);
  });
});

describe("an ISO string in inputs", () => {
  const cells = {
    start: () => new Date("2020-01-01"),
    label: () => "a",
    "mutable end": () => new Date(0),
    same: [["start"], (start) => start],
  };
  const iso = day.toISOString();

  it("is a date for a cell that holds one, and only there", async () => {
    const json = JSON.stringify({ start: iso, label: iso, end: iso });
    const copy = `<nb-cell name=same inputs='{"start": "2021-01-01"}'></nb-cell>`;
    const { notebook, cell } = mount(`<nb-notebook inputs='${json}'>${copy}</nb-notebook>`, cells);
    expect(await Promise.all(["start", "label", "end"].map((name) => notebook.value(name)))).to.eql([
      day,
      iso,
      day,
    ]);
    await notebook.settled();
    expect(cell.value).to.eql(new Date("2021-01-01"));
  });

  it("is one for openNotebook too, while redefine gives the very value", async () => {
    const notebook = await open(cells, { inputs: { start: iso } });
    expect(await notebook.value("start")).to.eql(day);
    notebook.redefine("start", iso);
    expect(await notebook.value("start")).to.equal(iso);
  });
});
