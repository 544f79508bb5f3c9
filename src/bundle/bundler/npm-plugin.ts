// Resolves the imports inside packages from the registry. Each dependency is fetched only if something imports it.

import { isBuiltin } from "node:module";
import type { Plugin, RolldownOptions, RolldownOutput } from "rolldown";
import { NotebookError, messageOf } from "../../shared/error.js";
import { parseSpecifier } from "../../library/npm/specifier.js";
import { importBundler } from "../peers.js";
import type { Package, Packages } from "../../store/packages.js";

export const EMPTY = "\0nb-embed:empty";

/** Makes ES modules of one entry, in memory. */
export type Bundler = (input: string, plugins: Plugin[]) => Promise<RolldownOutput["output"]>;

/** Where packages are to be bundled by another than Rolldown. */
export const bundlers = new WeakMap<Packages, Bundler>();

export type Resolver = Extract<Plugin["resolveId"], (...args: never[]) => unknown>;
type Context = ThisParameterType<Resolver>;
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
    async resolveId(source, importer, { kind, custom }) {
      const owner = importer && !/^[./#\0]|^\w+:\W/.test(source) ? packages()?.around(importer) : undefined;
      if (!owner) return null;
      const how = { kind, ...(custom && { custom }) };
      const { dependencies, peerDependencies, optionalDependencies, browser } = owner.manifest;
      const mapped = (browser as Record<string, unknown> | undefined)?.[source] ?? source;
      const { name = "", path } = (typeof mapped === "string" && parseSpecifier(mapped)) || {};
      if (name === owner.manifest.name) return inPackage(this, owner, path, how);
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
        how,
      );
    },
    load(id) {
      if (id !== EMPTY) return null;
      // Rollup takes no made-up module for CommonJS.
      return "rolldownVersion" in this.meta ? "module.exports = {};" : "export default {};";
    },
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
      if (inputFormat ? inputFormat === "es" : exports.length > 0 && !isCommonJS) result.names = new Set();
      for (const id of importedIds)
        for (const name of this.getModuleInfo(id)?.exports ?? []) result.origins.set(name, id);
    },
  };
  const bundler = bundlers.get(packages) ?? (await rolldownAsBundler());
  try {
    const output = await bundler(label, [entry]);
    for (const name of output[0].exports) result.names?.add(name);
    return result;
  } catch (cause) {
    const reason = result.file ? plain(messageOf(cause)) : "it has no such module";
    throw failures[0] instanceof NotebookError
      ? failures[0]
      : new NotebookError("load", `${label} cannot be bundled: ${reason}.`, { cause });
  }
}

async function rolldownAsBundler(): Promise<Bundler> {
  const { rolldown } = await importBundler();
  return async (input, plugins) => {
    const build = await rolldown({ ...BROWSER, input, plugins, moduleTypes: { ".css": "empty" } });
    try {
      return (await build.generate({ format: "es" })).output;
    } finally {
      await build.close();
    }
  };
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
