// Before version 8, Vite has no Rolldown. Its own build then does our bundling too, so that nothing more is installed.

import type { Plugin, ResolvedId } from "rolldown";
import type { InlineConfig } from "vite";
import { BROWSER, EMPTY, type Resolver } from "../bundle/bundler/npm-plugin.js";
import type { Bundler } from "../bundle/bundler/probe.js";
import type { Bundle } from "../bundle/site/bundle.js";
import { RUNTIME } from "../bundle/own-modules.js";

/** Nothing, if Rolldown is the one to use. */
export async function viteAsBundler(): Promise<Bundler | undefined> {
  const vite = await import("vite").catch(() => undefined);
  if (!vite || "rolldownVersion" in (vite as object)) return undefined;
  return async (input, plugins) => {
    const config = {
      configFile: false,
      envFile: false,
      root: RUNTIME,
      publicDir: false,
      base: "./",
      logLevel: "silent",
      define: BROWSER.transform.define,
      resolve: { conditions: ["module", "browser", "production"] },
      css: { postcss: {} },
      plugins: plugins.map((plugin) => ({ ...forRollup(plugin), enforce: "pre" })),
      build: {
        write: false,
        minify: false,
        target: "esnext",
        modulePreload: false,
        sourcemap: true,
        commonjsOptions: { include: [/./] },
        rollupOptions: { input: { index: input }, preserveEntrySignatures: "exports-only" },
      },
    } satisfies InlineConfig;
    return ((await vite.build(config)) as { output: Bundle }).output;
  };
}

/** The same plugin, for either bundler. Rollup does not say what kind of import it resolves, but there are signs. */
export function forRollup(plugin: Plugin): Plugin {
  const resolveId = plugin.resolveId as Resolver;
  const isRollup = ({ meta }: { meta: object }): boolean => !("rolldownVersion" in meta);
  return {
    ...plugin,
    async resolveId(source, importer, options) {
      if (!isRollup(this)) return resolveId.call(this, source, importer, options);
      const { isRequire } = (options.custom?.["node-resolve"] ?? {}) as { isRequire?: boolean };
      const kind = isRequire ? "require-call" : "import-statement";
      return withAnyName(await resolveId.call(this, source, importer, { ...options, kind }));
    },
    async resolveDynamicImport(source, importer) {
      if (!isRollup(this) || typeof source !== "string") return null;
      return withAnyName(
        await resolveId.call(this, source, importer, { kind: "dynamic-import" } as Parameters<Resolver>[2]),
      );
    },
  };
}

/** Whatever is imported from the empty module is undefined, and no error. */
function withAnyName<T>(resolved: T): T | ResolvedId {
  return resolved === EMPTY
    ? ({ id: EMPTY, syntheticNamedExports: true } as unknown as ResolvedId)
    : resolved;
}
