// Has an app's build treat a notebook's libraries as our own bundles do.

import { resolve } from "node:path";
import type { Plugin } from "vite";
import { BROWSER } from "../bundle/bundler/npm-plugin.js";
import { isPath } from "../store/options.js";
import { posix } from "../store/write.js";
import type { PluginOptions, Project } from "./project.js";

export function librariesPlugin({ libraries = {} }: PluginOptions, project: () => Project): Plugin {
  let local: string[] = [];
  return {
    name: "nb-embed:libraries",
    apply: "build",
    config({ root = ".", build }) {
      local = Object.values(libraries).flatMap((to) => (to && isPath(to) ? posix(resolve(root, to)) : []));
      if (local.length === 0) return null;
      // Rollup looks for CommonJS only under node_modules, and not even there once it is given other places.
      const places = local.map((path) => new RegExp(`^${path.replace(/[^\w/]/g, "\\$&")}`));
      const include = build?.commonjsOptions?.include ? places : [/node_modules/, ...places];
      return { build: { commonjsOptions: { include } } };
    },
    // Vite never defines `global`, and in a library it leaves `process.env` to whoever uses that.
    async transform(code, id) {
      const isLibrary = project().store?.packages.around(id) || local.some((path) => id.startsWith(path));
      if (!isLibrary || !/\.[cm]?js$/.test(id) || !/\bglobal\b|\bprocess\.env\.NODE_ENV\b/.test(code))
        return null;
      const { transformWithOxc, transformWithEsbuild } = await import("vite");
      const { define } = BROWSER.transform;
      // The type of esbuild's result is whole only where esbuild is installed.
      const result = (await (transformWithOxc
        ? transformWithOxc(code, id, { define, sourceType: "unambiguous" })
        : transformWithEsbuild(code, id, { define, target: "esnext" }))) as { code: string; map?: unknown };
      return { code: result.code, map: result.map ? JSON.stringify(result.map) : null };
    },
  };
}
