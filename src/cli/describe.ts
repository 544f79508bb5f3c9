// `cells` and `types`

import { type Opened, openToRead } from "../analysis/open.js";
import { cellsType } from "../bundle/cell-types.js";
import { writeWhole } from "../store/write.js";
import { type StoreFlags, openStore } from "./options.js";
import { print, printJson, table, warn } from "./terminal.js";

type Flags = StoreFlags & { root?: string; json?: boolean; out?: string };

export async function runCells(notebook: string, flags: Flags): Promise<void> {
  const { outline, main } = await openDescribed(notebook, flags);
  const { rows } = outline;
  // Most of a document's cells have no name, so its rows say where each is and how it starts.
  const originOf = (index: number): { line: number | null; file: string | undefined; source: string } => {
    const { position, text = "", holds } = outline.find(index)?.sourceInfo?.cell ?? {};
    const source = holds
      ? ""
      : text
          .replace(/\s+/g, " ")
          .trim()
          .replace(/(?<=^.{59}).{2,}/u, "…");
    return { line: position?.line ?? null, file: position?.file, source };
  };
  if (flags.json)
    return printJson(
      rows.map(({ name, index, id, kind, dependencies }) => ({
        name,
        index,
        id,
        kind,
        inputs: dependencies,
        dependencies,
        ...(main.dialect && originOf(index)),
      })),
    );
  const columnsOf = ({ line, file, source }: ReturnType<typeof originOf>): string[] => [
    file ? `${file}:${line}` : String(line ?? ""),
    source,
  ];
  const lines = rows.map(({ name, index, id, kind, dependencies }) => [
    String(index),
    name ?? (id ? `(id ${id})` : ""),
    kind,
    ...(main.dialect ? columnsOf(originOf(index)) : [dependencies.join(", ")]),
  ]);
  print(
    table([["Index", "Name", "Kind", ...(main.dialect ? ["Line", "Source"] : ["Inputs"])], ...lines], [0]),
  );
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
