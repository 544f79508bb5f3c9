// The arguments of `graph`, `cells` and `types`.

import type { Command } from "commander";
import { NOTEBOOK, lazily, withExamples, withRoot, withStore } from "./options.js";

export function addGraphCommand(program: Command): void {
  const command = program
    .command("graph")
    .description("draw what each of a notebook's cells needs")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", "the cells to draw with all that they need, by name or index (default: all)")
    .option("-f, --format <format>", "svg, dot or json (default: that of --out, else svg)")
    .option("-o, --out <file>", "the file to write (default: standard output)")
    .action(lazily(async () => (await import("../graph.js")).runGraph));
  withExamples(
    withStore(withRoot(command)),
    "graph ./sales chart --out chart.svg",
    "graph report.html --format dot | dot -Tpng > graph.png",
  );
}

export function addDescribeCommands(program: Command): void {
  const cells = program
    .command("cells")
    .description("list a notebook's cells, with their kinds and inputs")
    .argument("<notebook>", NOTEBOOK)
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../describe.js")).runCells));
  withExamples(withStore(withRoot(cells)), "cells ./sales", "cells @user/slug --json");

  const types = program
    .command("types")
    .description("write the type of a notebook's cells, for the React and Vue wrappers")
    .argument("<notebook>", NOTEBOOK)
    .option("-o, --out <file>", "the file to write (default: standard output)")
    .action(lazily(async () => (await import("../describe.js")).runTypes));
  withExamples(withStore(withRoot(types)), "types ./sales --out src/sales.ts");
}
