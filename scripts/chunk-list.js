// Which files a page fetches when it loads each lazy module of the script, for `nb-embed snippet`.

import { relative } from "node:path";

/** By the module's path under src, less its extension. */
export function chunksByModule(output) {
  const lazy = new Map(
    output
      .filter(({ type, isEntry }) => type === "chunk" && !isEntry)
      .map((chunk) => [chunk.fileName, chunk]),
  );
  const list = {};
  for (const { fileName, moduleIds, facadeModuleId } of lazy.values()) {
    const names = new Set([fileName]);
    for (const name of names) for (const each of lazy.get(name).imports) if (lazy.has(each)) names.add(each);
    const pathOf = (id) => relative("src", id).replaceAll("\\", "/").replace(/\.ts$/, "");
    for (const id of moduleIds) if (id.endsWith(".ts")) list[pathOf(id)] ??= [...names];
    // A module that several chunks share is imported through a small one that stands for it.
    if (facadeModuleId?.endsWith(".ts")) list[pathOf(facadeModuleId)] = [...names];
  }
  return list;
}
