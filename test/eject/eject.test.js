import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { LIBRARIES, sideBySide, visitEjected } from "../support/ejected.js";
import { exported, sourceFile, version1 } from "../support/exports.js";
import { project, repository } from "../support/project.js";
import { random } from "../support/random.js";
import { host, registry, umd } from "../support/stand-ins.js";

const slider = (id, value) => `html\`<input id=${id} type=range value=${value}>\``;
const has = (pattern) => (text) => pattern.test(text);

describe("eject", () => {
  it("writes a static chart as its own code and a few lines more, and it draws the same", async () => {
    const here = project();
    const bars = repository("test/fixtures/bars");
    await here.run("eject", bars, "chart", "--out-dir", "out");
    assert.deepEqual(Object.keys(here.filesIn("out")), ["alphabet.csv", "index.html", "main.js"]);
    assert.deepEqual(here.read("out/main.js").match(/^[^\s/].*/gm), [
      'import * as d3 from "d3";',
      "const height = 400;",
      'const letters = await d3.csv("alphabet.csv", d3.autoType);',
      "function createChart() {",
      "}",
      "const chart = createChart();",
      `document.querySelector('[data-cell="chart"]').append(chart);`,
    ]);
    assert.match(here.read("out/index.html"), /"d3": "https:\/\/cdn.jsdelivr.net\/npm\/d3@7.9.0\/\+esm"/);
    assert.doesNotMatch(here.textIn("out"), /nb-|observable|runtime/i);
    await (await sideBySide(here, bars, ["chart", "plot"])).same(has(/<rect/));
  });

  it('reads a table with typed: "auto" as Observable does', async () => {
    const table = (name) => `${name}(FileAttachment) = FileAttachment("${name}.csv").csv({typed: "auto"})`;
    const files = { "even.csv": ["./even.csv", "text/csv"], "mixed.csv": ["./mixed.csv", "text/csv"] };
    const here = project({
      "a.js": exported(
        [table("even"), table("mixed"), "sum(even) = even[0].n + even[1].n", "code(mixed) = mixed[0].code"],
        { files },
      ),
      "even.csv": "name,n\na,1\nb,2\n",
      "mixed.csv": "code\n007\nx\n",
    });
    await (await sideBySide(here, "a.js", ["sum", "code"])).same(has(/sum = 3\ncode = "007"/));
  });

  it("takes every kind of declaration in a source cell, used by others or not", async () => {
    const declarations = [
      "function f$() { return 1; }",
      "async function g$() { return 2; }",
      "function* h$() { yield 3; }",
      "class C$ { n = 4; }",
      "let l$ = 5; var v$ = 6;",
      "const { a$, b$: [c$] } = { a$: 7, b$: [8] };",
      "const p$ = Promise.resolve(9), q$ = 10;",
    ];
    const named = (suffix) => declarations.map((text) => text.replaceAll("$", suffix));
    const sum = (s) =>
      `f${s}() + (await g${s}()) + h${s}().next().value + new C${s}().n + l${s} + v${s} + a${s} + c${s} + p${s} + q${s}`;
    const here = project({
      "a.html": sourceFile(...named("1"), named("2").join("\n"), [
        'type="module" id="total"',
        `display(new Text(${sum(1)} + ${sum(2)}));`,
      ]),
    });
    await (await sideBySide(here, "a.html", ["total"])).same(has(/^110$/));
    await here.run("eject", "a.html", "--out-dir", "whole");
  });

  it("lets two source cells declare one name, if no other reads it", async () => {
    const twins = [1, 2].map((n) => `const n = ${n}, own${n} = n * 10; display(new Text(n));`);
    const here = project({ "a.html": sourceFile(...twins, "display(new Text(own1 + own2));") });
    assert.deepEqual(await (await sideBySide(here, "a.html", [])).same(), ["1", "2", "30"]);
    assert.deepEqual(here.read("plain/index.html").match(/(?<=data-cell=")[^"]+/g), [
      "cell-1",
      "cell-2",
      "cell-3",
    ]);
  });

  it("lets `require` load a script that is an attachment", async () => {
    const here = project({
      "a.js": exported(
        [
          'word(require, FileAttachment) = (await require.alias({own: await FileAttachment("own.js").url()})("own")).word',
        ],
        {
          files: { "own.js": ["./own", "text/javascript"] },
        },
      ),
      own: umd('exports.word = "attached";'),
    });
    await (await sideBySide(here, "a.js", ["word"])).same(has(/attached/));
  });

  it("shows values that JSON cannot write, and gives a linked cell an id", async () => {
    const here = project({
      "a.js": exported([
        "odd = [NaN, 1 / 0, undefined, { a: 1n }, new Set([null])]",
        'link(html) = html`<a href="#odd">odd</a>`',
      ]),
    });
    await here.run("eject", "a.js", "--out-dir", "out", "--offline", ...LIBRARIES);
    const page = await visitEjected(here.path("out"));
    await page.waitForSelector("a");
    assert.deepEqual(
      await page.$$eval("[id]", (all) => all.map(({ id, textContent }) => [id, textContent])),
      [["odd", "odd = [NaN, Infinity, undefined, {a: 1}, [null]]"]],
    );
  });

  it("redraws only the dependents of a view or a mutable, with `this` and `invalidation`", async () => {
    const here = project({
      "a.js": exported([
        `viewof a(html) = ${slider("a", 1)}`,
        `viewof b(html) = ${slider("b", 2)}`,
        "mutable clicks = 0",
        "log = (globalThis.log = [])",
        'left(a, log, invalidation) = { const was = this ?? ""; log.push(`run ${a}`); invalidation.then(() => log.push(`end ${a}`)); return was + a; }',
        'right(b, clicks, log) = (log.push("right"), b + clicks)',
        "button(html, mutable clicks) = Object.assign(html`<button>+</button>`, {onclick: () => mutable$clicks.value++})",
      ]),
    });
    const { same, move, inBoth } = await sideBySide(here, "a.js", [
      "viewof a",
      "viewof b",
      "left",
      "right",
      "button",
    ]);
    await same(has(/left = "1"\nright = 2/));
    await inBoth(() => (globalThis.log.length = 0));
    await move("#a", 7);
    await same(has(/left = "17"/));
    await inBoth(() => document.querySelector("button").click());
    await same(has(/right = 3/));
    assert.deepEqual(await inBoth(() => globalThis.log), Array(2).fill(["end 1", "run 7", "right"]));
  });

  it("animates generators, follows the width, and lets no waiting cell hold up the rest", async () => {
    const here = project({
      "a.js": exported([
        "never = new Promise(() => {})",
        "stuck(never) = never",
        "counter(Generators) = (n) => Generators.range(n + 1)",
        "counted(counter) = counter(3)",
        "own = { for (const n of [1, 2]) yield Promise.resolve(n); }",
        "both(counted, own, width) = `${counted} ${own} ${width}`",
      ]),
    });
    const { same, inBoth } = await sideBySide(here, "a.js", ["both"]);
    await same(has(/"3 2 \d+"/));
    await inBoth(() => (document.querySelector("main").style.width = "321px"));
    await same(has(/"3 2 321"/));
    await here.run("eject", "a.js", "stuck", "own", "-o", "out");
    await (
      await visitEjected(here.path("out"))
    ).waitForFunction(() => document.body.innerText.includes("own = 2"));
  });

  it("shows an error in place of a value that has gone bad, and recovers", async () => {
    const here = project({
      "a.js": exported([`viewof a(html) = ${slider("a", 1)}`, "out(a) = a > 5 ? null.x : a"]),
    });
    await here.run("eject", "a.js", "viewof a", "out", "-o", "out");
    const page = await visitEjected(here.path("out"));
    for (const [value, text] of [
      [9, "TypeError"],
      [2, "out = 2"],
    ]) {
      await (
        await page.waitForSelector("#a")
      ).evaluate((input, value) => Object.assign(input, { value }).dispatchEvent(new Event("input")), value);
      await page.waitForFunction((text) => document.body.innerText.includes(text), {}, text);
    }
  });

  it("writes out the standard library's helpers that are in use, and no others", async () => {
    const cells = [
      "words(md, html, tex) = md`# Hi ${html`<b>${[1, html`<i>2</i>`]}</b> x`}\n\nand ${tex`x^2`}`",
      'shape(svg, DOM) = { const id = DOM.uid("clip"); const root = DOM.svg(9, 9); root.append(svg`<rect clip-path="${id}"/>`, DOM.element("svg:use", {"xlink:href": id.href})); return root; }',
      'table(FileAttachment) = (await FileAttachment("a b#.csv").csv({typed: true}))[0].n + 1',
      "canvas(DOM) = DOM.context2d(20, 10).canvas",
    ];
    const here = project({
      "a.js": exported(cells, { files: { "a b#.csv": ["./files/0f", "text/csv"] } }),
      "files/0f": "n\n41",
    });
    await (await sideBySide(here, "a.js", [])).same(has(/katex[^]*table = 42/));
    assert.equal(here.read("plain/a b#.csv"), "n\n41");
    assert.doesNotMatch(here.read("plain/helpers.js"), /\blive\b|Generators|download|arrayBuffer|markdownIt/);
  });

  for (const version of [3, 4]) {
    it(`makes modules of imported notebooks, and functions of import-withs, in version ${version}`, async () => {
      const imports = [
        { from: "./scale.js", names: ["scaled", "viewof k", "k"] },
        { from: "./scale.js", names: ["scaled as mine"], with: ["n as base"] },
      ];
      const here = project({
        "a.js": exported([`viewof n(html) = ${slider("n", 3)}`], { version, imports }),
        "scale.js": exported(
          ["base = 1", `viewof k(html) = ${slider("k", 2)}`, "scaled(base, k) = base * k", "unused = 0"],
          { version },
        ),
      });
      const { same, move } = await sideBySide(here, "a.js", ["viewof n", "viewof k", "scaled", "mine"]);
      await same(has(/scaled = 2\nmine = 6/));
      await move("#n", 4);
      await move("#k", 5);
      await same(has(/scaled = 5\nmine = 8/));
      assert.match(here.read("plain/main.js"), /import \{.*scaled.*\} from "\.\/scale(?:-2)?\.js"/);
      assert.doesNotMatch(here.textIn("plain"), /unused/);
    });
  }

  it("does so for version 1, whose import-with imports its importer", async () => {
    const here = project({
      "a.js": version1({
        main: ["mine = 5", { from: "other", name: "twice", remote: "twice" }],
        other: [{ from: "main", name: "base", remote: "mine" }, "twice(base) = base * 2"],
      }),
    });
    await (await sideBySide(here, "a.js", ["twice"])).same(has(/twice = 10/));
  });

  it("ejects source: statements, displays, views, promises, mutables, imports and every mode", async () => {
    const here = project({
      "a.html": sourceFile(
        ['type="text/markdown"', "## Sums\nTotal ${html`<b>${total}</b>`}"],
        'import {sum} from "npm:d3";\nimport {half} from "./half.js";',
        "// The rows.\nconst rows = FileAttachment('data/n.json').json(), unit = 'kg';",
        "const n = view(Inputs.range([0, 9], {value: 1, step: 1}));",
        "const later = Promise.resolve(2);\nconst more = later.then((two) => two + n);\ndisplay(html`<p>${unit}</p>`);\ndisplay(n);",
        "const count = Mutable(0);\nconst add = () => count.value++;",
        "const total = half(sum(rows)) + later + more + count;",
        ['type="module" id="button"', "html`<button onclick=${add}>+</button>`"],
        ['type="application/vnd.observable.javascript"', "// From Observable.\ntwice = total * 2"],
        ['type="text/x-typescript" id="typed"', "display(html`<i>${twice as number}</i>`);"],
        ['type="text/plain" output="query"', "select {x}"],
      ),
      "half.js": 'export {half} from "./deep/half.js";',
      "deep/half.js": "export const half = (n) => n / 2;",
      "data/n.json": "[4, 6]",
    });
    const { same, move, inBoth } = await sideBySide(here, "a.html", [
      "0",
      "n",
      "more",
      "button",
      "twice",
      "typed",
      "query",
    ]);
    await same(has(/Total <b>10/));
    await move("[type=range]", 5);
    await inBoth(() => document.querySelector("button").click());
    await same(has(/Total <b>15[^]*<i>30/));
    await here.run("eject", "a.html", "twice", "-o", "one");
    assert.match(
      here.read("one/main.js"),
      /import \{ sum \} from "d3";[^]*\/\/ The rows\.\nconst rows = await [^]*\/\/ From Observable\./,
    );
  });

  it("renames what is reserved, hidden or taken", async () => {
    const define = (name, inputs, code) =>
      `main.variable(observer()).define(${JSON.stringify(name)}, ${JSON.stringify(inputs)}, ${code});`;
    const cells = [
      ...["class", "document", "live", "show", "Math", "createOut", "x"].map((name, i) =>
        define(name, [], `() => ${i + 1}`),
      ),
      define("x y", [], "function* () { yield Math.abs(-8); }"),
      define(
        "out",
        ["class", "document", "live", "show", "Math", "createOut", "x", "x y"],
        "(a, b, c, d, e, f, g, h) => { const x = 0; return JSON.stringify({a, b, c, d, e, f, g, h, x}).replaceAll('\"', ''); }",
      ),
    ];
    const here = project({
      "a.js": `export default function (runtime, observer) { const main = runtime.module(); ${cells.join("\n")} return main; }`,
    });
    await (await sideBySide(here, "a.js", ["out"])).same(has(/a:1,b:2,c:3,d:4,e:5,f:6,g:7,h:8,x:0/));
  });

  it("imports libraries at the notebook's versions, and keeps `require` where no module will do", async () => {
    const npm = await registry();
    for (const version of ["1.0.0", "2.0.0"])
      npm.publish(
        "named",
        version,
        { "m.js": `export const v = "${version}";`, "u.js": umd(`exports.v = "${version}";`) },
        { module: "m.js", main: "u.js" },
      );
    npm.publish("called", "1.0.0", {
      "index.js":
        '(function (f) { if (typeof module === "object") module.exports = f; else define([], () => f); })(() => "called");',
    });
    npm.publish("global", "1.0.0", { "index.js": 'window.left = "left";' });
    npm.publish("amd", "1.0.0", { "index.js": 'define([], () => ({ word: "amd" }));' });
    const data = await host({ "/far.json": '"far"' });
    const here = project(
      {
        "a.js": exported([
          'amd(require) = require("amd")',
          'one(require) = require("named@1")',
          'two(require) = Object.assign(await require("named@2"), {more: "more"})',
          'called(require) = require("called")',
          'left(require) = require("global").catch(() => window.left)',
          'd3(require) = require("d3@5")',
          `far = (await fetch("${data.origin}/far.json")).json()`,
          'out(one, two, called, left, d3, far, amd) = [one.v, two.v, two.more, called(), left, d3.version, far, amd.word].join(" ")',
        ]),
      },
      npm.env,
    );
    await (await sideBySide(here, "a.js", ["out"])).same(has(/1.0.0 2.0.0 more called left 5.16.0 far amd/));
    await here.run("eject", "a.js", "out", "-o", "online");
    assert.deepEqual(Object.keys(here.filesIn("online")), ["helpers.js", "index.html", "main.js"]);
    assert.deepEqual(here.read("online/index.html").match(/(?<=npm\/).*(?=\/\+esm)/g), [
      "named@1",
      "named@2",
      "called@1.0.0",
      "d3@5",
      "d3-require@1.3.0",
    ]);
    assert.match(
      here.read("online/main.js"),
      /import \* as one from "named";[^]*import called from "called";/,
    );
  });

  it("keeps attachments inside the folder, and apart from each other and from the page", async () => {
    const names = ["../up.txt", "MAIN.js", ".env"];
    const files = Object.fromEntries(names.map((name, i) => [name, [`./files/${i}`, "text/plain"]]));
    const here = project({
      "a.js": exported(
        [
          `out(FileAttachment, other) = (await Promise.all([${names.map((name) => `FileAttachment("${name}").text()`)}])).join() + other`,
        ],
        { files, imports: [{ from: "./b.js", names: ["other"] }] },
      ),
      "b.js": exported(['other(FileAttachment) = FileAttachment("up.txt").text()'], {
        files: { "up.txt": ["./files/3", "text/plain"] },
      }),
      ...Object.fromEntries([0, 1, 2, 3].map((i) => [`files/${i}`, String(i)])),
    });
    await (await sideBySide(here, "a.js", ["out"])).same(has(/"0,1,23"/));
    assert.deepEqual(
      Object.keys(here.filesIn("plain")).filter((name) => !/^(?:b|main|helpers)\.js|html$/.test(name)),
      ["MAIN-2.js", "_env", "up-2.txt", "up.txt"],
    );
  });

  it("overwrites nothing without --force, and never the notebook", async () => {
    const here = project({ "a/index.html": sourceFile("1"), "out/main.js": "mine" });
    assert.match((await here.exits(1, "eject", "a", "-o", "out")).stderr, /main\.js.*--force/);
    assert.deepEqual(here.filesIn("out"), { "main.js": "mine" });
    await here.run("eject", "a", "-o", "out", "--force");
    assert.match(here.read("out/main.js"), /show\(/);
    assert.match(
      (await here.exits(1, "eject", "a", "-o", "a", "--force")).stderr,
      /index\.html is part of the notebook/,
    );
  });

  it("gives the embedded values on random graphs, before and after their views move", async () => {
    const [cells, imports, shown, views] = [[], [], [], []];
    // Each seed's graph has names of its own, so that one page holds them all.
    for (let seed = 1; seed <= 40; seed++) {
      const { below, pick } = random(seed);
      const names = [];
      for (const letter of "abcdefg") {
        const [name, inputs] = [letter + seed, names.filter(() => below(3) === 0)];
        const mix = inputs.reduce((sum, input) => `(${sum} * 7 + ${input}) % 100`, String(below(50)));
        const plain = (code) => () => cells.push(`${name}(${inputs}) = ${code}`);
        pick([
          plain(mix),
          plain(`{ const n = ${mix}; return n; }`),
          plain(`Promise.resolve(${mix})`),
          plain(`({later: Promise.resolve(${mix})}).later`),
          plain(`await new Promise((resolve) => setTimeout(resolve, ${below(9)}, ${mix}))`),
          plain(`{ yield -1; yield ${mix}; }`),
          () =>
            cells.push(
              `${name}(${["Generators", ...inputs]}) = Generators.observe((change) => void change(${mix}))`,
            ),
          () => cells.push(`mutable ${name}(${inputs}) = ${mix}`),
          () =>
            views.push(`viewof ${name}`) &&
            cells.push(`viewof ${name}(html) = ${slider(`${name}-view`, below(50))}`),
          () =>
            imports.push({
              from: "./other.js",
              names: [`out as ${name}`],
              with: inputs.length > 0 ? [`${pick(inputs)} as base`] : undefined,
            }),
        ])();
        names.push(name);
      }
      cells.push(`seed${seed}(${names}) = [${names}].join()`);
      shown.push(`seed${seed}`);
    }
    const here = project({
      "a.js": exported(cells, { imports }),
      "other.js": exported([
        "base = 3",
        "half(base) = Promise.resolve(base + 1)",
        "out(half, base) = half * base % 100",
      ]),
    });
    const { same, inBoth } = await sideBySide(here, "a.js", [...shown, ...views], []);
    const before = await same((text) => !text.includes("-1"));
    await inBoth(() =>
      document
        .querySelectorAll("input")
        .forEach((input, i) => Object.assign(input, { value: 50 + i }).dispatchEvent(new Event("input"))),
    );
    const hasMoved = (text) =>
      views.every((_, i) => new RegExp(`[",]${50 + i}[",]`).test(text)) && !text.includes("-1");
    assert.notDeepEqual(await same(hasMoved), before);
  });
});

describe("the example in docs/eject.md", () => {
  it("ejects to the code that the page shows, which draws the same", async () => {
    const docs = readFileSync(repository("docs/eject.md"), "utf8");
    const here = project({
      "tree.html": /<notebook>[^]*<\/notebook>/.exec(docs)[0],
      "paths.json": '["src/core/cells.ts", "src/core/views.ts", "src/index.ts"]',
    });
    const { same, move } = await sideBySide(here, "tree.html", ["viewof indent", "chart"], LIBRARIES);
    assert.equal(here.read("plain/main.js"), /```js\n([^]*?)```/.exec(docs)[1]);
    await same(has(/x="40"[^>]*>views.ts/));
    await move("[type=range]", 30);
    await same(has(/x="60"[^>]*>views.ts/));
  });
});
