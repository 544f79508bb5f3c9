import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { win32 } from "node:path";
import { describe, it } from "node:test";
import notebooks from "nb-embed/vite";
import { build, createLogger, createServer, resolveConfig } from "vite";
import { locate } from "../../dist/esm/vite/locate.js";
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
const SALES = {
  "package.json": '{"type": "module"}',
  "sales/index.js": sales(2),
  "sales/files/a": "n\n1\n2",
};
const HEAD = '<link rel="icon" href="data:,"><script type="module">import "nb-embed";</script>';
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
  const warnings = [];
  return {
    ...folder,
    warnings,
    config: {
      root: folder.path(),
      configFile: false,
      customLogger: { ...createLogger("silent"), warn: (text) => warnings.push(text) },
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

  it("reports the problems of every notebook in the words of its options, or with keepGoing builds the rest", async () => {
    const broken = (name) =>
      exported([`${name}(FileAttachment) = FileAttachment("a").text()`, "fine = 1"], {
        files: { a: [`./${name}.txt`, "text/plain"] },
      });
    const files = {
      "index.html": `${HEAD}<nb-notebook src="./a.js"></nb-notebook><nb-notebook src="./b.js"></nb-notebook>`,
      "a.js": broken("first"),
      "b.js": broken("second"),
    };
    const refused = await app(files);
    await assert.rejects(build(refused.config), ({ message }) => {
      assert.match(message, /cell "first"[^]*cell "second"/);
      assert.match(message, /`keepGoing`/);
      assert.doesNotMatch(message, /--\w/);
      return true;
    });
    assert.deepEqual(
      Object.keys(refused.filesIn("")).filter((name) => /^dist|lock/.test(name)),
      [],
    );

    const { config, path, warnings } = await app(files, { keepGoing: true });
    await build({ ...config, base: "./" });
    assert.match(
      (await (await visitSite(path("dist"))).texts()).join("|"),
      /^Cell "first" failed: .*attachment "a".*\|fine = 1\|Cell "second" failed: .*\|fine = 1$/,
    );
    assert.match(warnings.toSorted().join(), /cell "first"[^]*cell "second"/);
    assert.match(warnings.join(), /"d3" in the `libraries` option matches nothing/);
  });

  it("names the option when the lockfile is frozen", async () => {
    const { config } = await app(
      { "index.html": '<nb-notebook src="@u/far"></nb-notebook>' },
      { frozen: true },
    );
    await assert.rejects(build(config), /the `frozen` option/);
  });

  it("sends notebooks and their attachments where renderBuiltUrl says", async () => {
    const { config, path, read } = await app({
      ...SALES,
      "index.html": `${HEAD}<nb-notebook src="./sales/" cells="total"></nb-notebook>`,
    });
    await build({ ...config, experimental: { renderBuiltUrl: (name) => `/cdn/${name}` } });
    assert.match(read("dist/index.html"), /<nb-notebook src="\/cdn\/assets\/notebook-/);
    const page = await visitSite(path("dist"), { base: "/cdn/" });
    assert.deepEqual([await page.texts(), page.problems], [["total = 6"], []]);
  });

  it("builds a library with its attachments inside, and the names of its cells' classes", async () => {
    const { config, path, write, filesIn } = await app({
      ...SALES,
      "kind.js": exported(["kind = { const made = new (class Point {})(); return made.constructor.name; }"]),
      "main.js": `import "nb-embed";
        import sales from "./sales/?notebook&cells=total";
        import kind from "./kind.js?notebook";
        document.querySelectorAll("nb-notebook").forEach((each, i) => (each.module = [sales, kind][i]));`,
    });
    await build({ ...config, build: { lib: { entry: "main.js", fileName: "main", formats: ["es"] } } });
    assert.deepEqual(
      Object.keys(filesIn("dist")).filter((name) => !/\.m?js$/.test(name)),
      [],
    );
    const script = '<script type="module" src="main.js"></script>';
    write({
      "dist/index.html": `<nb-notebook cells="total"></nb-notebook><nb-notebook cells="kind"></nb-notebook>${script}`,
    });
    assert.deepEqual(await (await visitSite(path("dist"))).texts(), ["total = 6", 'kind = "Point"']);
  });

  it("says so in the page if the compiler was left out and is needed after all", async () => {
    const { config, path } = await app({
      "index.html": `${HEAD}<nb-notebook src="./a.js"></nb-notebook>`,
      "a.js": exported(["a = 1"]),
    });
    await build({ ...config, base: "./" });
    const page = await visitSite(path("dist"));
    assert.match(
      await page.inNotebook((notebook) =>
        notebook.defineSource("const b = 1;").catch((error) => error.message),
      ),
      /left out the compiler\. Give nb-embed\/vite the option compiler: true\)\.$/,
    );
  });

  it("warns of each literal element in a component, which it cannot build", async () => {
    const { config, warnings } = await app({
      "index.html": '<script type="module" src="/app.jsx"></script>',
      "app.jsx": `window.all = [
        <nb-notebook onClick={() => ({})} src="/plain/" />,
        <nb-notebook src="/meant/" vite-ignore />,
        <nb-notebook src={location.hash} />,
      ];`,
    });
    await build({ ...config, oxc: { jsx: { runtime: "classic" } } });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /<nb-notebook src="\/plain\/"> in app\.jsx is not built.*"\?notebook"/);
  });

  it("has no hook for HTML beside SvelteKit, which warns of those", async () => {
    let hooked;
    const kit = {
      name: "vite-plugin-sveltekit-setup",
      configResolved: ({ plugins }) => void (hooked = plugins.filter((each) => each.transformIndexHtml)),
    };
    const { config } = await app({});
    await resolveConfig({ ...config, plugins: [kit, config.plugins] }, "build");
    assert.deepEqual(hooked, []);
  });

  it("takes what `build --module` wrote as it is", async () => {
    const { config, path, run } = await app({
      "a.js": exported(["a = 1"]),
      "index.html": `${HEAD}<nb-notebook src="/served/" cells="a"></nb-notebook><nb-notebook src="./made/" cells="a"></nb-notebook>`,
    });
    for (const folder of ["made", "public/served"])
      await run("build", "a.js", "--module", "--out-dir", folder);
    await build(config);
    assert.deepEqual(await (await visitSite(path("dist"), { base: "/" })).texts(), ["a = 1", "a = 1"]);
  });

  it("finds a notebook in public/ by Windows paths", () => {
    const folders = { root: "C:/my app", publicDir: "C:/my app/public" };
    const there = ["C:\\my app\\public\\nb\\a b.js", "C:\\my app\\src\\b.js"];
    const found = (address, from) => locate(address, from, folders, win32, (path) => there.includes(path));
    assert.deepEqual(
      [
        found("/nb/a%20b.js", "C:/my app/index.html"),
        found("../nb/a b.js", "c:/my app/sub/page.html"),
        found("./b.js", "C:/my app/src/main.js"),
        found("@u/far", "C:/my app/index.html"),
      ],
      [there[0], there[0], there[1], "@u/far"],
    );
  });
});
