// What a build is told to leave to the page, or to read from elsewhere.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { extensionsIn } from "../../dist/esm/bundle/libraries/duckdb-extensions.js";
import { visitEjected } from "../support/ejected.js";
import { exported, sourceFile } from "../support/exports.js";
import { installed, project, visitSite } from "../support/project.js";
import { EXPECTED, FILES, askingWith, librariesAt } from "../support/replacement-cases.js";
import { host } from "../support/stand-ins.js";

describe("a pattern", () => {
  const flagsOf = (libraries) => Object.entries(libraries).flatMap((entry) => ["--library", entry.join("=")]);

  it("matches in a build, and in an ejected page, as it does in a page", async () => {
    const app = project({
      ...FILES,
      "nb.js": exported([`found(require) = new Text(JSON.stringify(${askingWith("require")}))`]),
    });
    const flags = flagsOf(librariesAt("./"));
    assert.equal((await app.run("build", "nb.js", "--strict", ...flags)).stderr, "");
    const [built] = await (await visitSite(app.path("dist"))).texts();
    assert.deepEqual(JSON.parse(built), EXPECTED);

    flags.push("--library", `d3-require=${installed("d3-require")}`);
    assert.equal((await app.run("eject", "nb.js", "--offline", "--out-dir", "plain", ...flags)).stderr, "");
    const { found } = await (await visitEjected(app.path("plain"))).texts();
    assert.deepEqual(JSON.parse(found), EXPECTED);
  });

  it("that matches and is not used gets a warning that says why", async () => {
    const cell = 'a(require) = require("d3@5", "https://unpkg.com/htl", "lodash/part")';
    const app = project({ ...FILES, "nb.js": exported([cell]) });
    const flags = flagsOf({ d3: "./a.js", "d3@5": "./b.js", htl: "./a.js", lodash: "./a.js", "*": "./rest" });
    const { stderr } = await app.run("build", "nb.js", ...flags, "--url", "https://unpkg.com/htl=./b.js");
    assert.deepEqual(stderr.match(/--library .*/g), [
      '--library "d3" is not used, since all that it matches has a more exact entry, such as "d3@5".',
      '--library "htl" is not used, since all that it matches has a more exact entry, such as "https://unpkg.com/htl".',
      `--library "lodash" is not used, since it is one script, and other files of the package are asked for. Give the package's folder.`,
    ]);
  });

  it("is refused if it is no package, or puts a package in the place of an address", async () => {
    const app = project({ "nb.js": exported(["a = 1"]) });
    for (const [entry, message] of [
      ["@d3=./a.js", /"@d3" is not a package/],
      ["https://x.invalid/a.js=d3@7", /a path or a URL must replace it, and "d3@7" is neither/],
    ])
      assert.match((await app.exits(1, "build", "nb.js", "--library", entry)).stderr, message);
  });

  it("that ends in * leaves all that starts so, and never what lies beside the notebook", async () => {
    const { origin, log } = await host();
    const cells = [
      `a = fetch("${origin}/a.json")`,
      'b(require) = require("@acme/kit@1")',
      'c(FileAttachment) = FileAttachment("c").text()',
    ];
    const app = project({ "a.js": exported(cells, { files: { c: ["./c.txt"] } }), "c.txt": "BESIDE" });
    for (const patterns of [["http*", "@acme/*"], ["*"]]) {
      const { stderr } = await app.run("build", "a.js", ...patterns.flatMap((each) => ["--external", each]));
      assert.deepEqual([stderr, log], ["", []]);
      assert.match(app.textIn("dist"), /BESIDE/);
      assert.ok(app.textIn("dist").includes(`${origin}/a.json`));
    }
  });

  it("that matches nothing gets a warning", async () => {
    const app = project({ "a.js": exported(["a = 1"]) });
    const flags = [
      "--external",
      "http*",
      "--external",
      "d3",
      "--url",
      "https://x/=./x",
      "--library",
      "htl=./htl",
    ];
    const { stderr } = await app.run("build", "a.js", ...flags);
    assert.deepEqual(stderr.match(/--\w+ ".*?"(?= matches nothing)/g).sort(), [
      '--external "d3"',
      '--external "http*"',
      '--library "htl"',
      '--url "https://x/"',
    ]);
  });
});

describe("a notebook that is imported by URL", () => {
  const library = exported(["factor = 1", "times(factor, svg) = svg`<g>${factor * 10}`.textContent"]);
  const importing = (from, version) =>
    version
      ? exported(["k = 2", "out(times) = times"], {
          version,
          imports: [{ from, names: ["times"], with: ["k as factor"] }],
        })
      : sourceFile(
          [
            'type="application/vnd.observable.javascript"',
            `import {times as out} with {k as factor} from "${from}"`,
          ],
          "const k = 2;",
        );

  for (const [name, version] of [["a.js", 3], ["a.js", 4], ["a.html"]])
    it(`is left to the page by --external, in ${version ? `version ${version}` : "source"}`, async () => {
      const headers = { "content-type": "text/javascript", "access-control-allow-origin": "*" };
      const { origin, log } = await host({
        "/lib.js": (_, response) => response.writeHead(200, headers).end(library),
      });
      const app = project({ [name]: importing(`${origin}/lib.js?v=4`, version) });
      const { stderr } = await app.run("build", name, "out", "--external", `${origin}/lib.js`);
      assert.deepEqual([stderr, log], ["", []]);
      const page = await visitSite(app.path("dist"), { policy: "", settle: false });
      page.removeAllListeners("request");
      await page.setRequestInterception(false);
      await page.reload();
      assert.equal(await page.inNotebook((notebook) => notebook.value("out")), "20");
    });

  it("is read from elsewhere by --url, with what it imports", async () => {
    const { origin, log } = await host();
    const app = project({
      "nb/a.js": importing(`${origin}/index.js`, 4),
      "copy/index.js": 'export {default} from "./lib.js";',
      "copy/lib.js": library,
    });
    await app.run("build", "nb/a.js", "out", "--url", `${origin}/=./copy`);
    assert.deepEqual([await (await visitSite(app.path("dist"))).texts(), log], [['out = "20"'], []]);
  });
});

describe("DuckDB's extensions", () => {
  it("are told from the queries and the files", () => {
    for (const [code, ...expected] of [
      ['DuckDBClient.of({t: FileAttachment("t.parquet")})', "parquet"],
      ["sql`FROM read_json_auto('a') WHERE b->>'c'`", "json"],
      ["sql`FROM 'a.json'`", "json"],
      ["sql`INSTALL spatial; LOAD spatial; SELECT now() AT TIME ZONE 'UTC'`", "icu", "spatial"],
      ['[FileAttachment("a.json").json(), d3.json(url), md`Load the data`, sql`FROM t`]'],
    ])
      assert.deepEqual(extensionsIn(code), expected, code);
  });

  it("are listed, and fail --strict unless they are left to the page", async () => {
    const app = project({
      "a.html": sourceFile('const db = DuckDBClient.of({t: FileAttachment("t.parquet")});'),
      "t.parquet": "",
    });
    const args = ["build", "a.html", "--strict", "--external", "@duckdb/*", "--external", "apache-arrow"];
    assert.match((await app.exits(5, ...args)).stderr, /cell "db": DuckDB's parquet extension/);
    await app.run(...args, "--external", "https://extensions.duckdb.org/");
  });
});
