// The package as its users get it: installed outside the checkout, from a tarball and from a git URL.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { rolldown } from "rolldown";
import { build } from "vite";
import { browser } from "../support/project.js";
import { serveStatic } from "../support/static-server.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "nb-embed-"));
const source = join(scratch, "source");
const TAGS = `<nb-notebook src="/bars/" cdn="/npm/" input-height="200"><nb-cell name="chart"></nb-cell></nb-notebook>`;

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  } catch ({ stdout, stderr, message }) {
    assert.fail(`${message}\n${stdout}\n${stderr}`);
  }
}

const tool = (name) => join(root, "node_modules/.bin", name);

/** What npm printed, by app. */
const printed = new Map();

function install(name, specifier) {
  const app = join(scratch, name);
  mkdirSync(app);
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module" }));
  const args = [
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-update-notifier",
    "--loglevel=warn",
    specifier,
  ];
  const { status, stderr } = spawnSync("npm", args, { cwd: app, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  printed.set(app, stderr);
  return app;
}

let tarball;

/** The number of bars and the height of the chart on a page in `folder`. */
async function chartIn(folder) {
  const routes = {
    "/npm/": join(root, "node_modules"),
    "/bars/": join(root, "test/fixtures/bars"),
    "/": folder,
  };
  const server = await serveStatic(routes);
  const page = await (await browser()).newPage();
  try {
    await page.goto(`${server.origin}/index.html`);
    const svg = await page.waitForSelector("nb-cell svg");
    return await svg.evaluate((node) => [node.querySelectorAll("rect").length, node.getAttribute("height")]);
  } finally {
    await page.close();
    server.close();
  }
}

function chartFromScriptTag(app) {
  writeFileSync(
    join(app, "index.html"),
    `<script type="module" src="node_modules/nb-embed/dist/nb-embed.js"></script>${TAGS}`,
  );
  return chartIn(app);
}

before(async () => {
  // A copy of the sources as they are now, with nothing built.
  const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files)
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  run(source, "git", "init");
  run(source, "git", "add", ".");
  run(
    source,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
    "commit",
    "-m",
    "Test",
  );
  symlinkSync(join(root, "node_modules"), join(source, "node_modules"), "junction");
  tarball = join(source, run(source, "npm", "pack", "--silent").trim().split("\n").at(-1));
});

after(async () => {
  rmSync(scratch, { recursive: true, force: true });
});

describe("the packed package", () => {
  let app;
  before(() => (app = install("packed", tarball)));

  it("installs without a warning, since it has no script for npm to run or refuse", () => {
    const { scripts } = JSON.parse(readFileSync(join(app, "node_modules/nb-embed/package.json"), "utf8"));
    const onInstall = Object.keys(scripts).filter((name) => /^(?:(?:pre|post)?install|prepare)$/.test(name));
    assert.deepEqual([printed.get(app), onInstall], ["", []]);
  });

  it("is clean for publint and attw", () => {
    assert.match(run(scratch, tool("publint"), "run", "--strict", tarball), /All good/);
    run(root, tool("attw"), tarball);
  });

  it("draws a chart from a script tag", async () => {
    assert.deepEqual(await chartFromScriptTag(app), [26, "200"]);
  });

  it("draws a chart in a bundled app, without warnings", async () => {
    writeFileSync(join(app, "index.html"), `<script type="module">import "nb-embed";</script>${TAGS}`);
    const warnings = [];
    const warn = (message) => warnings.push(message);
    await build({
      root: app,
      configFile: false,
      logLevel: "warn",
      customLogger: { info() {}, warn, warnOnce: warn, error: warn },
    });
    assert.deepEqual([await chartIn(join(app, "dist")), warnings], [[26, "200"], []]);
  });

  it("can be imported in Node, where a notebook runs and lets the process end", () => {
    const script = `
      for (const entry of ["nb-embed", "nb-embed/elements", "./node_modules/nb-embed/dist/nb-embed.js"]) {
        console.log(typeof (await import(entry)).NbNotebook);
      }
      const { openNotebook } = await import("nb-embed/core");
      const define = (runtime) => runtime.module().define("half", ["width", "now"], (width) => width / 2);
      console.log(await (await openNotebook(define)).value("half"));`;
    assert.equal(
      run(app, process.execPath, "--input-type=module", "-e", script),
      "function\n".repeat(3) + "320\n",
    );
  });

  it("installs no framework", () => {
    assert.deepEqual(
      ["react", "vue"].filter((name) => existsSync(join(app, "node_modules", name))),
      [],
    );
  });

  for (const [major, suffix] of [
    [18, "-18"],
    [19, ""],
  ]) {
    describe(`with React ${major}, Vue and Svelte`, () => {
      let folder;
      before(() => {
        folder = join(scratch, `react-${major}`);
        cpSync(app, folder, { recursive: true });
        cpSync(join(root, "test/package/types"), folder, { recursive: true });
        cpSync(join(root, "test/package/on-server.js"), join(folder, "on-server.js"));
        const installed = (name) => join(root, "node_modules", name);
        // React is copied, since its parts must find each other here and not in the checkout.
        const copies = {
          react: `react${suffix}`,
          "react-dom": `react-dom${suffix}`,
          "@types/react": suffix ? "types-react-18" : "@types/react",
        };
        for (const [name, from] of Object.entries(copies))
          cpSync(installed(from), join(folder, "node_modules", name), { recursive: true });
        mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
        for (const name of ["vue", "svelte", "csstype", "@types/prop-types"])
          symlinkSync(installed(name), join(folder, "node_modules", name), "junction");
      });

      it("has types that accept right use and refuse wrong use", () => {
        const compilerOptions = {
          strict: true,
          noEmit: true,
          skipDefaultLibCheck: true,
          module: "nodenext",
          target: "es2022",
          jsx: "react-jsx",
          types: [],
        };
        const config = {
          compilerOptions,
          vueCompilerOptions: { strictTemplates: true },
          include: ["*.ts", "*.tsx", "*.vue"],
        };
        writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
        run(folder, tool("vue-tsc"));
      });

      it("renders on a server, with the inputs that JSON can hold and no warning", () => {
        const { stdout, stderr } = spawnSync(process.execPath, ["on-server.js"], {
          cwd: folder,
          encoding: "utf8",
        });
        const inputs = JSON.stringify({ text: '"><b>', rows: [1] })
          .replaceAll('"', "&quot;")
          .replaceAll(">", "&gt;")
          .replace("<", "&lt;");
        const markup = `<nb-notebook defer-hydration src="/sales/" cells inputs="${inputs}"><nb-cell defer-hydration name="chart">Loading</nb-cell>pending</nb-notebook>\n`;
        assert.deepEqual([stdout.replace(/=""|<!--.*?-->/g, ""), stderr], [markup + markup, ""]);
      });
    });
  }

  for (const framework of ["react", "vue"]) {
    it(`adds at most 2 KB gzipped for ${framework}`, async () => {
      const gzipped = async (...entries) => {
        const input = join(app, "size.js");
        writeFileSync(input, entries.map((entry) => `export * from "${entry}";`).join(""));
        const { output } = await (
          await rolldown({
            input,
            external: [framework],
            logLevel: "silent",
            preserveEntrySignatures: "allow-extension",
          })
        ).generate({ minify: true, comments: false });
        return gzipSync(output[0].code).length;
      };
      const added = (await gzipped("nb-embed", `nb-embed/${framework}`)) - (await gzipped("nb-embed"));

      assert.ok(added > 500 && added <= 2000, `${added} bytes`);
    });
  }

  it("marks the React entry for the client", () => {
    assert.match(
      readFileSync(join(app, "node_modules/nb-embed/dist/esm/wrappers/react/index.js"), "utf8"),
      /^"use client";/,
    );
  });

  it("describes its elements and credits what it bundles", () => {
    const read = (file) => readFileSync(join(app, "node_modules/nb-embed", file), "utf8");
    const { modules } = JSON.parse(read(JSON.parse(read("package.json")).customElements));
    const tags = modules.flatMap(({ declarations }) => declarations.flatMap(({ tagName }) => tagName ?? []));
    assert.deepEqual(tags.sort(), ["nb-cell", "nb-check", "nb-graph", "nb-input", "nb-notebook"]);
    assert.deepEqual(
      JSON.parse(read("dist/html.custom-data.json")).tags.map(({ name }) => name),
      tags,
    );
    assert.equal(JSON.parse(read("dist/web-types.json")).contributions.html.elements.length, tags.length);
    assert.match(read("dist/THIRD-PARTY-LICENSES.txt"), /@observablehq\/stdlib 5/);
  });
});

// npm installs every development dependency again to build it, so `.ci/run` asks for this and `npm test` does not.
describe("the package from a git URL", { skip: !process.env.GIT_INSTALL && "set GIT_INSTALL" }, () => {
  it("builds itself, and draws a chart", async () => {
    assert.deepEqual(await chartFromScriptTag(install("cloned", `git+${pathToFileURL(source)}`)), [
      26,
      "200",
    ]);
  });
});
