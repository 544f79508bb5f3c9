// React is CommonJS and comes in two versions, so each framework is bundled with its wrapper for the browser tests.
// So are the packages behind source notebooks, which are CommonJS in part, or hundreds of files.

import { ID as FRAME_CODE, frameModules } from "../../scripts/frame-code.js";
import { bundleOf } from "../../scripts/vendor-modules.js";

export const PREBUNDLED = [
  "@observablehq/notebook-kit",
  "@observablehq/notebook-kit/dist/src/runtime/stdlib/md.js",
  "sucrase",
  "markdown-it",
  "markdown-it-anchor",
  "@sindresorhus/slugify",
  "chardet",
];

const react = `export * as wrapper from "./src/wrappers/react/index.ts";
  export { default as React } from "react";
  export { createPortal, flushSync } from "react-dom";
  export { createRoot, hydrateRoot } from "react-dom/client";
  export { renderToString } from "react-dom/server";`;

const vue = `export * as wrapper from "./src/wrappers/vue/index.ts";
  export * as Vue from "vue";
  export { renderToString } from "vue/server-renderer";`;

const BUNDLES = {
  "/bundles/react-18.js": { code: react, alias: { react: "react-18", "react-dom": "react-dom-18" } },
  "/bundles/react-19.js": { code: react },
  // The build with the template compiler.
  "/bundles/vue.js": { code: vue, alias: { vue$: "vue/dist/vue.esm-bundler.js" } },
  ...Object.fromEntries(PREBUNDLED.map((name) => [`/bundles/${name}`, { code: `export * from "${name}";` }])),
  ...Object.fromEntries(
    ["markdown-it", "markdown-it-anchor", "@sindresorhus/slugify"].map((name) => [
      `/bundles/${name}`,
      { code: `export { default } from "${name}";` },
    ]),
  ),
  // Its exports cannot be listed without running it.
  "/bundles/chardet": { code: 'export { analyse } from "chardet";' },
};

function bundle({ code, alias }) {
  const flags = {
    __VUE_OPTIONS_API__: "true",
    __VUE_PROD_DEVTOOLS__: "false",
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false",
  };
  return bundleOf(code, {
    alias,
    plugins: [
      {
        name: "frame",
        resolveId: (id) => (id === FRAME_CODE ? { id: `/bundles/${id}`, external: true } : null),
      },
    ],
    // The elements are the page's own copy.
    external: (id, importer) => id === "../index.js" && /src.(?:react|vue)/.test(importer),
    makeAbsoluteExternalsRelative: false,
    transform: { define: { "process.env.NODE_ENV": '"development"', ...flags } },
    output: { paths: { "../index.js": "/src/index.ts" } },
  });
}

const built = new Map();
let frames;

async function frameModule(path) {
  const text = (await (frames ??= frameModules())).get(path.slice("/bundles/".length));
  return text.replaceAll(`import("${FRAME_CODE}`, `import("/bundles/${FRAME_CODE}`);
}

export async function bundles(context, next) {
  const { path } = context;
  const isFrames = path.startsWith(`/bundles/${FRAME_CODE}`);
  if (!BUNDLES[path] && !isFrames) return next();
  if (!built.has(path)) built.set(path, isFrames ? frameModule(path) : bundle(BUNDLES[path]));
  const code = await built.get(path);
  context.respond = false;
  context.res.writeHead(200, { "content-type": "text/javascript" }).end(code);
}
