import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import { exported } from "../support/exports.js";
import { installed, project, repository } from "../support/project.js";

const stub = (name, version) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version }),
  [`node_modules/${name}/index.js`]: "",
});

/** A project that has the package, and of its peers only what `files` puts there. */
function bare(files) {
  const app = project({ "a.js": exported(["a = 1"]), ...files });
  for (const name of ["dist/esm", "package.json"])
    cpSync(repository(name), app.path(`node_modules/nb-embed/${name}`), { recursive: true });
  for (const name of ["@lit", "@observablehq"])
    symlinkSync(installed(name), app.path(`node_modules/${name}`));
  function exits(code, ...args) {
    const { status, stderr } = spawnSync(
      process.execPath,
      ["node_modules/nb-embed/dist/esm/cli/index.js", ...args],
      {
        cwd: app.path(),
        env: { ...app.env, NB_EMBED_API: "http://127.0.0.1:9", CHROME_PATH: process.execPath },
        encoding: "utf8",
      },
    );
    assert.equal(status, code, stderr);
    return stderr;
  }
  return { ...app, exits };
}

describe("the optional peers", () => {
  it("take any version, so that none fails an install", () => {
    const { peerDependencies, peerDependenciesMeta } = JSON.parse(readFileSync(repository("package.json")));
    for (const [name, range] of Object.entries(peerDependencies))
      assert.deepEqual([name, range, peerDependenciesMeta[name]], [name, "*", { optional: true }]);
  });

  it("are asked for in one line before any download, whatever the app's Vite", () => {
    const { exits } = bare(stub("vite", "7.1.0"));
    exits(0, "cells", "a.js");
    assert.equal(
      exits(2, "build", "@u/far"),
      "Error: This needs rolldown. Install it:\n\n  npm install --save-dev rolldown@1\n\n",
    );
    assert.match(
      exits(2, "render", "@u/far", "a", "--out", "a.png"),
      /\n {2}npm install --save-dev rolldown@1 puppeteer-core@24\n/,
    );
  });

  it("are named with their versions if too old, in a line for the project's package manager", () => {
    const { exits } = bare({
      ...stub("rolldown", "1.0.0-beta.53"),
      ...stub("puppeteer-core", "21.11.0"),
      "pnpm-lock.yaml": "",
    });
    const told = exits(2, "render", "a.js", "a", "--out", "a.png");
    assert.match(
      told,
      /\(1\.0\.0-beta\.53 is installed\) and puppeteer-core 22\.0\.0 or later \(21\.11\.0 is installed\)/,
    );
    assert.match(told, /\n {2}pnpm add --save-dev rolldown@1 puppeteer-core@24\n/);
  });

  it("include the bundler inside Vite 8, past an older one", () => {
    const { exits, path, read } = bare({ ...stub("vite", "8.4.4"), ...stub("rolldown", "0.15.1") });
    mkdirSync(path("node_modules/vite/node_modules"));
    symlinkSync(installed("rolldown"), path("node_modules/vite/node_modules/rolldown"));
    exits(0, "build", "a.js");
    assert.match(read("dist/index.html"), /<nb-cell name="a"/);
  });
});
