import assert from "node:assert/strict";
import { existsSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import { exported } from "../../support/exports.js";
import { project, visitSite } from "../../support/project.js";

const KIT = "node_modules/.pnpm/kit/node_modules";
const BUILD = ["build", "a.js", "--library", "kit=./node_modules/kit"];

/** As pnpm installs it: behind a link, with its dependency beside its real folder. */
function withKit(code) {
  const app = project({
    "a.js": exported(['out = (await import("npm:kit")).default']),
    [`${KIT}/kit/package.json`]: '{"name": "kit", "version": "1.0.0", "type": "module"}',
    [`${KIT}/kit/index.js`]: code,
    [`${KIT}/part/index.js`]: "export default 7;",
  });
  symlinkSync(app.path(`${KIT}/kit`), app.path("node_modules/kit"), "junction");
  return app;
}

describe("a library behind a symbolic link", () => {
  it("finds its dependencies", async () => {
    const app = withKit('export { default } from "part";');
    assert.equal((await app.run(...BUILD)).stderr, "");
    assert.deepEqual(await (await visitSite(app.path("dist"))).texts(), ["out = 7"]);
  });

  it("fails the build if it cannot load without one that is missing", async () => {
    const app = withKit('export { default } from "absent";');
    assert.match(
      (await app.exits(1, ...BUILD)).stderr,
      /kit\/index\.js imports "absent", which is not installed/,
    );
    assert.ok(!existsSync(app.path("dist")));
  });

  it("gets a warning if it may", async () => {
    const app = withKit('export default () => import("absent");');
    assert.match((await app.run(...BUILD)).stderr, /Warning: .* imports "absent".*The page will fail if/);
  });
});
