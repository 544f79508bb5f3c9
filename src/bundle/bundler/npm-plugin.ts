// Resolves the imports inside packages from the registry. Each dependency is fetched only if something imports it.

import { isBuiltin } from "node:module";
import type { Plugin, RolldownOptions } from "rolldown";
import { parseSpecifier } from "../../library/npm/specifier.js";
import type { Package, PackageSource } from "../../store/packages.js";

export const EMPTY = "\0nb-embed:empty";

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

export function npmPlugin(packages: () => PackageSource | undefined): Plugin {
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
    load: {
      filter: { id: /nb-embed:empty$/ },
      handler(id) {
        if (id !== EMPTY) return null;
        // Rollup takes no made-up module for CommonJS.
        return "rolldownVersion" in this.meta ? "module.exports = {};" : "export default {};";
      },
    },
  };
}

/** By the package's `exports` if they have it, else as a file, which a CDN would serve all the same. */
export async function inPackage(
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

/** The gist of a bundler's error, without its colours and its drawing. */
export function plain(message: string): string {
  // eslint-disable-next-line no-control-regex -- These are the codes to take out.
  const lines = message.replace(/\x1b\[[\d;]*m/g, "").split("\n");
  return (lines.find((line) => line.trim() && !line.startsWith("Build failed")) ?? message).replace(
    /\.$/,
    "",
  );
}
