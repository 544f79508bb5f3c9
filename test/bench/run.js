// Measures nb-embed beside what people use without it, in one run, and prints ratios. Exits with 1 if one misses its limit.
// `npm run bench -- sites tables` runs only those parts.

import { rmSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { scratch } from "./builds.js";
import { benchCharts, benchSandbox, benchSites } from "./charts.js";
import { benchCommands } from "./commands.js";
import { benchRealCharts } from "./real-charts.js";
import { benchRendering } from "./rendering.js";
import { ROUNDS, compare, report } from "./report.js";
import { benchScaling } from "./scaling.js";
import { readLargeTable } from "./tables.js";
import { browser, server, visit } from "./visits.js";
import { whatIfs } from "./what-ifs.js";

async function benchWhatIfs() {
  console.log("\nnb-embed / module.derive");
  const asking = (side, count) => () => visit("/empty.html", (page) => page.evaluate(whatIfs, side, count));
  const [asked, derived, askedMore] = await compare(
    asking("ours", 1000),
    asking("stock", 1000),
    asking("ours", 10_000),
  );
  report("1000 what-ifs", asked.time, derived.time, "ms", 0.2);
  report("  runs of a shared cell", asked.sharedRuns, derived.sharedRuns, "", 1 / derived.sharedRuns);
  report("  variables left behind", asked.leftBehind, derived.leftBehind, "", 0);
  report("10000 what-ifs / 1000", askedMore.time, asked.time, "ms", 12);
}

async function benchTables() {
  console.log("\nnb-embed / d3.csvParse with autoType");
  const [table, parsed] = await compare(
    ...["ours", "d3"].map((side) => () => visit("/empty.html", (page) => readLargeTable(page, side))),
  );
  report("a CSV file of 20 MB", table.time, parsed.time, "ms", 0.8);
  report("  the longest pause", table.pause, parsed.pause, "ms", 0.15);
}

const PARTS = {
  charts: benchCharts,
  real: () => benchRealCharts(process.env.NOTEBOOKS),
  sandbox: benchSandbox,
  sites: benchSites,
  "what-ifs": benchWhatIfs,
  tables: benchTables,
  scaling: benchScaling,
  commands: benchCommands,
  rendering: () => benchRendering(browser),
};

try {
  const { positionals } = parseArgs({ allowPositionals: true });
  const known = Object.keys(PARTS);
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${known.join(", ")}.`);
  console.log(`${await browser.version()}, ${cpus().length} cores, medians of ${ROUNDS}`);
  for (const name of positionals.length ? positionals : known) await PARTS[name]();
} finally {
  await browser.close();
  server.close();
  rmSync(scratch, { recursive: true });
}
