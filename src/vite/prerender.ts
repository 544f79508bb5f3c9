// Writes snapshots into the pages of a build.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { requireBrowser } from "../prerender/browser.js";
import { checkMoment } from "../prerender/moment.js";
import { onceEach } from "../prerender/warnings.js";
import { isInside } from "../store/write.js";
import { viteAsBundler } from "./rollup.js";

export function prerenderPlugin(at: number | undefined): Plugin {
  checkMoment(at);
  let config: ResolvedConfig;
  return {
    name: "nb-embed:prerender",
    apply: (_, { command, isSsrBuild }) => command === "build" && !isSsrBuild,
    applyToEnvironment: ({ config: { consumer } }) => consumer === "client",
    enforce: "post",
    configResolved: (resolved) => void (config = resolved),
    buildStart: async () => requireBrowser({}, (await viteAsBundler()) ? [] : ["rolldown"]),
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
        if (pages.length === 0)
          return config.logger.warn(
            "nb-embed: Nothing is prerendered, since Vite builds no HTML page here that has an <nb-notebook>.",
          );
        const { withSnapshots } = await import("../prerender/snapshots.js");
        const results = await withSnapshots(
          pages.map(({ fileName }) => fileName),
          read,
          {
            base,
            at,
            onWarning: onceEach((text) => config.logger.warn(`nb-embed: ${text}`)),
            moved: movedFiles(config, Object.keys(bundle)),
          },
        );
        pages.forEach((page, i) => (page.source = results[i]!));
      },
    },
  };
}

/** The files that `renderBuiltUrl` sends elsewhere, by their URLs there. They are yet to be uploaded. */
function movedFiles(
  { experimental: { renderBuiltUrl } }: ResolvedConfig,
  names: string[],
): Map<string, string> {
  const moved = new Map<string, string>();
  for (const name of names) {
    for (const hostType of ["html", "js", "css"] as const) {
      const url = renderBuiltUrl?.(name, {
        type: "asset",
        hostId: `index.${hostType}`,
        hostType,
        ssr: false,
      });
      if (typeof url === "string") moved.set(url, name);
    }
  }
  return moved;
}
