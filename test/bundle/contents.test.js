// What goes into a site, seen in a browser that can reach nothing else.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { parse } from "acorn";
import { exported, sourceFile, version1 } from "../support/exports.js";
import { installed, project, visit, visitSite } from "../support/project.js";
import { host, tgz } from "../support/stand-ins.js";

async function built(files, ...args) {
  const app = project(files);
  const result = await app.run("build", ...args);
  return { app, ...result, page: await visitSite(app.path("dist")), all: app.textIn("dist") };
}

const library = (name, folder = name) => ["--library", `${name}=${installed(folder)}`];

for (const version of [3, 4]) {
  describe(`a version ${version} download`, () => {
    const files = {
      "nb/index.js": 'export {default} from "./abc@7.js";',
      "nb/abc@7.js": exported(
        [
          '() = "UNNEEDED_INTRO"',
          "k = 2",
          'other(FileAttachment) = FileAttachment("other.txt").text()',
          "total(scaled, rows) = scaled + rows.length",
          'rows(FileAttachment) = FileAttachment("a b.csv").csv()',
          'file(FileAttachment) = (({name, mimeType}) => `${name} ${mimeType}`)(FileAttachment("a b.csv"))',
        ],
        {
          version,
          imports: [
            { from: "./lib.js", names: ["times as scaled"], with: ["k as factor"] },
            { from: "./absent.js", names: ["lost"] },
          ],
          files: { "other.txt": ["./files/1", "text/plain"], "a b.csv": ["./files/2", "text/csv"] },
        },
      ),
      "nb/lib.js": exported(['factor = "UNNEEDED_DEFAULT"', "times(factor, ten) = factor * ten"], {
        version,
        imports: [{ from: "./deep/ten.js", names: ["ten"] }],
      }),
      "nb/deep/ten.js": exported(["ten = 10", 'extra = "UNNEEDED_DEEP"']),
      "nb/files/1": "UNNEEDED_FILE",
      "nb/files/2": "n\n1\n2\n3",
    };

    it("has the chosen cells and what they need, and nothing else, even in source maps", async () => {
      const { page, all, app } = await built(files, "nb", "total", "file");
      assert.deepEqual(
        [await page.texts(), page.problems],
        [["total = 23", 'file = "a b.csv text/csv"'], []],
      );
      assert.doesNotMatch(all, /UNNEEDED/);
      assert.ok(!all.includes(app.path()) && !all.includes(installed("")));
      assert.match(Object.keys(app.filesIn("dist")).join(), /assets\/a_b-\w{8}\.csv.*\.js\.map/);

      const rows = await page.inNotebook((notebook) =>
        notebook.graph().map(({ name, index }) => `${index} ${name}`),
      );
      assert.deepEqual(rows, ["1 k", "3 total", "4 rows", "5 file", "6 scaled"]);
      await page.inNotebook((notebook) => notebook.setAttribute("input-k", 5));
      assert.deepEqual(
        [(await page.texts())[0], await page.inNotebook((notebook) => notebook.evaluate("total", { k: 0 }))],
        ["total = 53", 3],
      );
    });

    it("is the same from an archive", async () => {
      const archive = tgz(
        Object.fromEntries(Object.entries(files).map(([name, text]) => [name.replace("nb", "."), text])),
      );
      assert.deepEqual(await (await built({ "nb.tgz": archive }, "nb.tgz", "total")).page.texts(), [
        "total = 23",
      ]);
    });
  });
}

describe("a site", () => {
  it("takes version 1", async () => {
    const text = version1({
      main: ['unused = "UNNEEDED"', { from: "far", name: "b", remote: "a" }, "c(b) = b + 1"],
      far: ['x = "UNNEEDED"', "a = 1"],
    });
    const { page, all } = await built({ "one.js": text }, "one.js", "c");
    assert.deepEqual(
      [await page.texts(), await page.inNotebook((notebook) => notebook.graph().map(({ index }) => index))],
      [["c = 2"], [1, 2]],
    );
    assert.doesNotMatch(all, /UNNEEDED/);
  });

  it("takes source, with its imports, attachments and images, and ships no compiler", async () => {
    const files = {
      "nb/report.html": sourceFile(
        'const unused = "UNNEEDED", other = FileAttachment("absent.csv");',
        ['type="text/markdown" id="intro"', "Total ${total} ![dot](img/dot.svg)"],
        [
          'type="text/x-typescript"',
          'import {twice} from "./lib/twice.js";\nimport {far} from "./lib/far.html";\nconst total: number = twice(far + x);',
        ],
        'const x = view(Object.assign(document.createElement("input"), {type: "range", value: 1}));',
      ),
      "nb/lib/twice.js": 'import {two} from "./two.js"; export const twice = (n) => n * two;',
      "nb/lib/two.js": "export const two = 2;",
      "nb/lib/far.html": sourceFile(
        'import {x} from "../report.html";',
        'const far = (await FileAttachment("n.json").json()) + x;',
      ),
      "nb/lib/n.json": "20",
      "nb/img/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
    };
    const { page, all } = await built(files, "nb", "intro", "x");
    assert.deepEqual([await page.texts(), page.problems], [["Total 44", ""], []]);
    assert.equal(await page.$eval("img", (image) => image.decode().then(() => image.naturalWidth)), 7);
    await page.inNotebook((notebook) => notebook.redefine("x", 5));
    assert.deepEqual(
      [(await page.texts())[0], await page.$eval("input", ({ value }) => value)],
      ["Total 60", "5"],
    );
    assert.deepEqual(
      await page.inNotebook((notebook) => notebook.graph().map(({ index }) => index)),
      [2, 3, 4, 5, 6, 7],
    );
    assert.doesNotMatch(all, /UNNEEDED|Unterminated template|lezer/);
  });

  it("shows the whole notebook without a choice, under its title as text", async () => {
    const cells = ["(md) = md`# A </title> & <b>B</b>`", "mutable n = 1", '"><i> = 2'];
    const { page } = await built({ "a.js": exported(cells) }, "a.js", ...library("marked"));
    assert.deepEqual(
      [await page.title(), await page.texts(), page.problems],
      ["A </title> & <b>B</b>", ["A & B", "n = 1", '"><i> = 2'], []],
    );
  });

  it("has effects only if asked", async () => {
    const files = {
      "a.js": exported(["chart(html) = html`<p>before`", '(chart) = chart.textContent = "AFTER"']),
    };
    assert.doesNotMatch((await built(files, "a.js", "chart")).all, /AFTER/);
    assert.deepEqual(await (await built(files, "a.js", "chart", "--effects")).page.texts(), ["AFTER"]);
  });

  it("keeps what a cell asks the Notebook built-in by name, and everything for a computed name", async () => {
    const cells = [
      "a = 1",
      "y(a) = a * 2",
      'spare = "SPARE"',
      'named(Notebook) = Notebook.evaluate("y", {a: 4})',
      'computed(Notebook) = Notebook.evaluate("y".trim())',
    ];
    const [named, computed] = [
      await built({ "a.js": exported(cells) }, "a.js", "named"),
      await built({ "a.js": exported(cells) }, "a.js", "computed"),
    ];
    assert.deepEqual([await named.page.texts(), /SPARE/.test(named.all)], [["named = 8"], false]);
    assert.deepEqual([await computed.page.texts(), /SPARE/.test(computed.all)], [["computed = 2"], true]);
  });

  it("keeps all of a notebook that it cannot follow, and says so", async () => {
    const text =
      "export default function (runtime, observer) { const main = runtime.module(); for (const n of [1, 2]) main.variable(observer()).define(`c${n}`, n); }";
    const { page, stderr } = await built({ "a.js": text }, "a.js", "c2");
    assert.deepEqual(await page.texts(), ["c2 = 2"]);
    assert.match(stderr, /line 1 that defines cells in a way that cannot be followed/);
  });

  it("saves data at literal URLs, maps and excludes others, and lists the rest", async () => {
    const { origin, close } = await host({ "/a.json": "[1]", "/b.csv": "n\n5", "/moved/c.txt": "c" });
    const cells = [
      `a = (await fetch("${origin}/a.json?x=1")).json()`,
      `b(d3) = d3.csvParseRows(await d3.text("${origin}/b.csv"))[1][0]`,
      'c(d3) = d3.text("https://old.test/c.txt")',
      'd(d3) = d3.text("https://gone.test/d.txt")',
      'live = () => fetch("https://live.test/now")',
      "computed(c) = () => fetch(`https://x.test/${c}`)",
      'native = String(fetch).includes("[native code]")',
    ];
    const app = project({ "a.js": exported(cells), "d.txt": "d" });
    const args = [
      "build",
      "a.js",
      "a",
      "b",
      "c",
      "d",
      "live",
      "computed",
      "native",
      ...library("d3"),
      "--url",
      `https://old.test/=${origin}/moved/`,
      "--url",
      "https://gone.test/d.txt=d.txt",
      "--external",
      "https://live.test/",
    ];
    const { stderr } = await app.run(...args);
    assert.match(stderr, /a\.js, cell "computed": fetch\(`https:\/\/x\.test/);
    assert.doesNotMatch(stderr, /live\.test/);
    assert.match((await app.exits(5, ...args, "--strict")).stderr, /cell "computed"/);
    close();
    const page = await visitSite(app.path("dist"));
    const texts = await page.texts();
    assert.deepEqual(
      [texts.slice(0, 4), texts[6], page.problems],
      [["a = Array(1) [1]", 'b = "5"', 'c = "c"', 'd = "d"'], "native = true", []],
    );
  });

  it("has the standard library's own libraries, with their styles and fonts", async () => {
    const cells = [
      "viewof n(Inputs) = Inputs.range([0, 9], {value: 3, label: 'N'})",
      "plot(Plot, n) = Plot.barY([n]).plot().querySelectorAll('rect').length",
      "formula(tex) = tex`x^2`",
      "rows(penguins, htl) = htl.html`<p>${penguins.length}`",
      "icon(L, DOM) = L.marker([0, 0]).addTo(L.map(DOM.element('div')).setView([0, 0], 1)).getElement().src",
    ];
    const replaced = [
      ...[
        "@observablehq/inputs",
        "@observablehq/plot",
        "@observablehq/sample-datasets",
        "htl",
        "leaflet",
      ].flatMap((name) => library(name)),
      ...library("@observablehq/katex", "katex"),
    ];
    const { page } = await built({ "a.js": exported(cells) }, "a.js", ...replaced);
    const texts = await page.texts();
    assert.deepEqual([texts[1], texts[3]], ["plot = 1", "344"]);
    const seen = await page.inNotebook(async (notebook) => [
      (await document.fonts.load("1em KaTeX_Main")).length,
      getComputedStyle(document.querySelector("form")).display,
      (await fetch(await notebook.value("icon"))).status,
    ]);
    // Inputs writes its listeners as attributes for a moment, which the policy reports.
    assert.deepEqual(
      [seen, page.problems.filter((text) => !/inline event handler/.test(text))],
      [[1, "flex", 200], []],
    );
  });

  it("ships only the d3 that is used, and its transitions if they are", async () => {
    const cells = [
      'still(d3) = d3.create("p").text(d3.sum([1, 2])).node()',
      'moving(d3) = d3.create("p").transition().duration(1).text("moved").end().then(() => "done")',
      "all(d3) = Object.keys(d3).length > 500",
    ];
    const sites = [];
    for (const name of ["still", "moving", "all"]) {
      const { page, all } = await built({ "a.js": exported(cells) }, "a.js", name, ...library("d3"));
      sites.push([
        ...(await page.texts()),
        /too late; already scheduled/.test(all),
        /geoAlbersUsa/.test(all),
      ]);
    }
    assert.deepEqual(sites, [
      ["3", false, false],
      ['moving = "done"', true, false],
      ["all = true", true, true],
    ]);
  });

  it("keeps d3 5's event live", async () => {
    const cells = [
      'd3(require) = require("d3@5")',
      'button(d3) = d3.create("button").text("?").on("click", function () { this.textContent = d3.event.type; }).node()',
    ];
    const { page, all } = await built(
      { "a.js": exported(cells) },
      "a.js",
      "button",
      ...library("d3@5", "d3-5"),
    );
    await page.click("button");
    assert.deepEqual([await page.texts(), /geoAlbersUsa/.test(all)], [["click"], false]);
  });
});

describe("the other forms of a site", () => {
  const files = {
    "nb/index.js": exported(
      [
        'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
        "viewof k(html) = html`<input type=range value=2 title='<!-- </script>'>`",
        "total(d3, rows, k, width) = (d3.sum(rows, (d) => d?.n ?? 0) * k) ** 1 + Math.sign(width)",
        "note(md, tex) = md`*${tex`x`}*`",
        "count = { for (let i = 0; i < 1; i++) yield await i; }",
      ],
      { files: { "a.csv": ["./files/a", "text/csv"] } },
    ),
    "nb/files/a": "n\n1\n2",
  };
  const args = [
    "build",
    "nb",
    "viewof k",
    "total",
    "note",
    "count",
    ...library("d3"),
    ...library("marked"),
    ...library("@observablehq/katex", "katex"),
  ];

  async function check(page) {
    assert.deepEqual([(await page.texts())[1], (await page.texts())[3]], ["total = 7", "count = 0"]);
    await page.inNotebook((notebook) => notebook.setAttribute("input-k", 3));
    const more = await page.inNotebook(async (notebook) => [
      await notebook.evaluate("total", { k: 10 }),
      (await document.fonts.load("1em KaTeX_Main")).length,
    ]);
    assert.deepEqual([(await page.texts())[1], more, page.problems], ["total = 10", [31, 1], []]);
  }

  for (const more of [[], ["--legacy"]]) {
    it(`--single-file ${more} is one page that opens from disk`, async () => {
      const app = project(files);
      await app.run(...args);
      await app.run(...args, "--single-file", ...more);
      assert.deepEqual(Object.keys(app.filesIn("dist")), ["index.html"]);
      await check(await visit(pathToFileURL(app.path("dist/index.html")).href));
    });
  }

  it("--legacy is a classic script of ES2017, which runs without what came later", async () => {
    const app = project(files);
    await app.run(...args, "--legacy");
    for (const [name, text] of Object.entries(app.filesIn("dist")))
      if (name.endsWith(".js")) parse(Buffer.from(text, "latin1").toString(), { ecmaVersion: 2017 });
    assert.doesNotMatch(app.read("dist/index.html"), /module/);
    const before = () => {
      const later = [
        [Array.prototype, "at findLast flat flatMap toReversed"],
        [Object, "hasOwn fromEntries"],
        [String.prototype, "matchAll replaceAll at"],
        [Promise, "allSettled withResolvers"],
        [Element.prototype, "replaceChildren ariaBusy role"],
        [AbortSignal.prototype, "reason throwIfAborted"],
        [Document.prototype, "adoptedStyleSheets"],
        [window, "ResizeObserver WeakRef queueMicrotask reportError structuredClone"],
      ];
      for (const [object, names] of later) for (const name of names.split(" ")) delete object[name];
    };
    const page = await visitSite(app.path("dist"), { before });
    await check(page);
    assert.match(
      await page.$eval(".observablehq--inspect", (node) => getComputedStyle(node).fontFamily),
      /monospace/,
    );
  });
});

describe("a built cell does what it did unbuilt", () => {
  it("keeps names, and throws for a write to a constant only if it is reached", async () => {
    const cells = [
      "Point = class Point {}",
      "helper = function helper(x) { return x * 2; }",
      "names(Point, helper) = { const inner = () => helper(21); return [new Point().constructor.name, `${helper}`.slice(0, 15), /helper/.test(inner)].join(); }",
      "write = { const v = 1, f = () => ({v = 3} = {}); if (!f) v++; try { f(); } catch (error) { return error.name + v; } }",
    ];
    const { page } = await built({ "nb.js": exported(cells) }, "nb.js", "names", "write");
    assert.deepEqual(await page.texts(), ['names = "Point,function helper,true"', 'write = "TypeError1"']);
  });

  it("bundles CommonJS that a host would have, and lets a cell catch a missing file", async () => {
    const files = {
      "nb.js": exported([
        'a(require) = (await require("https://bundle.run/plain@1")).n',
        'b(require) = require("plain@1/absent.js").catch(() => "fallback")',
      ]),
      "plain/package.json": '{"name": "plain", "version": "1.0.0", "main": "index.js"}',
      "plain/index.js": 'if (typeof define === "function" && define.amd) {} exports.n = 7;',
    };
    const { page, stderr } = await built(files, "nb.js", "--library", "plain=./plain");
    assert.deepEqual(await page.texts(), ["a = 7", 'b = "fallback"']);
    assert.match(stderr, /absent\.js could not be had/);
  });

  it("shows the cells that a helper defines", async () => {
    const text = `export default function define(runtime, observer) {
      const main = runtime.module();
      const add = (name, value) => main.variable(observer(name)).define(name, [], () => value);
      add("a", 1);
      main.variable(observer("b")).define("b", [], () => 2);
      return main;
    }`;
    assert.deepEqual(await (await built({ "nb.js": text }, "nb.js")).page.texts(), ["a = 1", "b = 2"]);
  });
});
