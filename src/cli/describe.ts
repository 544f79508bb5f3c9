// `cells` and `types`

import { type Opened, openToRead } from "../analysis/open.js";
import { cellsType } from "../bundle/cell-types.js";
import { writeWhole } from "../store/write.js";
import { type StoreFlags, openStore } from "./options.js";
import { print, printJson, table, warn } from "./terminal.js";

type Flags = StoreFlags & { root?: string; json?: boolean; out?: string };

export async function runCells(notebook: string, flags: Flags): Promise<void> {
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
}

export async function runTypes(notebook: string, flags: Flags): Promise<void> {
  const members = cellsType(await openDescribed(notebook, flags)).map((member) => `  ${member}\n`);
  const text = `// Written by nb-embed types. A value that is not a literal is unknown.\nexport interface Cells {\n${members.join("")}}`;
  if (flags.out) await writeWhole(flags.out, `${text}\n`);
  else print(text);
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
