// What a build ships for the built-ins in use, and for the readers of attachments.

import * as classic from "@observablehq/stdlib/src/dependencies.js";
import { posix } from "node:path";
import { rowsFor } from "../library/catalogue/index.js";
import { type Shipment, withFile } from "../library/catalogue/row.js";
import type { Pin } from "../library/npm/pin.js";
import { SOURCE_PINS as source } from "../library/npm/source-pins.js";
import type { Wanted } from "../store/packages.js";
import { type OwnModule, ownModule } from "./own-modules.js";

/** With the lazy modules of nb-embed that the page will import. */
export type FullShipment = Shipment & { modules?: OwnModule[] };

const CATALOGUE = posix.dirname(ownModule("library/catalogue/index"));

/** `code` is that of the cells that use it. */
export function shipmentFor(name: string, isSource: boolean, code: string): FullShipment {
  const [{ npm, load, build = { pruned: npm } } = {}] = rowsFor(name, isSource);
  const modules = Array.from(
    String(load).matchAll(/\bimport\("([^"]+)\.js"\)/g),
    ([, path]) => posix.join(CATALOGUE, path!) as OwnModule,
  );
  return { ...(typeof build === "function" ? build(code) : build), modules };
}

/** An attachment can be handed from cell to cell, so its readers are looked for in all of the code. */
export function shipmentsForReaders(code: string, isSource: boolean): FullShipment[] {
  const calls = (method: string): boolean => new RegExp(String.raw`\.${method}\s*\(`).test(code);
  // `Plot.arrow(data, …)` and `d3.zip(a, b)` are not these.
  const callsBare = (method: string): boolean => new RegExp(String.raw`\.${method}\s*\(\s*\)`).test(code);
  const binary = (library: Pin): FullShipment => ({
    whole: [library],
    modules: [ownModule("library/attachments/binary-files")],
  });
  const version = /\.arrow\s*\(\s*\{\s*version:\s*(9|11)/.exec(code)?.[1];
  const parquet = {
    ...withFile(source.parquet, "esm/parquet_wasm_bg.wasm"),
    whole: [source.parquet, source.arrow],
  };
  return [
    callsBare("zip") && binary(classic.jszip),
    calls("xlsx") && binary(classic.exceljs),
    calls("sqlite") && shipmentFor("SQLite", false, code),
    /typed:\s*["'`]auto/.test(code) && { modules: [ownModule("library/attachments/column-types")] },
    !isSource && callsBare("arrow") && binary(classic.arrow4),
    Boolean(version) && binary(version === "9" ? classic.arrow9 : classic.arrow11),
    isSource &&
      (callsBare("arrow") || (calls("arquero") && /\.arrow\b/.test(code))) && { whole: [source.arrow] },
    isSource && (calls("parquet") || (calls("arquero") && /\.parquet\b/.test(code))) && parquet,
    isSource && calls("arquero") && { whole: [source.arquero] },
  ].filter((each) => each !== false);
}

/** Some registries lack these, which only Observable's library asks for. */
export const STAND_INS: Record<string, Wanted> = {
  "@observablehq/inputs@0.11.0": { name: "@observablehq/inputs", range: "0.12.0" },
  "@observablehq/katex@0.11.1": { name: "katex", range: "0.11.1" },
};
