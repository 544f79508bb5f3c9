// Libraries from a registry, which is the one that the project's own npm configuration names.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { before, describe, it } from "node:test";
import { exported, sourceFile } from "../../support/exports.js";
import { project, visitSite } from "../../support/project.js";
import { host, registry, umd } from "../../support/stand-ins.js";

let npm;

before(async () => {
  npm = await registry();
  for (const version of ["1.0.0", "1.2.0", "2.0.0"]) {
    const files = {
      "src/index.js": `export {base} from "base"; export const version = "${version}"; export const spare = () => "SPARE";`,
      "dist/kit.min.js": umd(
        `exports.version = "${version}"; exports.base = 1; exports.spare = () => "SPARE";`,
      ),
      "extra.js": umd('exports.extra = "extra";'),
      "data/n.json": "42",
      "style.css": "nb-cell { order: 3; background: url(img/a.svg) }",
      "img/a.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    };
    const scripts = Object.fromEntries(
      ["preinstall", "postinstall", "prepack", "prepare"].map((name) => [name, "touch $INIT_CWD/ran"]),
    );
    npm.publish("kit", version, files, {
      module: "src/index.js",
      unpkg: "dist/kit.min.js",
      sideEffects: false,
      scripts,
      dependencies: { base: "^1", "never-imported": "1" },
    });
  }
  npm.publish(
    "base",
    "1.1.0",
    { "index.js": "export const base = 1;" },
    { type: "module", exports: "./index.js" },
  );
  npm.publish(
    "plugin",
    "1.0.0",
    { "index.js": umd("exports.host = dependency;", ["kit"]) },
    { dependencies: { kit: "1" } },
  );
  npm.publish("common", "1.0.0", { "index.js": 'require("fs"); exports.n = process.env.NODE_ENV;' });
  npm.publish("global", "1.0.0", { "index.js": "window.planted = 7;" });
  npm.publish("katex", "0.11.1", {
    "dist/katex.min.js": umd("exports.render = (text, node) => node.append(`TeX ${text}`);"),
    "dist/katex.min.css": "",
  });
});

async function built(notebook, ...args) {
  const name = notebook.startsWith("<") ? "a.html" : "a.js";
  const app = project(
    { [name]: notebook, ".npmrc": `registry=${npm.origin}`, "package.json": "{}" },
    { npm_config_registry: undefined },
  );
  const { stderr } = await app.run("build", name, "out", ...args);
  const page = await visitSite(app.path("dist"));
  const value = await page.inNotebook((element) => element.value("out"));
  assert.ok(!existsSync(app.path("ran")));
  assert.ok(!app.textIn("dist").includes(app.path()));
  return { app, page, value, stderr, isWhole: app.textIn("dist").includes("SPARE") };
}

// With one lockfile and cache, only the first of several builds starts npm.
const kept = project();
const KEPT = ["--lock", kept.path("lock.json"), "--cache", kept.path("cache")];

describe("require", () => {
  for (const [use, expected, isWhole] of [
    ["kit.version + kit['base']", "1.2.01", false],
    ["{ const {version} = kit, same = kit; return version + same?.base; }", "1.2.01", false],
    ["kit['ver' + 'sion']", "1.2.0", true],
    ["((k) => k.version)(kit)", "1.2.0", true],
    ["(kit.mine = 1, kit.mine)", 1, true],
    ["typeof kit.absent", "undefined", true],
  ]) {
    it(`ships ${isWhole ? "all" : "the members"} of a library for ${use}`, async () => {
      const site = await built(exported(['kit(require) = require("kit@1")', `out(kit) = ${use}`]), ...KEPT);
      assert.deepEqual([site.value, site.isWhole, site.page.problems], [expected, isWhole, []]);
    });
  }

  it("takes every form, at the version asked for", async () => {
    const { origin } = await host({ "/far.js": umd("exports.far = true;") });
    const cell = `out(require, resolve, html) = {
      const [old, merged, plugin, byUrl, far] = await Promise.all([require("kit@1.0.0/dist/kit.min.js"), require("kit", "kit/extra"), require("plugin"), require("https://unpkg.com/kit@1"), require("${origin}/far.js")]);
      const aliased = await require.alias({kit: "kit@2"})("plugin");
      const link = document.head.appendChild(html\`<link rel=stylesheet href="\${resolve("kit@1/style.css")}">\`);
      await new Promise((loaded) => (link.onload = loaded));
      return [old.version, merged.version, merged.extra, plugin.host === byUrl, byUrl.version, aliased.host.version, far.far,
        await require("global").catch(() => window.planted), await (await fetch(await require.resolve("kit/data/n.json"))).json(),
        await (await fetch("https://cdn.jsdelivr.net/npm/kit@2/data/n.json")).json(), getComputedStyle(document.querySelector("nb-cell")).order];
    }`;
    const { value, page, stderr } = await built(exported([cell]));
    assert.deepEqual(
      [value, page.problems],
      [["1.0.0", "2.0.0", "extra", true, "1.2.0", "2.0.0", true, 7, 42, 42, "3"], []],
    );
    assert.doesNotMatch(stderr, /Warning/);
  });
});

describe("import", () => {
  it("takes the public CDNs' addresses, and CommonJS", async () => {
    const urls = [
      "https://cdn.jsdelivr.net/npm/kit@1.0.0/+esm",
      "https://esm.sh/kit@1?bundle",
      "https://cdn.skypack.dev/kit",
      "https://unpkg.com/kit@2?module",
    ];
    const cell = `out = [${urls.map((url) => `(await import("${url}")).version`)}, (await import("https://esm.run/common")).default.n, (await import("https://esm.run/common")).n]`;
    const { value, isWhole, app } = await built(exported([cell]));
    assert.deepEqual(
      [value, isWhole],
      [["1.0.0", "1.2.0", "2.0.0", "2.0.0", "production", "production"], false],
    );
    assert.ok(
      !app.read("nb-embed.lock.json").includes("127.0.0.1") && !("never-imported@1" in app.lock().libraries),
    );
  });

  for (const [use, isWhole] of [
    ["kit.base", false],
    ["Object.keys(kit).length - 2", true],
  ]) {
    it(`follows a source cell's imports to ${use}`, async () => {
      const site = await built(
        sourceFile(
          'import * as kit from "npm:kit";\nimport {version} from "npm:kit@1";',
          `const out = [version, ${use}];`,
        ),
        ...KEPT,
      );
      assert.deepEqual([site.value, site.isWhole], [["1.2.0", 1], isWhole]);
    });
  }
});

describe("a library that the registry lacks", () => {
  it("has a stand-in if it is the standard library's", async () => {
    const { value, stderr, app } = await built(exported(["out(tex) = tex`x`.data"]));
    assert.deepEqual([value, app.lock().libraries["@observablehq/katex@0.11.1"].package], ["TeX x", "katex"]);
    assert.match(stderr, /katex@0.11.1 stands in/);
  });

  it("can be replaced or left to the page, as the error says", async () => {
    const notebook = exported([
      'out(require) = require("gone@3").then((gone) => gone.version, () => "left")',
    ]);
    const { stderr } = await project({ "a.js": notebook }, npm.env).exits(3, "build", "a.js");
    assert.match(stderr, /cell "out" of a\.js: npm could not get gone@3 \(E404.*--library.*--external/);
    assert.equal((await built(notebook, "--library", "gone=kit@1")).value, "1.2.0");
    const left = await built(notebook, "--external", "gone");
    assert.deepEqual(
      [left.value, left.page.problems[0]],
      ["left", "asked for https://cdn.jsdelivr.net/npm/gone@3/package.json"],
    );
  });

  it("is never taken from a path, git or an option that a notebook names", async () => {
    for (const [specifier, code, message] of [
      ...["x@file:..", "x@github:a", "--global"].map((each) => [each, 3, /not a package on the registry/]),
      ["kit@2/../../../secret.js", 1, /leads out of the package/],
    ]) {
      const app = project({ "a.js": exported([`out(require) = require("${specifier}")`]) }, npm.env);
      assert.match((await app.exits(code, "build", "a.js")).stderr, message);
    }
  });
});

it("remembers what a package exports only while the lock keeps its dependencies", async () => {
  const esm = { type: "module", exports: "./index.js" };
  npm.publish("inner", "1.0.0", { "index.js": "export const a = 1;" }, esm);
  npm.publish(
    "outer",
    "1.0.0",
    { "index.js": 'export * from "inner"; export const spare = "SPARE";' },
    { ...esm, dependencies: { inner: "1" } },
  );
  const using = (member) => exported([`out = (await import("https://esm.run/outer@1")).${member}`]);
  const { app } = await built(using("a"));
  const [first, lock] = [app.filesIn("dist"), app.lock()];
  await app.run("build", "a.js", "out");
  assert.deepEqual([app.filesIn("dist"), app.lock()], [first, lock]);
  app.write(
    Object.fromEntries(
      Object.keys(app.filesIn(".cache/names")).map((name) => [`.cache/names/${name}`, "damaged"]),
    ),
  );
  await app.run("build", "a.js", "out");
  assert.deepEqual(app.filesIn("dist"), first);

  npm.publish("inner", "1.1.0", { "index.js": "export const b = 2;" }, esm);
  app.write({ "a.js": using("b") });
  await app.run("update");
  await app.run("build", "a.js", "out");
  assert.ok(!app.textIn("dist").includes("SPARE"));
  assert.deepEqual(await (await visitSite(app.path("dist"))).texts(), ["out = 2"]);
});
