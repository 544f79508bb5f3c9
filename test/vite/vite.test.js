import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import notebooks from "nb-embed/vite";
import { build, createServer } from "vite";
import { exported, sourceFile } from "../support/exports.js";
import { afterAll, installed, project, repository, visit, visitSite } from "../support/project.js";
import { host } from "../support/stand-ins.js";

const sales = (k) =>
  exported(
    [
      `k = ${k}`,
      'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
      "total(d3, rows, k) = d3.sum(rows, (d) => d.n) * k",
      "label = 'own'",
      "(md) = md`UNNEEDED`",
    ],
    {
      files: { "a.csv": ["./files/a", "text/csv"] },
    },
  );

const FILES = {
  "index.html": `<!doctype html><link rel="icon" href="data:,">
    <nb-notebook id="imported"><nb-cell name="total"></nb-cell></nb-notebook>
    <nb-notebook id="literal" src="./sales/" input-k="10" input-label="x"></nb-notebook><nb-cell for="literal" name="total"></nb-cell>
    <nb-notebook id="source"><nb-cell name="twice"></nb-cell></nb-notebook>
    <nb-notebook src="@u/far" cells="far"></nb-notebook>
    <script type="module" src="/src/main.ts"></script>`,
  "sub/page.html": `<!doctype html><link rel="icon" href="data:,"><nb-notebook src="/report.html"></nb-notebook><script type="module">import "nb-embed";</script>`,
  "src/main.ts": `import "nb-embed";
    import sales, { type Cells } from "../sales/index.js?notebook&cells=total";
    import report from "../report.html?notebook";
    export const k: Cells["k"] = 1;
    // @ts-expect-error It is not in the build.
    export type Label = Cells["label"];
    const [imported, , source] = Array.from(document.querySelectorAll("nb-notebook"));
    imported.module = sales;
    source.module = report;`,
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      module: "esnext",
      moduleResolution: "bundler",
      target: "es2022",
      types: [],
    },
    include: ["src"],
  }),
  "sales/index.js": sales(2),
  "sales/files/a": "n\n1\n2",
  "report.html": sourceFile('const twice = display(2 * (await FileAttachment("n.json").json()));'),
  "n.json": "21",
};
const TEXTS = ["total = 6", "total = 30", "42", "far = 1"];

async function app(files = FILES, options) {
  const folder = project(files);
  mkdirSync(folder.path("node_modules"));
  symlinkSync(repository(""), folder.path("node_modules/nb-embed"));
  const { origin } = await host({ "/@u/far.js": exported(["far = 1"]) });
  const plugins = notebooks({
    api: origin,
    cache: folder.path(".cache"),
    libraries: { d3: installed("d3") },
    ...options,
  });
  const input = Object.keys(files)
    .filter((name) => /(?:index|page)\.html$/.test(name))
    .map(folder.path);
  return {
    ...folder,
    config: {
      root: folder.path(),
      configFile: false,
      logLevel: "silent",
      plugins,
      build: { rolldownOptions: { input } },
    },
  };
}

describe("the Vite plugin", () => {
  it("keeps the names of a cell's classes when it minifies", async () => {
    const { config, path } = await app({
      "index.html":
        '<nb-notebook src="./nb.js"></nb-notebook><script type="module">import "nb-embed";</script>',
      "nb.js": exported(["kind = { const made = new (class Point {})(); return made.constructor.name; }"]),
    });
    await build({ ...config, base: "./" });
    assert.deepEqual(await (await visitSite(path("dist"))).texts(), ['kind = "Point"']);
  });

  it("says which libraries a template leaves to the page", async () => {
    const cells =
      '<script type="module">import a from "npm:a"; const Plot = 1; d3.sum([a])</script><script>Plot</script>';
    const { config } = await app(
      { "index.html": `<nb-notebook><template>${cells}</template></nb-notebook>` },
      { strict: true },
    );
    await assert.rejects(build(config), /<template> of index.html use d3, \S+\/a\/\+esm, which/);
  });

  for (const base of ["/app/", "./"]) {
    it(`builds imports and literal elements under the base ${base}, with no compiler`, async () => {
      const { config, path, textIn, lock } = await app();
      await build({ ...config, base });
      const [page, inner] = [
        await visitSite(path("dist"), { base: "/app/" }),
        await visitSite(path("dist"), { base: "/app/", file: "sub/page.html" }),
      ];
      assert.deepEqual(
        [await page.texts(), await inner.texts(), page.problems, inner.problems],
        [TEXTS, ["42"], [], []],
      );
      assert.doesNotMatch(textIn("dist"), /UNNEEDED|Unterminated template|geoAlbersUsa/);
      assert.deepEqual(Object.keys(lock().notebooks), ["./report.html", "./sales/index.js", "@u/far"]);
      const { status, stdout } = spawnSync(
        process.execPath,
        [installed("typescript/bin/tsc"), "-p", path()],
        { encoding: "utf8" },
      );
      assert.equal(status, 0, stdout);
    });
  }

  it("gives the same in development, and follows edits", async () => {
    const { config, write } = await app();
    const server = await createServer({
      ...config,
      base: "/app/",
      server: { host: "127.0.0.1", port: 0, fs: { strict: false } },
      optimizeDeps: { noDiscovery: true },
    });
    afterAll(() => server.close());
    const page = await visit((await server.listen()).resolvedUrls.local[0]);
    assert.deepEqual([await page.texts(), page.problems], [TEXTS, []]);
    for (const [files, seen] of [
      [{ "sales/index.js": sales(5) }, "total = 15"],
      [{ "sales/files/a": "n\n7" }, "total = 35"],
      [{ "n.json": "4" }, "\n8\n"],
    ]) {
      write(files);
      await page.waitForFunction((seen) => document.body?.innerText.includes(seen), {}, seen);
    }
  });

  it("keeps every cell and the compiler for a template", async () => {
    const index = `<link rel="icon" href="data:,"><nb-notebook src="./a.js" cells="b"><template><script type="module">const b = a + 1;</script></template></nb-notebook><script type="module">import "nb-embed";</script>`;
    const { config, path } = await app({ "index.html": index, "a.js": exported(["a = 1"]) });
    await build(config);
    assert.deepEqual(
      await (await visitSite(path("dist"), { base: "/", policy: "script-src 'self' 'unsafe-eval'" })).texts(),
      ["b = 2"],
    );
  });

  it("fails a build with the reason, and leaves alone what is marked vite-ignore", async () => {
    const files = (attributes) => ({
      "index.html": `<nb-notebook src="./a.js" ${attributes}></nb-notebook>`,
      "a.js": exported(["a = fetch(location.hash)"]),
    });
    await assert.rejects(build((await app(files("cells=b"))).config), /no cell named "b"/);
    await assert.rejects(
      build((await app(files(""), { strict: true })).config),
      /cell "a": fetch\(location\.hash\)/,
    );
    const { config, read } = await app(files("cells=b vite-ignore"));
    await build(config);
    assert.match(read("dist/index.html"), /src="\.\/a\.js"/);
  });
});
