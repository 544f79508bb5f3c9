// Packages by way of npm: as a CDN would choose them, from projects as people have them.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { before, describe, it } from "node:test";
import { promisify } from "node:util";
import { newestWith, serves } from "../../../dist/esm/store/npm/older-version.js";
import { exported } from "../../support/exports.js";
import { COMMAND, project, visitSite } from "../../support/project.js";
import { registry } from "../../support/stand-ins.js";

let npm;
before(async () => {
  npm = await registry();
  const publish = (name, version, files, manifest) =>
    npm.publish(
      name,
      version,
      { "index.js": `export default "${version}";`, ...files },
      { type: "module", ...manifest },
    );
  publish("picky", "1.1.0", {}, { engines: { node: ">=999" }, deprecated: "Use another." });
  publish("picky", "1.2.0-beta.1");
  publish("picky", "2.0.0");
  publish("picky", "1.0.0");
  publish(
    "outer",
    "1.0.0",
    { "index.js": 'export { default } from "picky";' },
    { dependencies: { picky: "^1.0.0" } },
  );
  publish("docs", "1.0.0", { "old.txt": "first" });
  publish("docs", "1.1.0", { "old.txt": "second" });
  publish("docs", "1.2.0", { "README.md": "read", "a.js.map": "map", "a.d.ts": "types" });
});

const importing = (name) => exported([`out = (await import("https://esm.sh/${name}")).default`]);
const shown = async (app) => {
  const page = await visitSite(app.path("dist"));
  return [...(await page.texts()), ...page.problems];
};
const versionsIn = ({ libraries }) =>
  Object.entries(libraries).map(([key, { version }]) => `${key} ${version}`);

describe("a package", () => {
  it("is the highest in a range, whatever its tag, engines or deprecation, and else the one tagged latest", async () => {
    const app = project({ "a.js": importing("picky@1"), "b.js": importing("picky") }, npm.env);
    for (const name of ["a.js", "b.js"]) await app.run("build", name);
    assert.deepEqual(versionsIn(app.lock()), ["picky@1 1.1.0", "picky@latest 1.0.0"]);
  });

  it("gives any of its files, and one that it has lost from the last version that had it", async () => {
    const cells = ["README.md", "a.js.map", "a.d.ts", "old.txt"].map(
      (path, i) => `f${i} = (await fetch("https://cdn.jsdelivr.net/npm/docs@1/${path}")).text()`,
    );
    const app = project({ "a.js": exported(cells) }, npm.env);
    await app.run("build", "a.js");
    assert.deepEqual(versionsIn(app.lock()), ["docs@1 1.2.0", "docs@1/old.txt 1.1.0"]);
    const requests = npm.log.length;
    await app.run("build", "a.js", "--frozen");
    assert.deepEqual(await shown(app), ['f0 = "read"', 'f1 = "map"', 'f2 = "types"', 'f3 = "second"']);
    assert.equal(npm.log.length, requests);
    assert.equal((await app.run("unlock", "docs")).stdout, "unlocked docs@1\nunlocked docs@1/old.txt\n");
  });

  it("is looked for among many versions in few tries", async () => {
    const versions = Array.from(
      { length: 300 },
      (_, i) => `${Math.floor(i / 100) + 1}.${i % 100}.0`,
    ).reverse();
    for (const [last, most] of [
      ["3.98.0", 4],
      ["2.37.0", 14],
      ["1.99.0", 14],
      [undefined, 6],
    ]) {
      let tries = 0;
      const has = async (each) => (
        tries++,
        Boolean(last) && versions.indexOf(each) >= versions.indexOf(last)
      );
      assert.equal(await newestWith(versions, has), last);
      assert.ok(tries <= most, `${tries} tries for ${last}`);
    }
  });

  it("has a path that it exports, or that a CDN would make", () => {
    const exports = { "./sub": { import: "./lib/b.js" }, "./parts/*": "./lib/*.js" };
    const paths = ["lib/b.min.js", "lib/b", "lib", "sub", "parts/b", "parts/c", "b.js"];
    assert.deepEqual(
      paths.filter((path) => !serves(["lib/b.js"], exports, path)),
      ["parts/c", "b.js"],
    );
  });
});

describe("npm", () => {
  const files = {
    "a.js": exported(
      ["outer@1", "picky@2", "gone@1"].map(
        (name, i) => `c${i} = (await import("https://esm.sh/${name}")).default`,
      ),
    ),
  };
  /** Checks the build, and gives how often npm was started. */
  async function build(app) {
    const { stderr } = await app.run("build", "a.js", "--keep-going");
    assert.deepEqual(versionsIn(app.lock()), ["outer@1 1.0.0", "picky@2 2.0.0", "picky@^1.0.0 1.1.0"]);
    assert.match(stderr, /npm could not get gone@1 \(E404: /);
    return readdirSync(app.path(".npm/_logs")).length;
  }

  it("is kept running for packages that are asked for together, though one of them is missing", async () => {
    const starts = await build(project(files, npm.env));
    // On a busy machine it may end while idle, before what `outer` imports is known.
    assert.ok(starts <= 2, `${starts} starts`);
  });

  it("gives the same when it cannot be kept running", async () => {
    const tools = project({ npm: `#!/bin/sh\nPATH='${process.env.PATH}' exec npm "$@" < /dev/null\n` });
    chmodSync(tools.path("npm"), 0o755);
    const starts = await build(
      project(files, { ...npm.env, PATH: tools.path() + delimiter + process.env.PATH }),
    );
    assert.equal(starts, 5);
  });
});

describe("a project", () => {
  const devEngines = { packageManager: { name: "pnpm", onFail: "error" } };
  const monorepos = {
    "npm's monorepo": () => ({
      "package.json": JSON.stringify({ workspaces: ["apps/*"], devEngines }),
      ".npmrc": `registry=${npm.origin}`,
      "apps/a/.npmrc": "save-exact=true",
    }),
    "pnpm's monorepo": () => ({
      "pnpm-workspace.yaml": "packages: [apps/*]",
      ".npmrc": `registry=${npm.origin}`,
    }),
    "a monorepo, with a registry of its own,": () => ({
      "package.json": JSON.stringify({ workspaces: ["apps/*"] }),
      ".npmrc": `registry=${npm.origin}/empty/`,
      "apps/a/.npmrc": `; ours\r\nregistry = "${npm.origin}"\r\n`,
    }),
  };
  for (const [kind, files] of Object.entries(monorepos)) {
    it(`in ${kind} has its settings, whatever devEngines says`, async () => {
      const own = {
        "apps/a/package.json": JSON.stringify({ name: "a", devEngines }),
        "apps/a/a.js": importing("picky@2"),
      };
      const app = project({ ...files(), ...own }, { npm_config_registry: undefined });
      // Should the settings be missed, npm still asks only the stand-in.
      app.write({ ".user-npmrc": `registry=${npm.origin}/empty/` });
      const options = { cwd: app.path("apps/a"), env: app.env };
      const { stdout } = await promisify(execFile)(process.execPath, [COMMAND, "deps", "a.js"], options);
      assert.match(stdout, /picky@2 +2\.0\.0/);
    });
  }

  it("builds with its cache and itself behind symbolic links", async () => {
    const app = project({ "a.js": importing("outer@1") }, npm.env);
    const links = project();
    mkdirSync(links.path("elsewhere"));
    symlinkSync(links.path("elsewhere"), app.path(".cache"), "junction");
    symlinkSync(app.path(), links.path("app"), "junction");
    await app.run("build", links.path("app/a.js"));
    assert.deepEqual([await shown(app), Object.keys(app.lock().notebooks)], [['out = "1.1.0"'], ["./a.js"]]);
    await app.run("build", "a.js", "--frozen", "--lock", links.path("app/nb-embed.lock.json"));
  });
});
