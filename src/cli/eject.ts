// `eject`

import { join } from "node:path";
import { eject } from "../eject/index.js";
import { type ChoiceFlags, type StoreFlags, choiceOf, openStore } from "./options.js";
import { print, warn } from "./terminal.js";

interface Flags extends ChoiceFlags, StoreFlags {
  outDir: string;
  offline?: boolean;
  force?: boolean;
}

export async function runEject(notebook: string, cells: string[], flags: Flags): Promise<void> {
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
}
