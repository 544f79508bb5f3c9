// Notebook Kit takes the latest of each on the day. These are pinned, so that a page does not change by itself.

import { pin } from "./pin.js";

// Those with a script of their own load in one request, and from any copy of the package.
export const SOURCE_PINS = {
  arquero: pin("arquero@8.0.3"),
  arrow: pin("apache-arrow@17.0.0"),
  d3: pin("d3@7.9.2", "dist/d3.min.js"),
  duckdb: pin("@duckdb/duckdb-wasm@1.32.0"),
  htl: pin("htl@0.3.1", "dist/htl.min.js"),
  inputs: pin("@observablehq/inputs@0.12.0", "dist/inputs.min.js"),
  katex: pin("katex@0.19.1", "dist/katex.min.js"),
  mapbox: pin("mapbox-gl@3.35.1"),
  mermaid: pin("mermaid@12.4.1"),
  parquet: pin("parquet-wasm@0.8.0"),
  plot: pin("@observablehq/plot@0.6.19", "dist/plot.umd.min.js"),
  react: pin("react@19.3.1"),
  reactDom: pin("react-dom@19.3.1"),
  vega: pin("vega@6.4.0"),
  vegaLite: pin("vega-lite@6.5.0"),
  vegaLiteApi: pin("vega-lite-api@6.0.0"),
  viz: pin("@viz-js/viz@3.31.0", "dist/viz-global.js"),
};
