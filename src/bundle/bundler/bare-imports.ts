// A bundler leaves an import that it cannot resolve as it is. No browser can follow it, so the page would stay blank.

import { relative } from "node:path";
import type { Plugin } from "rolldown";
import { posix } from "../../store/write.js";

const isBare = (id: string): boolean => !/^(?:[./\\\0]|(?!node:)[a-z][\w+.-]*:)/i.test(id);

export interface BareImports {
  plugin: Plugin;
  /** Throws for one that must load. One that is asked for only as the code runs may never be, so `warn` is told. */
  check(warn?: (text: string) => void): void;
}

export function findBareImports(): BareImports {
  const [fatal, doubtful] = [[] as string[], [] as string[]];
  const plugin: Plugin = {
    name: "nb-embed:bare-imports",
    buildEnd() {
      // What a notebook's own module still imports was left to the page on purpose.
      for (const importer of [...this.getModuleIds()].filter((id) => !id.startsWith("nb-embed:")).sort()) {
        const {
          inputFormat,
          importedIds = [],
          dynamicallyImportedIds = [],
        } = this.getModuleInfo(importer) ?? {};
        for (const id of new Set([...importedIds, ...dynamicallyImportedIds].filter(isBare))) {
          const list = inputFormat === "es" && importedIds.includes(id) ? fatal : doubtful;
          list.push(`${posix(relative(process.cwd(), importer))} imports "${id}", which is not installed`);
        }
      }
    },
  };
  const check: BareImports["check"] = (warn) => {
    if (fatal.length > 0) throw new Error(`${fatal.join("; ")}. Install what is missing there`);
    for (const problem of doubtful) warn?.(`${problem}. The page will fail if it comes to need that.`);
  };
  return { plugin, check };
}
