// SvelteKit, prerendered and in development.

import assert from "node:assert/strict";
import { before, it } from "node:test";
import { PLUGIN, assertDrawn, notebooksIn } from "../support/framework-app.js";
import { appWith } from "../support/packed.js";
import { visit, visitSite } from "../support/project.js";
import { devServer } from "../support/vite-app.js";

const devDependencies = {
  "@sveltejs/adapter-static": "3.0.11",
  "@sveltejs/kit": "2.70.4",
  "@sveltejs/vite-plugin-svelte": "6.2.4",
  svelte: "5.61.1",
  vite: "7.3.8",
};

const FILES = {
  ...notebooksIn("src/lib", "static"),
  "svelte.config.js":
    'import adapter from "@sveltejs/adapter-static"; export default { kit: { adapter: adapter() } };',
  "vite.config.js": `import { sveltekit } from "@sveltejs/kit/vite";
    import notebooks from "nb-embed/vite";
    export default { plugins: [sveltekit(), ${PLUGIN}] };`,
  "src/app.html":
    '<!doctype html><html><head><link rel="icon" href="data:,">%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
  "src/routes/+layout.js": "export const prerender = true;",
  "src/routes/+page.svelte": `<script>
      import "nb-embed";
      import sales from "$lib/sales/index.js?notebook&cells=chart";
      let scale = $state(20);
    </script>
    <nb-notebook module={sales} inputs={{ scale }}><nb-cell name="chart">Loading…</nb-cell></nb-notebook>
    <nb-notebook src="/nb/"></nb-notebook>
    <nb-notebook src="/report.html" vite-ignore></nb-notebook>`,
};

let app;

before(async () => void (app = await appWith({ devDependencies }, FILES)));

it("SvelteKit prerenders a page with a folder as src, and it draws", async () => {
  const { stderr } = await app.npx("vite", "build");
  assert.match(stderr, /src="\/nb\/"> in src\/routes\/\+page\.svelte is not built/);
  assert.doesNotMatch(stderr, /report\.html|transformIndexHtml/);
  await assertDrawn(
    await visitSite(app.path("build"), {
      base: "/",
      policy: "script-src 'self' 'unsafe-inline' 'unsafe-eval'",
    }),
  );
});

it("SvelteKit's development server draws the same", async () => {
  const { url, said } = await devServer(app, ["node_modules/vite/bin/vite.js", "--port", "0"], app.env);
  await assertDrawn(await visit(url, { settle: false }));
  assert.doesNotMatch(said(), /Lit is in dev mode|transformIndexHtml/);
});
