import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { describe, it } from "node:test";
import { LIBRARIES, assertTexts, visitEjected } from "../support/ejected.js";
import { exported, sourceFile } from "../support/exports.js";
import { project } from "../support/project.js";
import { host, registry } from "../support/stand-ins.js";

/** Ejects, takes some files away, and opens the page. */
async function without(here, args, ...files) {
  await here.run("eject", ...args, "-o", "out", "--force", "--offline", ...LIBRARIES);
  for (const file of files) rmSync(here.path(`out/${file}`));
  return visitEjected(here.path("out"));
}

describe("an ejected page", () => {
  it("shows the cause in a cell that fails and in its dependents, and draws the rest", async () => {
    const cells = [
      "thrown = null.x",
      "dependent(thrown) = thrown + 1",
      'rejected = Promise.reject(new Error("late"))',
      'dead(FileAttachment) = FileAttachment("a.json").json()',
      "viewof count(html, dead) = html`<input value=${dead}>`",
      "counted(count) = count",
      'steps = { yield 1; throw new Error("second step"); }',
      "mutable held(thrown) = thrown",
      'slow(FileAttachment) = FileAttachment("b.json").json().then(() => ({then() {}}))',
      'refused = fetch("http://127.0.0.1:1/a.json".trim())',
      "fine = [1, 2].length",
      "last(fine) = fine * 2",
    ];
    const files = { "a.json": ["./a", "application/json"], "b.json": ["./a", "application/json"] };
    const page = await without(project({ "a.js": exported(cells, { files }), a: "1" }), ["a.js"], "a.json");
    await page.waitForFunction(() => document.body.innerText.includes("second step"));
    const [thrown, dead] = [/TypeError.*null/, "Error: Could not load a.json: 404"];
    assertTexts(await page.texts("slow"), {
      ...{ thrown, dependent: thrown, held: thrown, rejected: "Error: late", steps: "Error: second step" },
      ...{ dead, "viewof count": dead, counted: dead, refused: /CORS may be the cause/ },
      ...{ slow: "", fine: "fine = 2", last: "last = 4" },
    });
  });

  it("does without a library that does not load, however it was asked for", async () => {
    const cells = [
      "words(md) = md`Hello`",
      "builtin(d3) = d3.sum([1])",
      'old(require) = require("d3@5")',
      "required(old) = old.sum([2])",
      'inside(require) = (await require("d3@5")).sum([3])',
      'imported = (await import("https://cdn.jsdelivr.net/npm/htl@0.3.1/+esm")).html`<b>4</b>`',
      'script(require) = (await require.alias({})("d3-require")).requireFrom.toString()',
      "plain(html) = html`<b>5</b>`",
    ];
    const here = project({ "a.js": exported(cells) });
    const gone = ["marked", "d3", "d3@5", "htl", "d3-require"];
    const page = await without(here, ["a.js"], ...gone.map((name) => `lib/${name}.js`));
    const [words, builtin, required, imported, script] = gone.map((name) => new RegExp(`lib/${name}\\.js`));
    assertTexts(await page.texts(), {
      words,
      builtin,
      required,
      inside: required,
      imported,
      script,
      plain: "5",
    });
  });

  it("shows what a source cell threw in place of what it displays, through imported notebooks too", async () => {
    const here = project({
      "a.html": sourceFile(
        ['type="module" id="shown"', 'display("before"); null.x;'],
        ['type="module" id="link"', 'import {bad, good} from "./b.html" with {type: "observable"};'],
        ['type="module" id="first"', "display(bad);"],
        ['type="module" id="second"', "display(good);"],
      ),
      "b.html": sourceFile('const bad = JSON.parse("{");', "const good = Math.abs(-1);"),
    });
    const page = await without(here, ["a.html", "shown", "first", "second"]);
    assertTexts(await page.texts(), { shown: /TypeError/, first: /SyntaxError/, second: "1" });
  });

  it("names the cause in every cell when all of them need what failed", async () => {
    const cells = [
      'rows(FileAttachment) = FileAttachment("a.json").json()',
      "a(d3, rows) = d3.sum(rows)",
      "b(a) = a",
    ];
    const here = project({
      "a.js": exported(cells, { files: { "a.json": ["./a", "application/json"] } }),
      a: "[1]",
    });
    for (const [file, cause] of [
      ["lib/d3.js", /lib\/d3\.js/],
      ["a.json", /404/],
    ])
      assertTexts(await (await without(here, ["a.js", "a", "b"], file)).texts(), { a: cause, b: cause });
  });
});

describe("eject, of a notebook with problems", () => {
  const cells = [
    "a(b) = b",
    "b(a) = a",
    "twin = 1",
    "twin = 2",
    "unknown(nope, nix) = nope + nix",
    'whatIf(Notebook) = Notebook.has("a")',
    'workbook(FileAttachment) = FileAttachment("x").xlsx()',
    'missing(FileAttachment) = FileAttachment("gone.csv").text()',
    "after(missing) = missing.length",
    'library(require) = (await require("absent@1")).x()',
    'module = (await import("https://cdn.jsdelivr.net/npm/absent@2/+esm")).x()',
    "words(md) = md`Hello`",
    "member(DOM) = DOM.nothing()",
    "far(imported) = imported",
    'spared(FileAttachment) = true || FileAttachment("gone.csv")',
    'caught(require) = `${await require("absent@3").catch(() => "without")}`',
    "fine = 1 + 1",
  ];
  const notebook = async () => {
    const files = { x: ["./a.js", "text/plain"], "gone.csv": ["./gone", "text/csv"] };
    const imports = [{ from: "./lost.js", names: ["imported"] }];
    return project({ "a.js": exported(cells, { files, imports }) }, (await registry()).env);
  };
  const problems = [
    /"a".*depends on itself.*Break the circle/,
    /"twin".*more than once\. Rename/,
    /"unknown".*"nope".*does not define\. Define it/,
    /"unknown".*"nix"/,
    /"whatIf".*running notebook\. Use build/,
    /"workbook".*xlsx.*arrayBuffer/,
    /"gone\.csv" in cell "missing", cell "spared"/,
    /absent@1 in cell "library".*--library/,
    /absent@2 in cell "module".*--library/,
    /marked@0\.3\.12 in cell "words".*--library/,
    /"member".*DOM\.nothing/,
    /lost\.js in cell "imported"/,
  ];

  it("tells them all, each with its cell and its cure, and writes nothing", async () => {
    const here = await notebook();
    const { stderr } = await here.exits(3, "eject", "a.js", "--offline", "-o", "out");
    for (const pattern of [...problems, /use --keep-going/]) assert.match(stderr, pattern);
    assert.ok(!existsSync(here.path("out")));
  });

  it("writes the rest with --keep-going, and only the cells that lack something fail", async () => {
    const here = await notebook();
    const { stderr } = await here.run("eject", "a.js", "--offline", "--keep-going", "-o", "out");
    for (const pattern of [...problems, /Kept going past \d+ problems/]) assert.match(stderr, pattern);
    assert.ok(!here.textIn("out").includes(here.path()));
    const [circle, twin, missing] = [/depends on itself/, /more than once/, /"gone\.csv", which was missing/];
    assertTexts(await (await visitEjected(here.path("out"))).texts(), {
      ...{ a: circle, b: circle, twin, missing, after: missing },
      ...{
        unknown: /"nope"/,
        whatIf: /"Notebook"/,
        workbook: /xlsx/,
        member: /DOM\.nothing/,
        far: /lost\.js/,
      },
      ...{ library: /absent@1/, module: /absent@2/, words: /marked/ },
      ...{ spared: "spared = true", caught: 'caught = "without"', fine: "fine = 2" },
    });
  });

  it("goes on past a cell that only a server can run, and a name that the notebook lacks", async () => {
    const here = project({
      "a.html": sourceFile(['type="text/x-python" output="a"', "1"], "const fine = 1;"),
    });
    const args = ["eject", "a.html", "a", "fin", "fine", "-o", "out"];
    assert.match((await here.exits(2, ...args)).stderr, /"fin"[^]*"a".*Python/);
    await here.run(...args, "--keep-going");
    const page = await visitEjected(here.path("out"));
    assertTexts(await page.texts(), { a: /Python/, fin: /"fine"/, fine: "fine = 1" });
  });

  it("copies a library whose version is a cell, and with --keep-going leaves a computed one to the CDN", async () => {
    const here = project({
      "a.js": exported([
        'version = "5"',
        "known(require, version) = (await require(`d3@${version}`)).sum([1, 2])",
        "more(require) = (await Promise.all([].map((name) => require(name)))).length",
      ]),
    });
    const args = ["eject", "a.js", "known", "more", "-o", "out", "--offline", ...LIBRARIES];
    assert.match((await here.exits(1, ...args)).stderr, /^Error: For cell "more".*require\(name\)/m);
    assert.match(
      (await here.run(...args, "--keep-going")).stderr,
      /"more" loads require\(name\), which is not copied/,
    );
    assertTexts(await (await visitEjected(here.path("out"))).texts(), {
      known: "known = 3",
      more: "more = 0",
    });
  });

  it("takes notebooks that import each other in a ring, and goes on past a knot", async () => {
    const notebook = (own, ...others) =>
      exported([`${own} = 1`, `${own}Sum(${others}) = 1 + ${others.join(" + ")}`], {
        imports: others.map((name) => ({ from: `./${name[0]}.js`, names: [name] })),
      });
    const here = project({
      ...{ "a.js": notebook("a", "bSum"), "b.js": notebook("b", "cSum"), "c.js": notebook("c", "a") },
      ...{ "x.js": notebook("x", "ySum", "zSum"), "y.js": notebook("y", "z"), "z.js": notebook("z", "y") },
    });
    await here.run("eject", "a.js", "-o", "ring");
    assertTexts(await (await visitEjected(here.path("ring"))).texts(), { a: "a = 1", aSum: "aSum = 4" });
    assert.match((await here.run("eject", "x.js", "--keep-going", "-o", "knot")).stderr, /import each other/);
    assertTexts(await (await visitEjected(here.path("knot"))).texts(), {
      x: "x = 1",
      xSum: /import each other/,
    });
  });
});

describe("eject --external", () => {
  it("warns of a pattern that matches nothing, and of no other", async () => {
    const here = project({ "a.js": exported(['a(d3) = d3.json("http://127.0.0.1:9/a.json")']) });
    const patterns = ["http*", "d3", "lodash", "https://elsewhere/"].flatMap((each) => ["--external", each]);
    for (const mode of [[], ["--offline"]]) {
      const { stderr } = await here.run("eject", "a.js", "-o", "out", "--force", ...patterns, ...mode);
      assert.deepEqual(stderr.match(/(?<=")[^"]*(?=" matches nothing)/g), ["lodash", "https://elsewhere/"]);
    }
  });

  it("leaves a notebook that is imported by URL for the page to run", async () => {
    const far = await host();
    const imports = [{ from: `${far.origin}/b.js`, names: ["twice"], with: ["n as base"] }];
    const here = project({
      "a.js": exported(["viewof n(html) = html`<input type=range value=3>`", "out(twice) = twice + 1"], {
        imports,
      }),
    });
    const args = ["a.js", "viewof n", "out", "-o", "out", "--offline", ...LIBRARIES];
    const { stderr } = await here.run("eject", ...args, "--external", `${far.origin}/`);
    assert.match(stderr, /"twice" comes from .*b\.js, which is not ejected/);
    assert.deepEqual(far.log, []);

    // A test's page reaches only its own origin.
    here.write({
      "out/main.js": here.read("out/main.js").replace(far.origin, "."),
      "out/b.js": exported(["base = 1", "twice(base) = base * 2"]),
    });
    const page = await visitEjected(here.path("out"));
    assert.equal((await page.texts()).out, "out = 7");
    await page.$eval("input", (input) =>
      Object.assign(input, { value: 5 }).dispatchEvent(new Event("input")),
    );
    await page.waitForFunction(() => document.body.innerText.includes("out = 11"));
  });
});
