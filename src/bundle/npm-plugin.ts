// Resolves the imports inside packages from the registry. Each dependency is fetched only if something imports it.

import { isBuiltin } from "node:module";
import type { Plugin, RolldownOptions } from "rolldown";
import { NotebookError, messageOf } from "../data/error.js";
import { parseSpecifier } from "../library/specifier.js";
import { importBundler } from "./peers.js";
import type { Package, Packages } from "../store/packages.js";

const EMPTY = "\0nb-embed:empty";

type Context = ThisParameterType<Extract<Plugin["resolveId"], (...args: never[]) => unknown>>;
type Kind = Parameters<Context["resolve"]>[2];

/** What every bundle of ours for a browser has. */
export const BROWSER = {
  platform: "browser",
  logLevel: "silent",
  tsconfig: false,
  transform: { define: { "process.env.NODE_ENV": '"production"', global: "globalThis" } },
} satisfies RolldownOptions;

export function npmPlugin(packages: () => Packages | undefined): Plugin {
  return {
    name: "nb-embed:npm",
    async resolveId(source, importer, { kind }) {
      const owner = importer && !/^[./#\0]|^\w+:\W/.test(source) ? packages()?.around(importer) : undefined;
      if (!owner) return null;
      const { dependencies, peerDependencies, optionalDependencies, browser } = owner.manifest;
      const mapped = (browser as Record<string, unknown> | undefined)?.[source] ?? source;
      const { name = "", path } = (typeof mapped === "string" && parseSpecifier(mapped)) || {};
      if (name === owner.manifest.name) return inPackage(this, owner, path, { kind });
      if (!name && typeof mapped === "string" && !isBuiltin(mapped))
        return this.resolve(mapped, `${owner.folder}/package.json`);

      const range = dependencies?.[name] ?? peerDependencies?.[name] ?? optionalDependencies?.[name];
      // As on a CDN, what is there only for Node is left empty.
      if (range === undefined && (!name || isBuiltin(source) || kind !== "import-statement")) return EMPTY;
      const alias = range?.startsWith("npm:") ? parseSpecifier(range.slice(4)) : undefined;
      const wanted = { name: alias?.name ?? name, range: (alias ? alias.version : range) || "latest" };
      return inPackage(
        this,
        await packages()!.get(wanted, `${owner.manifest.name}@${owner.manifest.version}`),
        path,
        { kind },
      );
    },
    load: (id) => (id === EMPTY ? "module.exports = {};" : null),
  };
}

/** By the package's `exports` if they have it, else as a file, which a CDN would serve all the same. */
async function inPackage(
  context: Context,
  { folder, manifest }: Package,
  path = "",
  options?: Kind,
): ReturnType<Context["resolve"]> {
  const from = `${folder}/package.json`;
  const exported = manifest.exports
    ? await context.resolve([manifest.name, path].filter(Boolean).join("/"), from, options).catch(() => null)
    : null;
  return exported ?? context.resolve(`./${path}`, from, options);
}

export interface Probe {
  /** The file that an import of it leads to. */
  file: string;
  /** What it exports. Nothing, if it is not an ES module. */
  names: Set<string> | undefined;
  hasStyles: boolean;
  /** For each name that it passes on with `export *`, the file that it has it from. */
  origins: Map<string, string>;
}

/** Bundles a package's module once, to see that it can be, to fetch its dependencies, and to learn its exports. */
export async function probe(packages: Packages, found: Package, path: string | undefined): Promise<Probe> {
  const label = [found.key ?? found.manifest.name, path].filter(Boolean).join("/");
  const result: Probe = { file: "", names: undefined, hasStyles: false, origins: new Map() };
  const failures: unknown[] = [];
  const npm = npmPlugin(() => packages);
  const entry: Plugin = {
    name: "nb-embed:probe",
    async resolveId(source, importer, options) {
      if (importer) {
        result.hasStyles ||= /\.css$/.test(source);
        // The bundler would flatten the error, and its code with it.
        const resolving = (npm.resolveId as Extract<Plugin["resolveId"], (...args: never[]) => unknown>).call(
          this,
          source,
          importer,
          options,
        );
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
      const { inputFormat, importedIds = [] } = this.getModuleInfo(result.file) ?? {};
      if (inputFormat === "es") result.names = new Set();
      for (const id of importedIds)
        for (const name of this.getModuleInfo(id)?.exports ?? []) result.origins.set(name, id);
    },
  };
  const { rolldown } = await importBundler();
  const build = await rolldown({
    ...BROWSER,
    input: label,
    plugins: [entry],
    moduleTypes: { ".css": "empty" },
  });
  try {
    const { output } = await build.generate({ format: "es" });
    for (const name of output[0].exports) result.names?.add(name);
    return result;
  } catch (cause) {
    const reason = result.file ? plain(messageOf(cause)) : "it has no such module";
    throw failures[0] instanceof NotebookError
      ? failures[0]
      : new NotebookError("load", `${label} cannot be bundled: ${reason}.`, { cause });
  } finally {
    await build.close();
  }
}

/** The gist of a bundler's error, without its colours and its drawing. */
export function plain(message: string): string {
  // eslint-disable-next-line no-control-regex -- These are the codes to take out.
  const lines = message.replace(/\x1b\[[\d;]*m/g, "").split("\n");
  return (lines.find((line) => line.trim() && !line.startsWith("Build failed")) ?? message).replace(
    /\.$/,
    "",
  );
}
