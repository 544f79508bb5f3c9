// TypeScript allows one `*` in a module pattern, so each `?notebook&cells=…` import needs a declaration of its own.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Plan } from "../bundle/plan.js";
import { cellsType } from "../bundle/cell-types.js";
import { readIfThere, writeWhole } from "../store/write.js";

const HEADER = "// Written by nb-embed/vite. Commit it, so that a type check needs no build first.\n";

export function declarationsPath(root: string, option: string | false | undefined): string | undefined {
  if (option !== undefined) return option ? resolve(root, option) : undefined;
  const folder = existsSync(join(root, "src")) ? join(root, "src") : root;
  return existsSync(join(root, "tsconfig.json")) ? join(folder, "nb-embed-env.d.ts") : undefined;
}

let writing = Promise.resolve();

/** Adds or replaces one declaration. A development server meets imports one by one, so the others stay. */
export function declare(path: string, specifier: string, plan: Plan): Promise<void> {
  const head = `declare module ${JSON.stringify(specifier.replace(/^(?:\.\.?\/)+/, "*/"))} {`;
  const members = cellsType(plan.opened, plan.needs.variables).map((member) => `    ${member}\n`);
  const text = `${head}\n  export interface Cells {\n${members.join("")}  }\n  const notebook: import("nb-embed").NotebookModule;\n  export default notebook;\n}\n`;
  const write = async (): Promise<void> => {
    const others =
      (await readIfThere(path))
        ?.toString()
        .replaceAll("\r", "")
        .match(/^declare module [^]*?^\}\n/gm) ?? [];
    await writeWhole(
      path,
      [HEADER, ...[...others.filter((other) => !other.startsWith(head)), text].sort()].join("\n"),
    );
  };
  return (writing = writing.then(write, write));
}
