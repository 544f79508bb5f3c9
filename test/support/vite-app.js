// What the plugin must do alike on every version of Vite, in an app that has nothing else installed.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { before, describe, it } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { exported, sourceFile } from "./exports.js";
import { appWith, execute } from "./packed.js";
import { afterAll, installed, visit, visitSite } from "./project.js";
import { CHROME_PATH } from "./rendering.js";
import { registry } from "./stand-ins.js";

const CELLS = [
  'rows(FileAttachment) = FileAttachment("a.csv").csv({typed: true})',
  "total(d3, rows) = d3.sum(rows, (d) => d.n)",
  "kind = { const made = new (class Point {})(); return made.constructor.name; }",
  "copied = { const k = 4; function outer(n) { const inner = () => n * 2; return inner(); } return (0, eval)(`(${outer})`)(k) + outer.name; }",
  'common = (await import("https://esm.run/common")).text',
  'local = (await import("https://esm.run/local")).n',
];
const TEXTS = [
  "total = 3",
  'kind = "Point"',
  'copied = "8outer"',
  'common = "production object required"',
  "local = 7",
  "42",
];

const configWith = (config = "", options = "") => `import notebooks from "nb-embed/vite";
  const libraries = { d3: ${JSON.stringify(installed("d3"))}, local: "./local" };
  export default { base: "/app/", plugins: [notebooks({ libraries, ${options} })], ${config} };`;

const IMPORTED = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
  <nb-notebook id="imported" cells="total,kind,copied,common,local"></nb-notebook>`;

const FILES = {
  "vite.config.js": configWith(),
  "index.html": `${IMPORTED}
    <nb-notebook src="/report/sums.html"></nb-notebook>
    <script type="module" src="/main.js"></script>`,
  "main.js": `import "nb-embed";
    import sales from "./sales/index.js?notebook";
    function appsOwnName() { document.querySelector("#imported").module = sales; }
    appsOwnName();`,
  "sales/index.js": exported(CELLS, { files: { "a.csv": ["./files/a", "text/csv"] } }),
  "sales/files/a": "n\n1\n2",
  "public/report/sums.html": sourceFile('display(2 * (await FileAttachment("n.json").json()));'),
  "public/report/n.json": "21",
  "local/package.json": '{"name": "local", "version": "1.0.0"}',
  "local/index.js": "exports.n = 7;",
};

/** Starts a development server, and resolves with the address that it prints and a function for all that it has said. */
export function devServer({ path }, args, env) {
  const child = spawn(process.execPath, [...args, "--host", "127.0.0.1"], {
    cwd: path(),
    env: { ...process.env, ...env },
  });
  afterAll(() => child.kill());
  let said = "";
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk) => {
        said += stripVTControlCharacters(String(chunk));
        const [url] = /http:\/\/127\.0\.0\.1:\d+\/\S*(?=\s)/.exec(said) ?? [];
        if (url) resolve({ url, said: () => said });
      });
    child.on("close", () => reject(new Error(said)));
  });
}

const VITE = "node_modules/vite/bin/vite.js";
const POLICY = "script-src 'self' 'unsafe-eval' 'unsafe-inline'";

/** `isThorough` adds the other kinds of build, which take too long for every run. */
export function describeVite(version, isThorough = false) {
  describe(`the packed plugin in an app with Vite ${version}`, () => {
    const hasRolldown = version.startsWith("8");
    let app, env;
    before(async () => {
      const more = isThorough && { "puppeteer-core": "23.11.1", terser: "5.44.0" };
      app = await appWith({ devDependencies: { vite: version, ...more } }, FILES);
      const npm = await registry();
      const common =
        'require("fs"); exports.text = [process.env.NODE_ENV, typeof global, require("dual")].join(" ");';
      npm.publish("common", "1.0.0", { "index.js": common }, { dependencies: { dual: "1" } });
      npm.publish(
        "dual",
        "1.0.0",
        { "a.mjs": 'export default "imported";', "b.cjs": 'module.exports = "required";' },
        { exports: { import: "./a.mjs", require: "./b.cjs" } },
      );
      env = { ...app.env, ...npm.env, CHROME_PATH };
    });

    /** `config` and `options` are source text. */
    async function build(config = "", options = "") {
      app.write({ "vite.config.js": configWith(config, options) });
      const { stderr } = await execute(app.path(), process.execPath, [VITE, "build"], env);
      assert.doesNotMatch(stderr, /nb-embed: /);
    }

    async function assertShown(texts, base = "/app/", file = "index.html") {
      const page = await visitSite(app.path("dist"), { base, file, policy: POLICY });
      await page.waitForFunction(() => !document.querySelector("[data-nb-snapshot]"));
      assert.deepEqual([await page.texts(), page.problems], [texts, []]);
    }

    it("serves in development", async () => {
      assert.equal(existsSync(app.path("node_modules/rolldown")), hasRolldown);
      const { url, said } = await devServer(app, [VITE, "--port", "0"], env);
      // A notebook is bundled when it is first asked for, which on a busy machine outlasts a page's time to load.
      for (const file of ["", "main.js"]) {
        const [, key] = /(?:@nb-embed\/|nb-embed-use:)(\w+)/.exec(await (await fetch(url + file)).text());
        await fetch(`${url}@nb-embed/${key}/notebook.js`);
      }
      const page = await visit(url);
      assert.deepEqual([await page.texts(), page.problems], [TEXTS, []], said());
      assert.equal(await page.evaluate(() => globalThis.litIssuedWarnings), undefined);
    });

    it("builds the same, with only the d3 that is used, and no compiler", async () => {
      await build();
      await assertShown(TEXTS);
      assert.equal(/geoAlbersUsa|Unterminated template/.exec(app.textIn("dist"))?.[0], undefined);
      if (!hasRolldown) assert.ok(!app.textIn("dist").includes("appsOwnName"));
    });

    if (!isThorough) return;

    it("prerenders a build whose files are for another host, and minifies it with Terser", async () => {
      const cdn = "experimental: { renderBuiltUrl: (name) => `https://cdn.test/v1/${name}` }";
      await build(`${cdn}, build: { minify: "terser" }`, "prerender: true");
      assert.match(
        app.read("dist/index.html"),
        /data-nb-snapshot[^]*Point[^]*8outer[^]*src="https:\/\/cdn\.test\/v1\/assets\/notebook-/,
      );
      assert.match(app.textIn("dist/assets"), /https:\/\/cdn\.test\/v1\/assets\/a-\w+\.csv/);
    });

    it("builds a library that has its attachments in it", async () => {
      await build(
        'build: { lib: { entry: "main.js", name: "main", fileName: "main", formats: ["es", "iife"] } }',
      );
      assert.deepEqual(
        Object.keys(app.filesIn("dist")).filter((name) => !/^report|\.js$/.test(name)),
        [],
      );
      for (const script of ['type="module" src="main.js"', 'src="main.iife.js"']) {
        app.write({ "dist/index.html": `${IMPORTED}<script ${script}></script>` });
        await assertShown(TEXTS.slice(0, -1), "/any/where/");
      }
    });
  });
}
