import { fileURLToPath } from "node:url";
import vue from "@vitejs/plugin-vue";
import { defineConfig } from "vite";
import { examples } from "./plugins/examples.js";
import { localFiles } from "./plugins/local-files.js";

const fromRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const installed = (path) => fromRepository(`node_modules/${path}`);
const dataset = (name) => installed(`vega-datasets/data/${name}`);

export default defineConfig({
  base: "./",
  // A file that is missing is a 404, and not the front page.
  appType: "mpa",
  // Finding a dependency late would reload the page. Only React is not an ES module already.
  optimizeDeps: { noDiscovery: true, include: ["react", "react/jsx-dev-runtime", "react-dom/client"] },
  build: {
    rolldownOptions: {
      input: ["index", "what-ifs", "react", "vue"].map((page) => fromRepository(`demo/${page}.html`)),
    },
  },
  plugins: [
    vue(),
    examples(),
    localFiles({
      // What cdn="./npm/" points at, under the names that Observable's standard library asks for.
      "npm/d3@7.9.0/dist/d3.min.js": installed("d3/dist/d3.min.js"),
      "npm/htl@0.3.1/dist/htl.min.js": installed("htl/dist/htl.min.js"),
      "npm/marked@0.3.12/marked.min.js": installed("marked/marked.min.js"),
      "npm/@observablehq/plot@0.6.16/dist/plot.umd.min.js": installed(
        "@observablehq/plot/dist/plot.umd.min.js",
      ),
      // The installed 0.12.0 stands in for 0.11.0.
      "npm/@observablehq/inputs@0.11.0/dist/inputs.min.js": installed(
        "@observablehq/inputs/dist/inputs.min.js",
      ),

      // The attachments. A notebook that you download has them in its own files/ folder.
      "notebooks/carbon/files/co2-concentration.csv": dataset("co2-concentration.csv"),
      "notebooks/flippers/files/penguins.json": dataset("penguins.json"),
      "notebooks/iowa/files/iowa-electricity.csv": dataset("iowa-electricity.csv"),
      "notebooks/jobs/files/unemployment-across-industries.json": dataset(
        "unemployment-across-industries.json",
      ),
      "notebooks/masses/files/penguins.json": dataset("penguins.json"),
      "notebooks/nations/files/gapminder.json": dataset("gapminder.json"),
      "notebooks/penguins/files/penguins.json": dataset("penguins.json"),
      "notebooks/rainfall/files/weather.csv": dataset("weather.csv"),
      "notebooks/tank/files/weather.csv": dataset("weather.csv"),
      "notebooks/trend/files/global-temp.csv": dataset("global-temp.csv"),
      "notebooks/warming/files/global-temp.csv": dataset("global-temp.csv"),
      "notebooks/weather/files/weather.csv": dataset("weather.csv"),

      // For script-tag.html: nb-embed.js and the chunks beside it.
      "lib/": fromRepository("dist"),
    }),
  ],
});
