import { expect } from "@open-wc/testing";
import { failure, keep, open } from "../../support/harness.js";
import { slider } from "../../support/notebooks.js";
import { random } from "../../support/random.js";
import { openSource, tracing } from "../../support/source.js";

const names = (notebook) => notebook.graph().map(({ name }) => name);

describe("defineSource", () => {
  it("adds a cell, which calls made straight after it see", async () => {
    const notebook = await open({ a: 2 });
    const defined = notebook.defineSource("const b = a + 1, c = 0;");
    expect([await notebook.value("b"), await defined]).to.eql([3, { names: ["b", "c"], error: undefined }]);
  });

  for (const text of [
    'const b = a; invalidation.then(() => ran("end"));',
    'const b = display(a); void visibility; invalidation.then(() => ran("end"));',
  ])
    it(`invalidates each run of ${text}`, async () => {
      const { runs, builtins } = tracing();
      const notebook = await open({ a: 1 }, { builtins });
      await notebook.defineSource(text);
      keep(notebook, "b");
      await notebook.settled();
      notebook.redefine("a", 2);
      expect([await notebook.value("b"), runs]).to.eql([2, ["end"]]);
    });

  for (const text of ["rise = 5", "const {rise} = {rise: 5", "f(); const rise = (", "f()\n  const rise = ("])
    it(`fails under its name for ${JSON.stringify(text)}`, async () => {
      const notebook = await open({});
      expect((await notebook.defineSource(text)).names).to.eql(["rise"]);
      expect((await failure(notebook.value("rise"), "cell")).message).to.contain("SyntaxError");
    });

  it("leaves an edited cell in its place", async () => {
    const notebook = await open({});
    for (const [id, text] of [
      ["one", "const x = 1"],
      ["two", "const y = 1"],
      ["one", "const x = 2"],
    ])
      await notebook.defineSource(text, { id, type: "text/javascript; charset=utf-8" });
    expect([names(notebook), await notebook.value("x")]).to.eql([["x", "y"], 2]);
  });

  it("replaces the cell with the same id, and runs nothing again for the same text", async () => {
    const { runs, builtins } = tracing();
    const notebook = await open({}, { builtins });
    keep(notebook, "a", "b");
    for (const text of ['const a = ran("a");', 'const a = ran("a");', 'const b = ran("b");']) {
      await notebook.defineSource(text, { id: "mine" });
      await notebook.settled();
    }
    expect([runs, notebook.peek("a").status, names(notebook)]).to.eql([["a", "b"], "missing", ["b"]]);
  });

  it("covers a name in its place, under its override, and gives it back", async () => {
    const notebook = await open({ a: 1, "viewof x": () => slider(3), y: [["a", "x"], (a, x) => a + x] });
    keep(notebook, "y");
    notebook.redefine("a", 10);
    await notebook.defineSource("const x = 100, a = 2;", { id: 1 });
    expect([await notebook.value("y"), notebook.has("viewof x")]).to.eql([110, false]);
    notebook.reset();
    expect([await notebook.value("y"), notebook.graph().find(({ name }) => name === "a").index]).to.eql([
      102, 0,
    ]);
    await notebook.defineSource("", { id: 1 });
    expect([await notebook.value("y"), names(notebook).slice(0, 4)]).to.eql([4, ["a", "viewof x", "x", "y"]]);
  });

  it("replaces one of a source cell's declarations, or the whole cell by its id", async () => {
    const notebook = await openSource([["id=pair", "const a = 1, b = 2;"], "const a2 = 1;", "const a2 = 2;"]);
    await notebook.defineSource("const a = 5, a2 = 6;");
    expect(await Promise.all(["a", "b", "a2"].map((name) => notebook.value(name)))).to.eql([5, 2, 6]);
    await notebook.defineSource("const c = 3;", { id: "pair" });
    expect(["a", "b", "c"].map((name) => notebook.has(name))).to.eql([true, false, true]);
  });

  it("takes a type or a mode, and an output", async () => {
    const notebook = await open({ n: 1 });
    await notebook.defineSource("*${n}*", { type: "text/markdown", output: "note" });
    await notebook.defineSource("m = note.querySelector('p').innerHTML", { type: "ojs" });
    expect(await notebook.value("m")).to.equal("<em>1</em>");
    await failure(notebook.defineSource("1", { type: "cobol" }), "bad-input");
    await failure(notebook.defineSource(), "bad-input");
  });

  it("gives JavaScript the source library in a compiled notebook, whose own names still win", async () => {
    const notebook = await open({ view: "own" });
    await notebook.defineSource('const text = [html`<p>${"<b>"}</p>`.textContent, view];');
    expect(await notebook.value("text")).to.eql(["<b>", "own"]);
    await notebook.defineSource('const html = () => ({textContent: "mine"});');
    expect(await notebook.value("text")).to.eql(["mine", "own"]);
  });

  it("resolves for a syntax error, which fails the cell", async () => {
    const notebook = await open({ b: [["a"], (a) => a] });
    const { error } = await notebook.defineSource("const a = (", { id: "x" });
    expect([error.cell, error.message]).to.eql(["a", "Unexpected token at line 1, column 12."]);
    const { cause } = await failure(notebook.value("b"), "cell");
    expect([cause.name, cause.line, cause.column]).to.eql(["SyntaxError", 1, 12]);
  });

  it("rejects once the notebook is disposed", async () => {
    const notebook = await open({});
    const defined = notebook.defineSource("1");
    notebook.dispose();
    await failure(defined, "disposed");
  });

  for (let seed = 1; seed <= 40; seed++) {
    it(`leaves the latest definition of each name in force (seed ${seed})`, async () => {
      const choose = random(seed);
      const NAMES = ["a", "b", "c", "d"];
      const notebook = await openSource(["const a = 1, b = 2;", "const c = 3;", "const all = [a, b, c];"]);
      keep(notebook, "all", ...NAMES);
      const overrides = {};
      /** Oldest first. */
      let layers = [{ values: { a: 1, b: 2, c: 3 } }];
      for (let step = 10; step < 30; step++) {
        const [name, id, action] = [NAMES[choose.below(4)], `id${choose.below(3)}`, choose.below(6)];
        if (action < 4) {
          const values = Object.fromEntries(
            NAMES.filter(() => choose.below(3) === 0).map((each) => [each, step]),
          );
          layers = [...layers.filter((layer) => layer.id !== id), { id, values }];
          await notebook.defineSource(
            Object.keys(values)
              .map((each) => `const ${each} = ${step};`)
              .join(""),
            { id },
          );
        } else if (action === 4 && name !== "d") notebook.redefine(name, (overrides[name] = -step));
        else if (delete overrides[name]) notebook.reset(name);
        if (choose.below(2)) continue;
        const { a, b, c, d } = Object.assign({}, ...layers.map(({ values }) => values), overrides);
        await notebook.settled();
        expect([notebook.peek("all").value, notebook.peek("d").value]).to.eql([[a, b, c], d]);
        expect(new Set(notebook.graph().map(({ index }) => index)).size).to.equal(notebook.graph().length);
      }
    });
  }

  it("yields to a later define or undefine, and wins again when it is repeated", async () => {
    const notebook = await open({ a: 1 });
    const again = () => notebook.defineSource("const a = 2;", { id: "x" });
    await again();
    notebook.define("a", [], () => 3);
    await notebook.defineSource("const b = 0;");
    expect(await notebook.value("a")).to.equal(3);
    await again();
    expect(await notebook.value("a")).to.equal(2);
    notebook.undefine("a");
    await notebook.defineSource("const c = 0;");
    expect(notebook.has("a")).to.equal(false);
  });
});
