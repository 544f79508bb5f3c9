// The manual's code, as it is written there, in an app that has the packed package and the real tools.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { before, describe, it } from "node:test";
import { PAGES, fencesIn } from "../../../demo/plugins/manual.js";
import { markupOf } from "../../../dist/esm/snippet/markup.js";
import { appWith } from "../../support/packed.js";
import { repository, visitSite } from "../../support/project.js";
import { CHROME_PATH } from "../../support/rendering.js";
import { CELLS, COMPONENTS, SCRIPTS, STYLES, assertFollows, chartOf } from "./examples.js";

const dependencies = {
  "@angular/common": "20.3.36",
  "@angular/compiler": "20.3.36",
  "@angular/core": "20.3.36",
  "@angular/platform-browser": "20.3.36",
  "@babel/preset-env": "7.29.20",
  "@observablehq/plot": "0.6.16",
  "@sveltejs/adapter-static": "3.0.11",
  "@sveltejs/kit": "2.70.4",
  "@sveltejs/vite-plugin-svelte": "6.2.4",
  "@vitejs/plugin-vue": "6.1.2",
  astro: "5.18.2",
  d3: "7.9.0",
  jest: "30.5.2",
  "jest-environment-jsdom": "30.5.2",
  lit: "3.3.3",
  "puppeteer-core": "24.43.1",
  react: "19.3.1",
  "react-dom": "19.3.1",
  rolldown: "1.5.1",
  rxjs: "7.8.2",
  svelte: "5.61.1",
  vite: "7.3.8",
  vue: "3.5.48",
};

const untested = new Set(
  Object.keys(PAGES).flatMap((page) =>
    fencesIn(page)
      .filter(({ info }) => !/^(?:html|sh|text|csv)$/.test(info))
      .map(({ content }) => `${page}\n${content}`),
  ),
);

/** The one block of code on a page that has `mark` in it. */
function example(page, mark) {
  const found = [...untested].filter((each) => each.startsWith(`${page}\n`) && each.includes(mark));
  assert.equal(found.length, 1, `${PAGES[page]} should have one example with ${mark}`);
  untested.delete(found[0]);
  return found[0].slice(page.length + 1);
}

const titleOf = ([page, mark]) => `${PAGES[page]}, with ${mark}`;

const files = {};
const pages = [];

/** Adds a page to the Vite app, and returns its path. */
function addPage(markup, script, folder = "") {
  const name = `page-${pages.length}`;
  pages.push(`${name}.html`);
  files[`${folder}/${name}.jsx`] = script;
  files[`${name}.html`] = `<!doctype html><link rel="icon" href="data:,">${markup}
    <script type="module" src="./${folder}/${name}.jsx"></script>`;
  return `${name}.html`;
}

let app;
const open = (folder, file, cdn) =>
  visitSite(app.path(folder), { base: "/", file, cdn, policy: "", settle: false });

before(async () => {
  app = await appWith({ dependencies });
  for (const folder of ["", "public", "kit/src/lib", "astro/src"])
    cpSync(repository("examples"), app.path(folder), { recursive: true });
  await app.npx("nb-embed", "build", "./sales", "--module", "--out-dir", "built/sales");
  app.write({
    ...files,
    "tsconfig.json": '{"compilerOptions": {"experimentalDecorators": true, "jsx": "react-jsx"}}',
    "pages.config.mjs": `import { svelte } from "@sveltejs/vite-plugin-svelte";
      import vue from "@vitejs/plugin-vue";
      import config from "./vite.config.mjs";
      export default {
        plugins: [...config.plugins, svelte(), vue()],
        esbuild: { jsx: "automatic" },
        build: { minify: false, rollupOptions: { input: ${JSON.stringify(pages)} } },
      };`,
  });
  await app.npx("vite", "build", "--config", "pages.config.mjs");
});

files["vite.config.mjs"] = example("vite", "vite.config.mjs");

describe("a script or a style", () => {
  function itGives({ at, markup, before = "", folder, gives: [expression, expected], isOffline }, code) {
    const script = `import "nb-embed";\n${before}\n${code}\nwindow.given = ${expression};`;
    const file = addPage(markup, script, folder);
    it(titleOf(at), async () => {
      const page = await open("dist", file, !isOffline);
      await Promise.race([
        page.waitForFunction(() => "given" in window),
        new Promise((resolve) => page.once("pageerror", resolve)),
      ]).catch(() => {});
      assert.deepEqual([page.problems, await page.evaluate(() => window.given)], [[], expected]);
    });
  }

  const cells = example(...CELLS.at)
    .trim()
    .split("\n\n");
  itGives(
    CELLS,
    `for (const text of ${JSON.stringify(cells)}) await notebook.defineSource(text, { type: "ojs" });`,
  );
  for (const script of SCRIPTS) itGives(script, example(...script.at));
  for (const style of STYLES)
    itGives({ ...style, markup: `<style>${example(...style.at)}</style>${style.markup}` }, "");
});

describe("a component", () => {
  function itFollows(title, component, code) {
    const folder = `component-${pages.length}`;
    files[`${folder}/${component.name}`] = code;
    const file = addPage('<div id="root"></div>', component.main, folder);
    it(title, async () => assertFollows(await open("dist", file, true), component));
  }

  for (const component of COMPONENTS) itFollows(titleOf(component.at), component, example(...component.at));

  const picked = {
    notebook: { src: "/sales/", "input-year": "2022", "input-region": "south", "scope-styles": true },
    cells: ["viewof year", 3],
    cellAttributes: [{}, { actions: true }],
    preloads: [{ kind: "fetch", href: "/sales/files/sales.csv" }],
  };
  const [{ main: react }, , , { main: vue }] = COMPONENTS;
  for (const [form, name, main] of [
    ["react", "example.jsx", react.replace("example.Sales", "example.default")],
    ["vue", "example.vue", vue],
  ])
    itFollows(
      `what pick and snippet write for ${form}`,
      { name, main, first: ["south", 2022] },
      markupOf(picked, form),
    );
});

describe("a whole project", () => {
  files["astro/astro.config.mjs"] = example("vite", "astro.config.mjs");
  files["astro/src/pages/index.astro"] = example("vite", '<nb-notebook id="sales">');
  it("Astro", async () => {
    await app.npx("env", "-C", "astro", "ASTRO_TELEMETRY_DISABLED=1", "astro", "build");
    await chartOf(await open("astro/dist"), "north", 2024);
  });

  Object.assign(files, {
    "kit/package.json": '{"type": "module"}',
    "kit/svelte.config.js":
      'import adapter from "@sveltejs/adapter-static"; export default { kit: { adapter: adapter() } };',
    "kit/vite.config.js": `import { sveltekit } from "@sveltejs/kit/vite";
      import notebooks from "nb-embed/vite";
      export default { plugins: [sveltekit(), notebooks()] };`,
    "kit/src/app.html": "<!doctype html>%sveltekit.head%<div>%sveltekit.body%</div>",
    "kit/src/routes/+layout.js": "export const prerender = true;",
    "kit/src/routes/+page.svelte": example("vite", "$lib/sales"),
  });
  it("SvelteKit", async () => {
    await app.npx("env", "-C", "kit", "vite", "build");
    await chartOf(await open("kit/build"), "north", 2020);
  });

  // Beside the module, and out of the app's `"type": "module"`.
  files["built/package.json"] = "{}";
  files["built/sales.test.js"] = example("bundlers", "toHaveLength");
  for (const [, name, code] of example("bundlers", "jest.config.cjs").matchAll(
    /^\/\/ (\S+\.cjs).*\n([^]*?)(?:\n\n|$(?!\n.))/gm,
  ))
    files[`built/${name}`] = code;
  it("Jest", async () => {
    const { stderr } = await app.npx("env", "-C", "built", "jest", "--testTimeout=60000");
    assert.match(stderr, /Tests: +1 passed, 1 total/);
  });
});

describe("a program for Node", () => {
  files["render.js"] = example("rendering", "nb-embed/prerender");
  it("renders", async () => {
    await app.npx("env", `CHROME_PATH=${CHROME_PATH}`, "node", "render.js");
    assert.match(app.read("chart.svg"), /Sales by month in the north, 2024/);
  });

  files["compile.js"] = `${example("source", "compileNotebook")}\nconsole.log(notebook.cells.length);`;
  it("compiles", async () => assert.equal((await app.npx("node", "compile.js")).stdout, "3\n"));
});

// It is what a command writes, and test/eject compares the two.
example("eject", "createChart");

it("leaves no code in the manual untested", () => assert.deepEqual([...untested], []));
