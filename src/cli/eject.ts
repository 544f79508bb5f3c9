// `eject`

import { join } from "node:path";
import type { Command } from "commander";
import {
  type ChoiceFlags,
  NOTEBOOK,
  type StoreFlags,
  choiceOf,
  openStore,
  withChoice,
  withExamples,
} from "./options.js";
import { print, warn } from "./terminal.js";

interface Flags extends ChoiceFlags, StoreFlags {
  outDir: string;
  offline?: boolean;
  force?: boolean;
}

export function addEjectCommand(program: Command): void {
  const command = program
    .command("eject")
    .description("turn a notebook into plain JavaScript, with no runtime")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", "the cells to show, by name or index (default: the whole notebook)")
    .requiredOption("-o, --out-dir <dir>", "the folder to write")
    .option("--offline", "copy the libraries, and data at URLs, beside the page")
    .option("--force", "overwrite files that are there")
    .action(async (notebook: string, cells: string[], flags: Flags) => {
      // Loaded here, so that the other commands start sooner.
      const { eject } = await import("../eject/index.js");
      const store = await openStore(flags);
      const { folder, warnings, sources } = await eject(store, notebook, {
        ...choiceOf(cells, flags),
        offline: flags.offline,
      });
      await folder.write(flags.outDir, Boolean(flags.force), sources);
      warnings.forEach(warn);
      const paths = [...folder.files.keys()].sort();
      const copies = paths.filter((path) => path.startsWith("lib/"));
      print(
        [...paths.filter((path) => !copies.includes(path)), ...(copies.length > 0 ? ["lib/"] : [])]
          .map((path) => join(flags.outDir, path))
          .join("\n"),
      );
    });
  withExamples(
    withChoice(command, false),
    'eject ./sales "viewof year" chart --out-dir plain',
    "eject report.html --offline --out-dir plain",
  );
}
