// `nb-embed/vite`

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { isInside } from "../store/write.js";
import { notebookPlugins } from "./plugins.js";
import type { PluginOptions } from "./project.js";

export type { PluginOptions };

/** Builds `?notebook` imports, and literal `<nb-notebook src>` elements, with all that they need. */
export default function notebooks(options: PluginOptions = {}): Plugin[] {
  return [...notebookPlugins(options), ...(options.prerender ? [prerenderPlugin()] : [])];
}

function prerenderPlugin(): Plugin {
  let config: ResolvedConfig;
  return {
    name: "nb-embed:prerender",
    apply: (_, { command, isSsrBuild }) => command === "build" && !isSsrBuild,
    enforce: "post",
    configResolved: (resolved) => void (config = resolved),
    // Last, since until then the chunks have Vite's placeholders in them.
    generateBundle: {
      order: "post",
      async handler(_, bundle) {
        const { base, publicDir } = config;
        const read = async (path: string): Promise<Uint8Array | string | undefined> => {
          const [file, local] = [Object.hasOwn(bundle, path) && bundle[path], join(publicDir, path)];
          if (file) return file.type === "chunk" ? file.code : file.source;
          return publicDir && isInside(publicDir, local) ? readFile(local) : undefined;
        };
        const pages = Object.values(bundle)
          .filter((file) => file.type === "asset")
          .filter(
            ({ fileName, source }) => fileName.endsWith(".html") && String(source).includes("<nb-notebook"),
          );
        const { withSnapshots } = await import("../prerender/snapshots.js");
        const results = await withSnapshots(
          pages.map(({ fileName }) => fileName),
          read,
          { base },
        );
        pages.forEach((page, i) => (page.source = results[i]!));
      },
    },
  };
}
