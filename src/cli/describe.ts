// `cells` and `types`

import type { Command } from "commander";
import { type Opened, openToRead } from "../analysis/open.js";
import { cellsType } from "../bundle/cell-types.js";
import { writeWhole } from "../store/write.js";
import { NOTEBOOK, type StoreFlags, openStore, withExamples, withRoot, withStore } from "./options.js";
import { print, printJson, table, warn } from "./terminal.js";

type Flags = StoreFlags & { root?: string; json?: boolean; out?: string };

export function addDescribeCommands(program: Command): void {
  const cells = program
    .command("cells")
    .description("list a notebook's cells, with their kinds and inputs")
    .argument("<notebook>", NOTEBOOK)
    .option("--json", "print JSON")
    .action(async (notebook: string, flags: Flags) => {
      const { rows } = (await openDescribed(notebook, flags)).outline;
      if (flags.json)
        return printJson(
          rows.map(({ name, index, id, kind, dependencies }) => ({
            name,
            index,
            id,
            kind,
            inputs: dependencies,
            dependencies,
          })),
        );
      const lines = rows.map(({ name, index, id, kind, dependencies }) => [
        String(index),
        name ?? (id ? `(id ${id})` : ""),
        kind,
        dependencies.join(", "),
      ]);
      print(table([["Index", "Name", "Kind", "Inputs"], ...lines], [0]));
    });
  withExamples(withStore(withRoot(cells)), "cells ./sales", "cells @user/slug --json");

  const types = program
    .command("types")
    .description("write the type of a notebook's cells, for the React and Vue wrappers")
    .argument("<notebook>", NOTEBOOK)
    .option("-o, --out <file>", "the file to write (default: standard output)")
    .action(async (notebook: string, flags: Flags) => {
      const members = cellsType(await openDescribed(notebook, flags)).map((member) => `  ${member}\n`);
      const text = `// Written by nb-embed types. A value that is not a literal is unknown.\nexport interface Cells {\n${members.join("")}}`;
      if (flags.out) await writeWhole(flags.out, `${text}\n`);
      else print(text);
    });
  withExamples(withStore(withRoot(types)), "types ./sales --out src/sales.ts");
}

export async function openDescribed(notebook: string, flags: Flags): Promise<Opened> {
  const opened = await openToRead(await openStore(flags), notebook, { root: flags.root });
  const { opaque, syntax } = opened.main;
  if (opaque)
    warn(
      `The code at line ${syntax.lineOf(opaque)} defines cells in a way that cannot be followed, so some may be missing.`,
    );
  return opened;
}
