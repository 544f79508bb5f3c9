// Astro, built and in development.

import assert from "node:assert/strict";
import { before, it } from "node:test";
import { PLUGIN, assertDrawn, notebooksIn } from "../support/framework-app.js";
import { appWith } from "../support/packed.js";
import { visit, visitSite } from "../support/project.js";
import { devServer } from "../support/vite-app.js";

const FILES = {
  ...notebooksIn("src", "public"),
  "astro.config.mjs": `import notebooks from "nb-embed/vite";
    export default { devToolbar: { enabled: false }, vite: { plugins: [${PLUGIN}] } };`,
  "src/pages/index.astro": `<html><head><link rel="icon" href="data:," /></head><body>
    <nb-notebook id="sales" input-scale="20"><nb-cell name="chart">Loading…</nb-cell></nb-notebook>
    <nb-notebook src="/nb/" vite-ignore></nb-notebook>
    <nb-notebook src="/report.html"></nb-notebook>
    <script>
      import "nb-embed";
      import sales from "../sales/index.js?notebook&cells=chart";
      document.querySelector("#sales").module = sales;
    </script></body></html>`,
  "src/pages/post.md": '# Post\n\n<nb-notebook src="/nb/index.js"></nb-notebook>\n',
};

let app;

before(async () => void (app = await appWith({ dependencies: { astro: "5.18.2" } }, FILES)));

it("Astro builds an import, keeps the compiler, and hears of the literal elements", async () => {
  const { stdout, stderr } = await app.npx("env", "ASTRO_TELEMETRY_DISABLED=1", "astro", "build");
  const told = Array.from((stdout + stderr).matchAll(/src="(.*?)"> in (\S+) is not built/g), (match) =>
    match.slice(1).join(" "),
  );
  assert.deepEqual(told.sort(), ["/nb/index.js src/pages/post.md", "/report.html src/pages/index.astro"]);
  await assertDrawn(
    await visitSite(app.path("dist"), { base: "/", policy: "script-src 'self' 'unsafe-eval'" }),
  );
});

it("Astro's development server draws the same", async () => {
  const env = { ...app.env, ASTRO_TELEMETRY_DISABLED: "1", ASTRO_DISABLE_UPDATE_CHECK: "true" };
  const { url } = await devServer(app, ["node_modules/astro/astro.js", "dev"], env);
  await assertDrawn(await visit(url, { settle: false }));
});
