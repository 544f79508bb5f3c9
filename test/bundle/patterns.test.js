// What a build is told to leave to the page, or to read from elsewhere.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { extensionsIn } from "../../dist/esm/bundle/libraries/duckdb-extensions.js";
import { exported, sourceFile } from "../support/exports.js";
import { project, visitSite } from "../support/project.js";
import { host } from "../support/stand-ins.js";

describe("a pattern", () => {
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
