// Cells can read the names of their functions and classes, so whichever minifier an app has must leave those.

import type { Plugin, ResolvedConfig, Rolldown } from "vite";
import { KEEPING_NAMES } from "../bundle/bundler/keep-names.js";

const ESBUILD = "vite:esbuild-transpile";

type RenderChunk = Extract<Rolldown.Plugin["renderChunk"], (...args: never[]) => unknown>;

/** `hasCells` tells the modules that hold a notebook's own code. */
export function namesPlugin(hasCells: (id: string) => boolean): Plugin {
  let isOxc = false;
  return {
    name: "nb-embed:names",
    apply: "build",
    enforce: "post",
    config: ({ build }) =>
      build?.minify === "terser"
        ? {
            build: {
              terserOptions: { keep_fnames: true, keep_classnames: true, ...build.terserOptions } as object,
            },
          }
        : null,
    configResolved(config) {
      const { minify, rollupOptions } = config.build;
      isOxc =
        minify === "oxc" &&
        [rollupOptions.output].flat().every((output) => typeof output?.minify !== "object");
      if (minify === "esbuild") spareFromEsbuild(config, hasCells);
    },
    // This is asked before any notebook is read, so the names cannot be listed.
    outputOptions({ minify, ...output }) {
      if (minify === true) return { ...output, minify: KEEPING_NAMES };
      // Vite's own settings for a library, which keeps its white space.
      if (!isOxc || typeof minify !== "object") return null;
      return {
        ...output,
        minify: { ...minify, mangle: KEEPING_NAMES.mangle, compress: KEEPING_NAMES.compress },
      };
    },
  };
}

/**
 * esbuild's `keepNames` writes calls to a helper into each function, whose text can then be no worker. So a chunk with
 * cells loses only its white space. Vite has no setting for one chunk, but reads the general one as it starts on each.
 */
function spareFromEsbuild(config: ResolvedConfig, hasCells: (id: string) => boolean): void {
  const plugin = config.plugins.find(({ name }) => name === ESBUILD);
  const render = plugin?.renderChunk as RenderChunk | undefined;
  if (!plugin || typeof render !== "function") return;
  const spared: RenderChunk = function (code, chunk, ...rest) {
    const { esbuild } = config;
    if (chunk.moduleIds.some(hasCells))
      Object.assign(config, {
        esbuild: { ...(esbuild as object), minifyIdentifiers: false, minifySyntax: false },
      });
    try {
      return render.call(this, code, chunk, ...rest);
    } finally {
      Object.assign(config, { esbuild });
    }
  };
  plugin.renderChunk = spared;
}

/** Whether a notebook is to be a chunk of its own, so that the app's code is still minified in full. */
export function needsOwnChunk({ build: { minify, lib, rollupOptions } }: ResolvedConfig): boolean {
  const canSplit = (output: Rolldown.OutputOptions = {}): boolean =>
    !output.inlineDynamicImports && output.codeSplitting !== false && !/iife|umd/.test(output.format ?? "");
  return minify === "esbuild" && !lib && [rollupOptions.output].flat().every(canSplit);
}
