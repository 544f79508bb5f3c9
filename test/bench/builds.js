// Runs `nb-embed build` for the benchmarks, with the installed libraries.

import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { exported } from "../support/exports.js";

export const folder = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const CLI = folder("dist/esm/cli/index.js");
export const scratch = mkdtempSync(join(tmpdir(), "nb-embed-bench-"));

export const LIBRARIES = [
  "--library",
  `d3=${folder("node_modules/d3")}`,
  "--library",
  `d3@5=${folder("node_modules/d3-5")}`,
];

export function command(...args) {
  return execFileSync(process.execPath, [CLI, ...args, ...LIBRARIES, "--no-lock"], {
    cwd: scratch,
    encoding: "utf8",
  });
}

/** Writes the site into a folder of `scratch`, and gives its size report. */
export const build = (notebook, name, ...more) =>
  JSON.parse(command("build", notebook, "chart", "--out-dir", name, "--json", ...more));

/** The time to build a chain of cells, each of which uses d3. */
export function buildChain(count) {
  const cells = Array.from({ length: count }, (_, i) => `c${i + 1}(d3, c${i}) = d3.sum([c${i}, ${i}])`);
  writeFileSync(join(scratch, "chain.js"), exported(["c0 = 0", ...cells, `chart(c${count}) = c${count}`]));
  const start = performance.now();
  build("chain.js", "chain");
  return { time: performance.now() - start };
}
