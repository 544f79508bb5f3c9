// `build --module`, used as `src`. The apps that import it are in test/package and test/hosts.

import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { exported, sourceFile } from "../../support/exports.js";
import { assertDrawn, buildModules, pageWith } from "../../support/module-app.js";
import { afterAll, installed, project, repository, visit } from "../../support/project.js";
import { studio } from "../../support/rendering.js";
import { umd } from "../../support/stand-ins.js";
import { serveStatic } from "../../support/static-server.js";

const SCRIPT = '<script type="module" src="/sdk/nb-embed.js"></script>';
const STRICT = "default-src 'self'; img-src data:";

async function visitPage(app, text, policy = STRICT) {
  const routes = { "/index.html": { text }, "/sdk/": repository("dist"), "/a/b/": app.path("dist") };
  const server = await serveStatic(routes, { "content-security-policy": policy });
  afterAll(server.close);
  return Object.assign(await visit(`${server.origin}/index.html`), { log: server.log });
}

/** Builds a.js or a.html, and shows its cell `out`. */
async function shown(files, args = [], policy = STRICT) {
  const app = project(files);
  const { stderr } = await app.run("build", Object.keys(files)[0], "--module", ...args);
  const markup = `<link rel="icon" href="data:,">${SCRIPT}<nb-notebook src="/a/b/" cells="out"></nb-notebook>`;
  const page = await visitPage(app, markup, policy);
  return { app, page, stderr, value: (name = "out") => page.inNotebook((nb, name) => nb.value(name), name) };
}

describe("a module", () => {
  it("draws as src, by its folder or its file, under a strict policy", async () => {
    const app = project();
    await buildModules(app, "dist");
    const text = pageWith(SCRIPT)
      .replace('id="sales"', 'src="/a/b/sales/"')
      .replace('id="report"', 'src="/a/b/report/index.js?v=2"');
    await assertDrawn(await visitPage(app, text));
    assert.match(app.read("dist/sales/index.d.ts"), /interface Cells \{\n {2}scale: number;/);
    assert.doesNotMatch(
      app.textIn("dist"),
      /import\.meta|typeof process|from ?["'`](?:nb-embed|@observablehq)/,
    );

    // As a framework's server does.
    for (const name of ["sales", "report"]) {
      app.write({ "package.json": '{"type": "module"}' });
      assert.deepEqual(Object.keys(await import(app.path(`dist/${name}/index.js`))), ["default"]);
    }
  });

  it("loads an attachment when a cell reads it, byte for byte", async () => {
    const bytes = [0, 255, 128, 10];
    const cells = [
      "out = 1",
      'read(FileAttachment) = [...new Uint8Array(await FileAttachment("b.bin").arrayBuffer())]',
    ];
    const { page, value } = await shown({
      "a.js": exported(cells, { files: { "b.bin": ["./b"] } }),
      b: Buffer.from(bytes),
    });
    const chunks = () => page.log.filter(({ path }) => path.includes("/chunks/b-")).length;
    assert.deepEqual([chunks(), await value("read"), chunks()], [0, bytes, 1]);
  });

  it("gives a URL at once where a cell needs one", async () => {
    const cell = 'const out = [FileAttachment("n.json").href, "n.json"].map((url) => url.slice(0, 21));\n';
    const { value } = await shown(
      { "a.html": sourceFile(cell, 'const n = (await fetch("n.json")).json();'), "n.json": "7" },
      [],
      "script-src 'self'",
    );
    assert.deepEqual([await value(), await value("n")], [["data:application/json", "n.json"], 7]);
  });

  it("takes more source cells from the page, whose compiler is another copy", async () => {
    const { page, value } = await shown(
      { "a.html": sourceFile("const out = 1;") },
      [],
      "script-src 'self' 'unsafe-eval'",
    );
    await page.inNotebook((notebook) => notebook.defineSource("const more = out + 1;"));
    assert.deepEqual([await value(), await value("more")], [1, 2]);
  });

  it("runs a classic script as the page would", async () => {
    const { value, page } = await shown(
      {
        "a.js": exported([
          'out(require) = [await require("old").catch(() => [Old.n, helper(), implied, viaThis]), (await require.alias({base: {n: 4}})("plugin")).n]',
        ]),
        "old.js": `var Old = Old || {}; window.Old.n = 1; function helper() { return typeof module + typeof process }
          (function () { implied = 2
            this.viaThis = 3 + (function () { "use strict"; return this ? 1 : 0 })() })();`,
        "plugin.js": umd("exports.n = dependency.n;", ["base"]),
      },
      ["--library", "old=./old.js", "--library", "plugin=./plugin.js"],
    );
    assert.deepEqual([await value(), page.problems], [[[1, "undefinedundefined", 2, 3], 4], []]);
  });

  it("leaves the page's globals alone, and is not misled by them", async () => {
    const cell =
      'out(_, L, require) = [_.sum([1, 2]), L.point(1, 2).y, (await require("jquery"))("body").length]';
    const app = project({ "a.js": exported([cell]) });
    const libraries = ["lodash", "leaflet", "jquery"].flatMap((name) => [
      "--library",
      `${name}=${installed(name)}`,
    ]);
    await app.run("build", "a.js", "--module", ...libraries);
    const own =
      '<script>var _ = "mine", module = {exports: {}}, exports = {}; window.L = window.$ = _;</script>';
    const markup = `<link rel="icon" href="data:,">${own}${SCRIPT}<nb-notebook src="/a/b/" cells="out"></nb-notebook>`;
    const page = await visitPage(app, markup, "script-src 'self' 'unsafe-inline'");
    const found = await page.inNotebook(async (nb) => [await nb.value("out"), window._, window.L, window.$]);
    assert.deepEqual(found, [[3, 2, 1], "mine", "mine", "mine"]);
  });

  it("says which script needs data: URLs, and runs it from one", async () => {
    const { value, stderr } = await shown(
      { "a.js": exported(['out(require) = require("old")']), "old.js": umd("with ({n: 1}) exports.n = n;") },
      ["--library", "old=./old.js"],
      "script-src 'self' data:",
    );
    assert.match(stderr, /old cannot run inside a module/);
    assert.deepEqual(await value(), { n: 1 });
  });

  it("has WebAssembly, and Leaflet's markers", async () => {
    const cells = [
      'out(SQLite) = new SQLite.Database().exec("select 6 * 7")[0].values[0][0]',
      `marker(L) = {
        const map = L.map(document.body.appendChild(document.createElement("div"))).setView([0, 0], 1);
        const icon = L.marker([0, 0]).addTo(map).getElement();
        await icon.decode();
        return [icon.naturalWidth, getComputedStyle(document.querySelector(".leaflet-marker-shadow")).content.slice(0, 19)];
      }`,
    ];
    const { value, page } = await shown(
      { "a.js": exported(cells) },
      ["sql.js", "leaflet"].flatMap((name) => ["--library", `${name}=${installed(name)}`]),
      `${STRICT}; script-src 'self' 'wasm-unsafe-eval'; connect-src data:`,
    );
    assert.deepEqual(
      [await value(), await value("marker"), page.problems],
      [42, [25, 'url("data:image/png'], []],
    );
  });
});

describe("with --keep-going", () => {
  const LACKING = exported(['out(FileAttachment) = FileAttachment("gone.csv").text()', 'fine = "drawn"'], {
    files: { "gone.csv": ["./gone"] },
  });

  it("a module fails only the cell that lacks something, and --json lists it", async () => {
    const { app, page, value } = await shown({ "a.js": LACKING }, ["--keep-going"]);
    assert.match((await page.texts())[0], /built without the attachment "gone.csv"/);
    assert.equal(await value("fine"), "drawn");
    const { stdout } = await app.run("build", "a.js", "--module", "--keep-going", "--json");
    assert.deepEqual(
      JSON.parse(stdout).problems.map(({ cell }) => cell),
      ['cell "out"'],
    );
  });

  it("a prerendered page has the snapshots of the other cells", async () => {
    const app = studio({ "a.js": LACKING });
    const { stderr } = await app.run("build", "a.js", "--keep-going", "--prerender");
    assert.match(stderr, /A cell has no snapshot.*gone\.csv/);
    assert.match(app.read("dist/index.html"), /name="out"><\/nb-cell>[^]*data-nb-snapshot.*drawn/);
  });
});

describe("its folder", () => {
  const withData = (text) => ({
    "a.js": exported(['out(FileAttachment) = FileAttachment("t.txt").text()'], {
      files: { "t.txt": ["./t"] },
    }),
    t: text,
  });

  it("loses the last build's chunks, and keeps a site and the user's files", async () => {
    const app = project({ ...withData("FIRST"), "dist/chunks/mine.js": "mine" });
    await app.run("build", "a.js");
    const others = app.filesIn("dist");
    await app.run("build", "a.js", "--module");
    app.write(withData("SECOND"));
    await app.run("build", "a.js", "--module");
    assert.deepEqual({ ...app.filesIn("dist"), ...others }, app.filesIn("dist"));
    assert.deepEqual(app.textIn("dist/chunks").match(/FIRST|SECOND/g), ["SECOND"]);
  });

  for (const name of ["index.js", "index.d.ts"]) {
    it(`keeps a user's own ${name} unless forced`, async () => {
      const app = project({ ...withData("x"), [`dist/${name}`]: "mine" });
      const { stderr } = await app.exits(1, "build", "a.js", "--module");
      assert.match(stderr, /was not written by nb-embed.*--force/);
      assert.deepEqual(app.filesIn("dist"), { [name]: "mine" });
      await app.run("build", "a.js", "--module", "--force");
      assert.match(app.read(`dist/${name}`), /Written by nb-embed/);
    });
  }

  it("is never written over the notebook", async () => {
    const app = project({ "nb/index.js": exported(["out = 1"]) });
    const { stderr } = await app.exits(1, "build", "nb", "--module", "--force", "-o", "nb");
    assert.match(stderr, /index\.js is part of the notebook/);
  });

  it("takes none of the flags for a page", async () => {
    for (const flag of ["--single-file", "--legacy", "--prerender"]) {
      const { stderr } = await project().exits(2, "build", "a.js", "--module", flag);
      assert.match(stderr, new RegExp(`'--module' cannot be used with option '${flag}'`));
    }
  });
});
