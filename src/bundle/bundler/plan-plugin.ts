// Serves the modules of plans to a bundler: Vite's, or ours.

import type { Plugin } from "rolldown";
import { SOURCE_RUNTIME } from "../../analysis/source.js";
import { type Asset, dataUrlOf } from "../assets/asset.js";
import type { Library } from "../libraries/libraries.js";
import type { Plan } from "../plan.js";
import { fileOfModule, ownModule } from "../own-modules.js";

/**
 * `assets` is the folder to emit them into. Without one, they are inlined. `urlOf` writes the expression for the URL
 * of one, which is otherwise relative to the chunk that uses it.
 */
export function planPlugin(
  plans: () => Iterable<Plan>,
  assets: () => string | undefined,
  urlOf?: (fileName: string, reference: string) => string | undefined,
): Plugin {
  const planOf = (id: string | undefined): Plan | undefined =>
    id?.startsWith("nb-embed:")
      ? [...plans()].find(({ entry }) => id.startsWith(entry.replace(/[^/]*$/, "")))
      : undefined;
  return {
    name: "nb-embed:plan",
    async resolveId(source, importer) {
      if (source === SOURCE_RUNTIME) return fileOfModule(ownModule("formats/source/notebook"));
      if (planOf(source)) return source;
      // A bundler adds imports of its own helpers.
      const plan = /^\0|^(?:vite|@oxc-project)\//.test(source) ? undefined : planOf(importer);
      // What a notebook still imports was left to the page.
      if (plan && !plan.libraryFiles.has(source)) return { id: source, external: true };
      // A CDN runs a package's entry, whatever the package says of its effects.
      return plan ? { id: source, moduleSideEffects: true } : null;
    },
    load: {
      filter: { id: /^nb-embed:/ },
      handler(id) {
        const { modules, assets: files, libraries } = planOf(id)?.output ?? {};
        const [asset, library, folder] = [files?.get(id), libraries?.get(id), assets()];
        if (library) return libraryText(library);
        if (!asset) return modules?.has(id) ? withWholeImports(modules.get(id)!, libraries!) : null;
        if (folder === undefined) return `export default ${JSON.stringify(dataUrlOf(asset))};`;
        const pathOf = ({ name }: Asset): string => [folder, name].filter(Boolean).join("/");
        const [reference] = [asset, ...(asset.beside ?? [])].map((each) =>
          this.emitFile({ type: "asset", fileName: pathOf(each), source: each.bytes }),
        );
        return `export default ${urlOf?.(pathOf(asset), reference!) ?? `import.meta.ROLLUP_FILE_URL_${reference}`};`;
      },
    },
  };
}

/** Given `(await import(id)).name`, the Rolldown of early Vite 8 drops every other export, and with them the `then` below. */
function withWholeImports(code: string, libraries: Map<string, Library>): string {
  return code.replace(/\bimport\("(nb-embed:[^"]+)"\)/g, (call, id: string) =>
    libraries.has(id) && !libraries.get(id)!.members ? `${call}.then((all) => all)` : call,
  );
}

function libraryText({ file, members, origins }: Library): string {
  const quoted = JSON.stringify;
  // Only a namespace has the members of a CommonJS module, and a `then` hands that over as the import's result.
  if (!members)
    return `import * as all from ${quoted(file)};\nexport const then = (resolve) => resolve(all);`;
  return [...members]
    .sort()
    .map((name) => `export {${quoted(name)} as ${quoted(name)}} from ${quoted(origins?.get(name) ?? file)};`)
    .join("\n");
}
