import assert from "node:assert/strict";
import { it } from "node:test";
import { build, createServer } from "vite";
import { MAIN, assertDrawn, buildModules, pageWith } from "../support/module-app.js";
import { appWith } from "../support/packed.js";
import { afterAll, visit, visitSite } from "../support/project.js";

it("Vite serves and builds the modules with no plugin and no warning", async () => {
  const app = await appWith(
    {},
    { "main.js": MAIN, "index.html": pageWith('<script type="module" src="main.js"></script>') },
  );
  await buildModules(app, ".");
  const config = {
    root: app.path(),
    configFile: false,
    logLevel: "warn",
    optimizeDeps: { entries: "index.html" },
  };
  await build({ ...config, base: "./" });
  await assertDrawn(await visitSite(app.path("dist")));

  const server = await (await createServer({ ...config, server: { host: "127.0.0.1", port: 0 } })).listen();
  afterAll(() => server.close());
  const page = await visit(server.resolvedUrls.local[0], {
    before: () => void (console.warn = console.error),
  });
  await assertDrawn(page);
  assert.equal(await page.evaluate(() => globalThis.litIssuedWarnings), undefined);
});
