// What a package's module exports, and whether it can be bundled.

import type { Plugin, RolldownOutput } from "rolldown";
import { NotebookError, messageOf } from "../../shared/error.js";
import type { Package, PackageSource, Packages } from "../../store/packages.js";
import { importBundler } from "../peers.js";
import { BROWSER, type Resolver, inPackage, npmPlugin, plain } from "./npm-plugin.js";

/** Makes ES modules of one entry, in memory. */
export type Bundler = (input: string, plugins: Plugin[]) => Promise<RolldownOutput["output"]>;

/** Where packages are to be bundled by another than Rolldown. */
export const bundlers = new WeakMap<Packages, Bundler>();

export interface Probe {
  /** The file that an import of it leads to. */
  file: string;
  /** What it exports. Nothing, if it is not an ES module. */
  names: Set<string> | undefined;
  hasStyles: boolean;
  /** For each name that it passes on with `export *`, the file that it has it from. */
  origins: Map<string, string>;
}

/** As JSON. Raise the number when a probe comes to find something else, since caches outlive releases. */
const FORMAT = 1;

type Findings = Pick<Probe, "file" | "hasStyles"> & { names?: string[]; origins: [string, string][] };

/** Bundles a package's module once, to see that it can be, to fetch its dependencies, and to learn its exports. */
export async function probe(packages: Packages, found: Package, path: string | undefined): Promise<Probe> {
  const other = bundlers.get(packages);
  const work = (source: PackageSource): Promise<Findings> =>
    examine(source, other ?? byRolldown, found, path);
  // A folder that the user gave may have changed.
  const { names, origins, ...rest } = await (found.key && !other
    ? packages.remembered([FORMAT, (await importBundler()).VERSION, found.folder, path], work)
    : work(packages));
  return { ...rest, names: names && new Set(names), origins: new Map(origins) };
}

async function examine(
  packages: PackageSource,
  bundler: Bundler,
  found: Package,
  path: string | undefined,
): Promise<Findings> {
  const label = [found.key ?? found.manifest.name, path].filter(Boolean).join("/");
  const result: Findings = { file: "", hasStyles: false, origins: [] };
  const failures: unknown[] = [];
  const npm = npmPlugin(() => packages);
  const entry: Plugin = {
    name: "nb-embed:probe",
    async resolveId(source, importer, options) {
      if (importer) {
        result.hasStyles ||= /\.css$/.test(source);
        // The bundler would flatten the error, and its code with it.
        const resolving = (npm.resolveId as Resolver).call(this, source, importer, options);
        return Promise.resolve(resolving).catch((error: unknown) =>
          Promise.reject((failures.push(error), error as Error)),
        );
      }
      const resolved = await inPackage(this, found, path);
      result.file = resolved?.id ?? "";
      return resolved;
    },
    load: npm.load,
    buildEnd() {
      const { inputFormat, importedIds = [], exports = [], meta } = this.getModuleInfo(result.file) ?? {};
      // Rollup says it another way.
      const { isCommonJS } = (meta?.commonjs ?? {}) as { isCommonJS?: unknown };
      if (inputFormat ? inputFormat === "es" : exports.length > 0 && !isCommonJS) result.names = [];
      for (const id of importedIds)
        for (const name of this.getModuleInfo(id)?.exports ?? []) result.origins.push([name, id]);
    },
  };
  try {
    const output = await bundler(label, [entry]);
    result.names &&= [...output[0].exports];
    return result;
  } catch (cause) {
    if (cause instanceof NotebookError && cause.code === "setup") throw cause;
    const reason = result.file ? plain(messageOf(cause)) : "it has no such module";
    throw failures[0] instanceof NotebookError
      ? failures[0]
      : new NotebookError("load", `${label} cannot be bundled: ${reason}.`, { cause });
  }
}

const byRolldown: Bundler = async (input, plugins) => {
  const { rolldown } = await importBundler();
  const build = await rolldown({ ...BROWSER, input, plugins, moduleTypes: { ".css": "empty" } });
  try {
    return (await build.generate({ format: "es" })).output;
  } finally {
    await build.close();
  }
};
