import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { describe, it } from "node:test";
import { shipmentFor } from "../../dist/esm/bundle/builtins.js";
import { builtinFor, importedByPlainLibrary } from "../../dist/esm/eject/builtins.js";
import { TESTED, sideBySide } from "../support/ejected.js";
import { sourceFile } from "../support/exports.js";
import { installed, project, repository } from "../support/project.js";

const BUILTINS =
  "_ aq Arrow d3 duckdb DuckDBClient echarts htl html Inputs L mapboxgl Plot React ReactDOM svg topojson".split(
    " ",
  );

/** Too large to install for every run of the tests. */
const NOT_INSTALLED = ["lodash", "arquero", "apache-arrow", "echarts", "mapbox-gl", "@duckdb/duckdb-wasm"];

function importsOfPlainLibrary() {
  const folder = repository("src/eject/plain-library");
  const code = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  return code.join().match(/(?<=\bimport\(")[^"]+/g);
}

describe("the libraries that eject pins", () => {
  for (const isSource of [false, true]) {
    it(`are the ones that these tests run, for ${isSource ? "source" : "a compiled notebook"}`, () => {
      const pins = [
        ...BUILTINS.flatMap((name) => builtinFor(name, isSource)?.library ?? []),
        ...importsOfPlainLibrary().map((name) => importedByPlainLibrary(name, isSource).library),
      ];
      const embedded = BUILTINS.map((name) => shipmentFor(name, isSource, "")).flatMap(
        ({ pruned = [], whole = [] }) => whole.concat(pruned).map((pin) => pin.resolve()),
      );
      for (const pin of pins) {
        const name = pin.replace(/(?<=.)@.*/, "");
        if (NOT_INSTALLED.includes(name)) {
          assert.ok(
            embedded.some((each) => each.startsWith(`${pin}/`)),
            `${pin} is not what an embed loads`,
          );
        } else {
          const manifest = JSON.parse(
            readFileSync(installed(`${TESTED[pin] ?? TESTED[name]}/package.json`), "utf8"),
          );
          assert.equal(pin, `${manifest.name}@${manifest.version}`);
        }
      }
    });
  }

  it("draw for source what they draw in an embed", async () => {
    const here = project({
      "a.html": sourceFile("Plot.barY([1, 2]).plot({width: 200})", ['type="application/x-tex"', "x^2"]),
    });
    const { same } = await sideBySide(here, "a.html", []);
    await same((text) => /<rect[^]*katex/.test(text));
  });
});
