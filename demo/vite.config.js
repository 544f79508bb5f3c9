import { fileURLToPath } from "node:url";
import tailwind from "@tailwindcss/vite";
import vue from "@vitejs/plugin-vue";
import notebooks from "nb-embed/vite";
import { defineConfig } from "vite";
import { examples } from "./plugins/examples.js";
import { layout } from "./plugins/layout.js";
import { localFiles } from "./plugins/local-files.js";
import { manualFiles } from "./plugins/manual.js";

const fromRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const installed = (path) => fromRepository(`node_modules/${path}`);

export default defineConfig({
  base: "./",
  // A file that is missing is a 404, and not the front page.
  appType: "mpa",
  // Finding a dependency late would reload the page. Only React is not an ES module already.
  optimizeDeps: { noDiscovery: true, include: ["react", "react/jsx-dev-runtime", "react-dom/client"] },
  build: {
    rolldownOptions: {
      input: [
        "index",
        "what-ifs",
        "source",
        "documents",
        "story",
        "sandbox",
        "graph",
        "react",
        "vue",
        "app/index",
        "app/days",
      ].map((page) => fromRepository(`demo/${page}.html`)),
    },
  },
  plugins: [
    vue(),
    tailwind(),
    layout(),
    examples(),
    // With a network, notebooks() is enough. These options take everything from the installed packages.
    notebooks({
      lock: false,
      libraries: {
        d3: installed("d3"),
        htl: installed("htl"),
        marked: installed("marked"),
        // The installed 0.12.0 and 0.6.16 stand in for whichever versions a notebook asks for.
        "@observablehq/inputs": installed("@observablehq/inputs"),
        "@observablehq/plot": installed("@observablehq/plot"),
      },
      // The notebooks name their attachments by this address. One that you download has them in files/.
      urls: { "https://cdn.jsdelivr.net/npm/vega-datasets@3/": installed("vega-datasets/") },
    }),
    // For the manual and public/script-tag.html, which nothing builds.
    localFiles({
      ...manualFiles(),
      // nb-embed.js and the chunks beside it.
      "lib/": fromRepository("dist"),
      "notebooks/penguins/files/penguins.json": installed("vega-datasets/data/penguins.json"),
      // What cdn="./npm/" points at, under the names that Observable's standard library asks for.
      "npm/d3@7.9.0/dist/d3.min.js": installed("d3/dist/d3.min.js"),
      "npm/htl@0.3.1/dist/htl.min.js": installed("htl/dist/htl.min.js"),
      "npm/marked@0.3.12/marked.min.js": installed("marked/marked.min.js"),
      "npm/@observablehq/plot@0.6.16/dist/plot.umd.min.js": installed(
        "@observablehq/plot/dist/plot.umd.min.js",
      ),
      // Source notebooks ask for these.
      "npm/d3@7.9.2/dist/d3.min.js": installed("d3-kit/dist/d3.min.js"),
      "npm/@observablehq/plot@0.6.19/dist/plot.umd.min.js": installed("plot-kit/dist/plot.umd.min.js"),
      "npm/@observablehq/inputs@0.12.0/dist/inputs.min.js": installed(
        "@observablehq/inputs/dist/inputs.min.js",
      ),
      // The installed 0.12.0 stands in for 0.11.0.
      "npm/@observablehq/inputs@0.11.0/dist/inputs.min.js": installed(
        "@observablehq/inputs/dist/inputs.min.js",
      ),
    }),
  ],
});
