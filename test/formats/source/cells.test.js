import { expect } from "@open-wc/testing";
import { collectWarnings, failure, frames, keep, nextTask, until } from "../../support/harness.js";
import { moveTo } from "../../support/notebooks.js";
import { SLIDER, ojs, openSource, para, tracing } from "../../support/source.js";

const values = (notebook, ...names) => Promise.all(names.map((name) => notebook.value(name)));

describe("a source notebook", () => {
  it("runs only what is asked for, and awaits what a cell declares", async () => {
    const { runs, builtins } = tracing();
    const notebook = await openSource(
      ['const a = ran("a", Promise.resolve(2));', 'const b = ran("b", a + 1);', 'ran("other");'],
      { builtins },
    );
    expect([runs.length, await notebook.value("b"), runs]).to.eql([0, 3, ["a", "b"]]);
  });

  it("has a row for each declaration and each other cell", async () => {
    const notebook = await openSource([
      ['id="intro" type="text/markdown"', "# ${a}"],
      ["id=7", "const a = 1, b = Math.max(width);"],
      `const x = view(${SLIDER});`,
      ojs("mutable m = a"),
      ojs('import {far} from "./far.html"'),
      ["hidden", "a + b"],
    ]);
    const rows = notebook.graph();
    expect(
      rows.map(({ name, id, kind, dependencies, displayed }) => [name, id, kind, dependencies, displayed]),
    ).to.eql([
      [null, "intro", "cell", ["md", "a"], true],
      ["a", "7", "cell", ["width"], false],
      ["b", "7", "cell", ["width"], false],
      ["viewof x", undefined, "view", ["view"], true],
      ["x", undefined, "view", ["viewof x"], false],
      ["initial m", undefined, "mutable", ["a"], false],
      ["mutable m", undefined, "mutable", ["initial m"], false],
      ["m", undefined, "mutable", ["mutable m"], true],
      ["far", undefined, "import", [], false],
      [null, undefined, "cell", ["a", "b"], false],
    ]);
    expect(rows.map(({ index }) => index)).to.eql([...rows.keys()]);
  });

  it("knows a cell by its id, unless a declaration has that name", async () => {
    const notebook = await openSource([
      ["id=sum", "const total = 3;"],
      ["id=2", "const a = 1, b = 2;"],
      ["id=a", "10"],
      ["id=a-word", "total * 2"],
      ["id=2", "'a second 2'"],
    ]);
    expect(await values(notebook, "sum", "2", "a", "a-word")).to.eql([3, { a: 1, b: 2 }, 1, 6]);
    notebook.redefine("sum", 4);
    expect([notebook.has("a-word"), await notebook.value("a-word")]).to.eql([true, 8]);
  });

  it("overrides one declaration alone, and runs the cell only for the others", async () => {
    const { runs, builtins } = tracing();
    const notebook = await openSource(['const a = ran("ab", 1), b = a + 1;', "const c = a * 10;"], {
      builtins,
      inputs: { a: 5 },
    });
    expect([await notebook.value("c"), [...runs], await notebook.value("b")]).to.eql([50, [], 6]);
    expect(runs).to.eql([]);
  });

  for (const [code, own, overridden] of [
    ["const n = (3)\nconst out = n * 2", 6, 10],
    ["let n = await 3; const given = 2, out = [n].map((n) => (n *= given))[0];", 6, 10],
    ["const {n, k: [m] = [2]} = {n: 3}, out = n * m;", 6, 10],
    ["const [{k: n = 3}] = [{}], out = n * 2;", 6, 10],
    ["const out = typeof n; function n() {}", "function", "number"],
    ["const n = Promise.resolve(3), out = n.then((n) => n * 2);", 6, 10],
    ["const n = () => {}, out = n.name;", "n", undefined],
  ]) {
    it(`lets ${JSON.stringify(code)} see an override of n, live or in a what-if`, async () => {
      const warnings = collectWarnings();
      const notebook = await openSource([code]);
      keep(notebook, "out");
      const found = [await notebook.evaluate("out", { n: 5 }), await notebook.value("out")];
      notebook.redefine("n", 5);
      found.push(await notebook.value("out"));
      notebook.reset();
      found.push(await notebook.value("out"));
      expect([found, warnings]).to.eql([[overridden, own, overridden, own], []]);
    });
  }

  for (const code of ["let n = 1; n += 2; const out = n;", "class n { static k = 3 } const out = n.k;"]) {
    it(`says once that ${JSON.stringify(code)} cannot see an override of n`, async () => {
      const warnings = collectWarnings();
      const notebook = await openSource([code], { inputs: { n: 5 } });
      expect([await notebook.value("out"), await notebook.value("n")]).to.eql([3, 5]);
      await notebook.evaluate("out", { n: 6 });
      expect(warnings.filter((text) => text.includes("declares it keeps its own"))).to.have.length(1);
    });
  }

  it("fails only what depends on a duplicate name", async () => {
    const notebook = await openSource([
      "const a = 1, b = 2;",
      "const a = 3;",
      "const c = a;",
      "const d = b;",
    ]);
    expect((await failure(notebook.value("c"), "cell")).message).to.contain('"a" is defined more than once');
    expect(await notebook.value("d")).to.equal(2);
  });

  it("names a cell that threw by what it declares", async () => {
    const notebook = await openSource([
      "const a = null.x, b = 1;",
      "const c = b;",
      "const p = q;",
      "const q = p;",
    ]);
    expect((await failure(notebook.value("b"), "cell")).message).to.match(/^Cell "b" failed: TypeError/);
    expect((await failure(notebook.value("c"), "cell")).message).to.match(/^Cell "c" failed because "a" did/);
    expect((await failure(notebook.value("p"), "cell")).message)
      .to.contain("circular")
      .and.not.match(/cell s\d/);
  });

  it("moves a view that is in use, and never builds one that is not", async () => {
    const { runs, builtins } = tracing();
    const cells = [`const x = view(ran("built", ${SLIDER}));`, "const y = x * 2;"];
    const notebook = await openSource(cells, { builtins, inputs: { x: 30 } });
    keep(notebook, "y");
    expect([await notebook.value("y"), [...runs]]).to.eql([60, []]);
    keep(notebook, "viewof x");
    const control = await notebook.value("viewof x");
    expect(control.value).to.equal("30");
    moveTo(control, 40);
    expect([await notebook.value("y"), runs]).to.eql([80, ["built"]]);
  });

  it("takes Generators.input for a view too", async () => {
    const notebook = await openSource([`const field = ${SLIDER};\nconst x = Generators.input(field);`]);
    keep(notebook, "field", "x");
    notebook.redefine("x", 9);
    expect([await notebook.value("x"), (await notebook.value("field")).value]).to.eql([9, "9"]);
  });

  it("lets a Mutable be overridden, written, reset, and asked about in private", async () => {
    const notebook = await openSource(
      ["const n = Mutable(1);\nconst bump = () => n.value++;", "const twice = n * 2;"],
      { inputs: { n: 10 } },
    );
    keep(notebook, "twice", "bump");
    expect(await notebook.value("twice")).to.equal(20);
    (await notebook.value("bump"))();
    expect([
      await notebook.value("twice"),
      await notebook.evaluate("twice", { n: 4 }),
      await notebook.value("n"),
    ]).to.eql([22, 8, 11]);
    notebook.redefine("n", 50);
    expect(await notebook.value("twice")).to.equal(100);
    notebook.reset();
    expect(await notebook.value("twice")).to.equal(20);
  });

  it("keeps a declared generator going when its readers come and go, and ends it with the cell", async () => {
    const feed = { stops: 0 };
    const cell =
      "const t = Generators.observe((change) => (feed.change = change, change(1), () => feed.stops++)), other = 0;";
    const notebook = await openSource([cell], { builtins: { feed } });
    const [stop] = keep(notebook, "other");
    expect(await notebook.value("t")).to.equal(1);
    await frames(2);
    expect([await notebook.value("t"), feed.stops]).to.eql([1, 0]);
    feed.change(2);
    await until(notebook, "t", ({ value }) => value === 2);
    stop();
    notebook.dispose();
    await nextTask();
    expect(feed.stops).to.equal(1);
  });

  it("steps a declared generator that nothing reads, for as long as its cell runs", async () => {
    const count = { steps: 0 };
    const notebook = await openSource(
      ["const other = 0, loop = (function* () { for (;;) yield count.steps++; })();"],
      { builtins: { count } },
    );
    const [stop] = keep(notebook, "other");
    while (count.steps < 3) await frames(1);
    const from = count.steps;
    await notebook.value("loop");
    await frames(6);
    expect(count.steps - from).to.be.within(2, 8);
    stop();
    await frames(2);
    const { steps } = count;
    await frames(3);
    expect(count.steps).to.equal(steps);
  });

  it("sends no unhandled rejection for a declaration that nothing reads", async () => {
    const notebook = await openSource(["const bad = Promise.reject(new Error('no')), good = 1;"]);
    expect(await notebook.value("good")).to.equal(1);
  });

  it("runs Observable JavaScript with views, mutables, this and require", async () => {
    const notebook = await openSource(
      [
        ojs(`viewof x = ${SLIDER}`),
        ojs("mutable m = 1"),
        ojs("add = () => (mutable m += viewof x.valueAsNumber)"),
        ojs("count = (m, (this ?? 0) + 1)"),
        ojs('kind = typeof (await require("d3@7")).sum'),
        "const seen = [x, viewof$x.type];",
      ],
      { inputs: { x: 5 } },
    );
    keep(notebook, "count", "add");
    await notebook.settled();
    (await notebook.value("add"))();
    expect(await values(notebook, "m", "count", "kind", "seen")).to.eql([6, 2, "function", [5, "range"]]);
  });

  it("answers what-ifs, and gives a copy nodes of its own", async () => {
    const { runs, builtins } = tracing();
    const notebook = await openSource(
      [
        'const data = ran("data", 100);',
        `const legend = ${para('"key"')}, k = 1;`,
        `const chart = ${para("data + k")};\nchart.append(legend);\ndisplay(chart);`,
        'const asked = await Notebook.evaluate("k", {k: 8});',
      ],
      { builtins },
    );
    keep(notebook, "chart");
    const live = await notebook.value("chart");
    const copy = await notebook.evaluate("chart", { k: 5 });
    expect([live.textContent, copy.textContent, runs, await notebook.value("asked")]).to.eql([
      "101key",
      "105key",
      ["data"],
      8,
    ]);
  });

  it("runs TypeScript", async () => {
    const typed = (text, more = "") => [`type="text/x-typescript" ${more}`, text];
    const notebook = await openSource([
      typed("interface P { x: number }\nenum Side { Left, Right }\nconst p: P = { x: Side.Right };"),
      typed("{ y: p.x as number }", "id=object"),
      typed("const ok = 1;\nconst bad: = 2;", "id=broken"),
    ]);
    expect(await notebook.value("object")).to.eql({ y: 1 });
    expect((await failure(notebook.value("broken"), "cell")).message).to.contain("line 2, column 12");
  });
});

describe("text cells", () => {
  it("have names in every mode", async () => {
    const notebook = await openSource([
      ['type="text/markdown" output="intro"', "# Up ${n}%"],
      ['type="text/html" output="note"', "<em>${'<b>'}</em>"],
      ['type="application/x-tex" output="formula"', "x^${n}"],
      ['type="text/vnd.graphviz" output="flow"', "digraph { a -> b${n} }"],
      "const n = 2, blank = 0;",
      "const title = intro.textContent.trim();",
    ]);
    const [title, note, formula, flow] = await values(notebook, "title", "note", "formula", "flow");
    expect([title, note.innerHTML]).to.eql(["Up 2%", "&lt;b&gt;"]);
    expect(formula.matches(".katex-display")).to.equal(true);
    expect([flow.parentNode, flow.querySelectorAll("text")[1].outerHTML]).to.satisfy(
      ([parent, label]) => parent === null && /fill="currentColor".*>b2</.test(label),
    );
  });

  it("highlight fenced JavaScript", async () => {
    const notebook = await openSource([['type="text/markdown" output="m"', "```js\nconst a = 1;\n```"]]);
    const node = await notebook.value("m");
    while (!node.querySelector("span")) await frames(1);
    expect(node.querySelector(".tok-keyword").textContent).to.equal("const");
  });

  it("keep plain text exactly", async () => {
    const text = "  def f(x):\n\n\treturn f'${x}' + `{y}` + '\\n' # </b> &amp;  ";
    const notebook = await openSource([
      ['type="text/plain" output="code"', text],
      ['type="text/plain" output="tag"', "<\\/script>"],
    ]);
    expect(await values(notebook, "code", "tag")).to.eql([text, "</script>"]);
  });

  it("point their images and links beside the file", async () => {
    const notebook = await openSource(
      [['type="text/markdown" output="m"', "[a](a.csv) [b](#b) [c](https://c.test/) ![](d/e.png)"]],
      {},
      { "d/e.png": "" },
    );
    const [a, b, c, d] = [...(await notebook.value("m")).querySelectorAll("a, img")].map(
      (e) => e.getAttribute("href") ?? e.getAttribute("src"),
    );
    expect([b, c, d]).to.eql(["#b", "https://c.test/", a.replace("a.csv", "d/e.png")]);
    expect(a).to.match(/\/site\/.+\/a\.csv$/);
  });

  it("query a database in the page with SQL", async () => {
    const db = { sql: async (strings, ...parameters) => [{ query: strings.join("?"), parameters }] };
    const notebook = await openSource(
      [
        "const least = 3;",
        ['type="application/sql" output="quiet" hidden', "SELECT `a` WHERE n > ${least}"],
        ['type="application/sql" database="var:db" output="rows"', "SELECT 1"],
      ],
      { builtins: { db } },
    );
    expect(await notebook.value("quiet")).to.eql([{ query: "SELECT `a` WHERE n > ?", parameters: [3] }]);
    expect((await notebook.value("rows"))[0].query).to.equal("SELECT 1");
    expect((await notebook.value("viewof rows")).querySelector("td:nth-child(2)").textContent).to.equal(
      "SELECT 1",
    );
  });
});

describe("a cell that cannot run", () => {
  for (const [cell, pattern] of [
    ["const ok = 1;\nconst bad = (1 +;", /SyntaxError: Unexpected token at line 2, column 17/],
    [ojs("bad = {\n  return 1 1\n}"), /at line 2, column 12/],
    [['type="text/markdown" output="bad"', "one\n${1 +}"], /at line 2, column 6/],
    [["id=bad", "answer = 42"], /line 1, column 1\. Declare names with const/],
    ["const a = 1;\nconst bad = FileAttachment(a);", /literal string argument at line 2, column 13/],
    [['type="text/x-python" output="bad"', "print(1)"], /Python cell needs a server or a build step/],
    [['type="text/x-r" output="bad"', "1"], /R cell needs a server/],
    [['type="application/vnd.node.javascript" output="bad"', "1"], /Node.js cell needs a server/],
    [
      ['type="application/sql" database="../sales.duckdb" output="bad"', "SELECT 1"],
      /"..\/sales.duckdb" needs a server/,
    ],
    [['type="text/css" output="bad"', "p {}"], /"text\/css" is not a type of cell/],
    ['const bad = DatabaseClient("x");', /DatabaseClient needs a server/],
    ['const bad = require("d3");', /"require" is not defined.*import/],
    [["id=bad", 'import all from "./other.html";'], /imported by name.*line 1, column 8/],
  ]) {
    it(`says ${pattern}, and spares the rest`, async () => {
      const notebook = await openSource([cell, "const fine = 1;"]);
      expect((await failure(notebook.value("bad"), "cell")).message).to.match(pattern);
      expect(await notebook.value("fine")).to.equal(1);
    });
  }

  it("does not take a sound cell's name", async () => {
    const notebook = await openSource(["function f() {\nconst data = (\n}", "const data = 1;"]);
    expect(await notebook.value("data")).to.equal(1);
    await failure(notebook.value("f"), "cell");
  });
});
