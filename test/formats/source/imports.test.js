import { expect } from "@open-wc/testing";
import { failure, keep, moduleText, open, requestsFor, serve } from "../../support/harness.js";
import { moveTo } from "../../support/notebooks.js";
import { SLIDER, ojs, serveSource, sourceText, tracing } from "../../support/source.js";

const SOURCE = sourceText(
  "const d = 1, unnamed = 0;",
  'const a = ran("a", {twice: d * 2});',
  'const other = ran("other");',
  `const x = view(${SLIDER});`,
  ojs("mutable m = 1"),
  "const sum = x + m;",
  ['type="text/plain" output="query"', "SELECT {a}"],
);

const COMPILED = moduleText({
  d: 1,
  unnamed: 0,
  a: [["d", "ran"], (d, ran) => ran("a", { twice: d * 2 })],
  other: [["ran"], (ran) => ran("other")],
  "viewof x": () => Object.assign(document.createElement("input"), { type: "range", value: 1 }),
  "mutable m": 1,
  sum: [["x", "m"], (x, m) => x + m],
  query: "SELECT {a}",
});

for (const [kind, from, file, text] of [
  ["a source file", "./lib/far.html", "lib/far.html", SOURCE],
  ["a compiled file", "./lib/", "lib/index.js", COMPILED],
  ["an id", "@user/slug@164", "@user/slug@164.js", COMPILED],
]) {
  describe(`importing from ${kind}`, () => {
    async function importing(...cells) {
      const { runs, builtins } = tracing();
      const url = await serveSource(
        cells.map((cell) => ojs(cell.replace("FROM", `from "${from}"`))),
        { [file]: text },
      );
      const api = new URL(".", url).href;
      return { notebook: await open(url, { api, builtins }), runs, requests: () => requestsFor(api + file) };
    }

    it("renames and injects, and follows what was injected", async () => {
      const { notebook } = await importing("import {a as b} with {c as d} FROM", "import {a} FROM", "c = 5");
      keep(notebook, "a", "b");
      expect([await notebook.value("a"), await notebook.value("b")]).to.eql([{ twice: 2 }, { twice: 10 }]);
      notebook.redefine("c", 6);
      expect([await notebook.value("b"), await notebook.evaluate("b", { c: 7 })]).to.eql([
        { twice: 12 },
        { twice: 14 },
      ]);
    });

    it("binds both names of a view and of a mutable, live", async () => {
      const { notebook } = await importing(
        "import {viewof x as y, mutable m, sum} FROM",
        "bump = () => mutable m += 10",
      );
      keep(notebook, "sum", "viewof y", "bump");
      moveTo(await notebook.value("viewof y"), 5);
      (await notebook.value("bump"))();
      expect([await notebook.value("y"), await notebook.value("m"), await notebook.value("sum")]).to.eql([
        5, 11, 16,
      ]);
      notebook.redefine("y", 20);
      expect([await notebook.value("sum"), (await notebook.value("viewof y")).value]).to.eql([31, "20"]);
    });

    it("loads and runs nothing until it is referenced, and then only what is", async () => {
      const { notebook, runs, requests } = await importing("import {a, other, query} FROM", "own = 1");
      expect([await notebook.value("own"), await requests()]).to.eql([1, []]);
      expect([await notebook.value("a"), await notebook.value("query"), runs]).to.eql([
        { twice: 2 },
        "SELECT {a}",
        ["a"],
      ]);
    });

    it("binds only the named cells", async () => {
      const { notebook } = await importing("import {a, absent} FROM", "leak = (a, unnamed)");
      expect([notebook.has("a"), notebook.has("d")]).to.eql([true, false]);
      expect((await failure(notebook.value("leak"), "cell")).message).to.contain('"unnamed" is not defined');
      expect((await failure(notebook.value("absent"), "cell")).message).to.contain('"absent" is not defined');
    });

    it("makes one instance", async () => {
      const { notebook, runs, requests } = await importing("import {a} FROM", "import {a as b} FROM");
      keep(notebook, "a");
      expect(await notebook.value("a")).to.equal(await notebook.value("b"));
      expect([runs, (await requests()).length]).to.eql([["a"], 1]);
    });
  });
}

describe("imports between notebooks", () => {
  it("take different versions for different notebooks", async () => {
    const files = { "@u/s@1.js": moduleText({ v: () => [1] }), "@u/s@2.js": moduleText({ v: () => [2] }) };
    const url = await serveSource(
      [ojs('import {v as a} from "@u/s@1"'), 'import {v as b} from "observable:@u/s@2";'],
      files,
    );
    const notebook = await open(url, { api: new URL(".", url).href });
    expect([await notebook.value("a"), await notebook.value("b")]).to.eql([[1], [2]]);
  });

  it("can be used at once in the JavaScript cell that has them", async () => {
    const files = { "a.html": sourceText("const a = 1;"), "b.js": moduleText({ b: 2 }) };
    const cell =
      'import {a} from "./a.html";\nimport {b as c} from "./b.js" with {type: "observable"};\nconst sum = a + c;';
    const notebook = await open(await serveSource([cell], files));
    expect([await notebook.value("sum"), await notebook.value("c")]).to.eql([3, 2]);
  });

  it("read attachments beside their own file", async () => {
    const files = {
      "lib/a.html": sourceText('const t = FileAttachment("t.txt").text();'),
      "lib/t.txt": "far",
      "t.txt": "near",
    };
    expect(
      await (await open(await serveSource(['import {t} from "./lib/a.html";'], files))).value("t"),
    ).to.equal("far");
  });

  it("may be circular, and see the overrides of the notebook that was opened", async () => {
    const files = { "b.html": sourceText('import {a} from "./report.html";', "const b = a + 1;") };
    const url = await serveSource(
      ['import {b} from "./b.html";', "const a = 1;", "const c = b * 10;"],
      files,
    );
    expect(await (await open(url, { inputs: { a: 4 } })).value("c")).to.equal(50);
  });

  it("refuse a circular import-with, and spare the rest", async () => {
    const side = (own, other, file) => [
      ojs(`import {${other}} with {k} from "./${file}.html"`),
      "const k = 1;",
      `const ${own} = ${other} + k;`,
    ];
    const notebook = await open(
      await serveSource(side("a", "b", "b"), { "b.html": sourceText(...side("b", "a", "report")) }),
    );
    expect((await failure(notebook.value("a"), "cell")).message).to.contain("circular import-with");
    expect((await failure(notebook.evaluate("a", { k: 2 }), "cell")).message).to.contain(
      "circular import-with",
    );
    expect(await notebook.value("k")).to.equal(1);
  });

  it("refuse a circular import-with between compiled notebooks too", async () => {
    const side = (own, other) => `export default function define(runtime) {
      const main = runtime.module();
      main.define("module 1", ["@variable"], async (v) => runtime.module((await import("./${other}.js")).default).derive(["k"], v._module));
      main.define("${other}", ["module 1", "@variable"], (_, v) => v.import("${other}", _));
      main.define("${own}", ["${other}"], (n) => n);
      main.define("k", 1);
    }`;
    const notebook = await open(`${await serve({ "a.js": side("a", "b"), "b.js": side("b", "a") })}a.js`);
    expect((await failure(notebook.value("a"), "cell")).message).to.contain("circular import-with");
  });

  it("name a notebook that is missing", async () => {
    const notebook = await open(await serveSource(['import {a} from "./gone.html";']));
    expect((await failure(notebook.value("a"), "load")).message).to.contain("gone.html: HTTP 404");
  });
});
