// Runs the bundler on a plan, in memory.

import type { OutputAsset, OutputChunk, Plugin } from "rolldown";
import { NotebookError, messageOf } from "../../shared/error.js";
import { findBareImports } from "../bundler/bare-imports.js";
import { minifyFor } from "../bundler/keep-names.js";
import { BROWSER, npmPlugin, plain } from "../bundler/npm-plugin.js";
import type { Plan } from "../plan.js";
import { planPlugin } from "../bundler/plan-plugin.js";
import { importBundler } from "../peers.js";
import { type Feature, RUNTIME, ownModule } from "../own-modules.js";
import type { Store } from "../../store/store.js";
import { posix } from "../../store/write.js";
import { MODULE, SITE } from "./layout.js";
import { legacyPlugin, legacyUrlOf } from "./legacy.js";
import { TABLE, runtimePlugin } from "./runtime.js";
import { type StandIns, hasViews, usesBuiltin } from "./stand-ins.js";

/** Libraries look for these. Under their bare names, an app's bundler would add a polyfill, or fail for want of one. */
const OF_NODE = Object.fromEntries(
  ["process", "Buffer", "__dirname", "__filename"].map((name) => [name, `globalThis.${name}`]),
);

export interface BundleOptions {
  /** The text of the entry module. Without it, the entry is the notebook's own module. */
  entry?: string | undefined;
  /** Features of nb-embed to keep, beside those that the notebook needs. */
  features?: Feature[] | undefined;
  standIns?: StandIns | undefined;
  /** One script, with the assets in it. */
  singleFile?: boolean | undefined;
  /** One classic script, lowered to ES2017. */
  legacy?: boolean | undefined;
  /** For a module folder: the plugin that makes its assets into JavaScript. */
  packing?: Plugin | undefined;
  minify?: boolean | undefined;
  maps?: boolean | undefined;
  warn?: ((text: string) => void) | undefined;
}

export type Bundle = [OutputChunk, ...(OutputChunk | OutputAsset)[]];

export async function bundle(store: Store, plan: Plan, options: BundleOptions): Promise<Bundle> {
  const { entry, singleFile, legacy, packing, minify = true, maps = !singleFile } = options;
  const { hashed } = packing ? MODULE : SITE;
  const page: Plugin = {
    name: "nb-embed:page",
    resolveId: { filter: { id: /^index$/ }, handler: () => "\0index" },
    load: { filter: { id: /^.index$/ }, handler: (id) => (id === "\0index" ? entry : null) },
  };
  const bare = findBareImports();
  const { rolldown } = await importBundler();
  const build = await rolldown({
    ...BROWSER,
    input: { index: entry ? "index" : plan.entry },
    // Names in the output must not depend on where the build was run.
    cwd: RUNTIME,
    preserveEntrySignatures: packing ? "strict" : "allow-extension",
    moduleTypes: { ".css": "empty" },
    transform: {
      ...BROWSER.transform,
      define: { ...BROWSER.transform.define, ...(packing && OF_NODE) },
      target: legacy ? "es2017" : "es2022",
    },
    plugins: [
      page,
      packing,
      planPlugin(
        () => [plan],
        () => (singleFile ? undefined : hashed),
        legacy ? legacyUrlOf : undefined,
      ),
      runtimePlugin(
        plan,
        [
          ownModule("library/npm/replacements"),
          ...(options.features ?? []),
          // Any view may be overridden, and few are, so the code for that is kept but not preloaded.
          ...(hasViews(plan) ? [ownModule("core/views/hidden-view/index")] : []),
          ...(usesBuiltin(plan, "__query") ? TABLE : []),
        ],
        options.standIns,
      ),
      npmPlugin(() => store.packages),
      bare.plugin,
      legacy && legacyPlugin,
    ],
  });
  try {
    const { output } = await build.generate({
      format: legacy ? "iife" : "es",
      codeSplitting: !singleFile && !legacy,
      entryFileNames: packing ? "index.js" : `${hashed}/[name]-[hash].js`,
      // GitHub Pages does not serve a name that starts with an underscore.
      chunkFileNames: ({ name }) => `${hashed}/${name.replace(/^[\W_]+|[^\w.-]/g, "")}-[hash].js`,
      minify: minify && minifyFor(plan),
      comments: { legal: true, annotation: false, jsdoc: false },
      sourcemap: maps,
      sourcemapPathTransform: publicPathOf,
    });
    bare.check(options.warn);
    return output;
  } catch (cause) {
    throw new NotebookError("format", `The notebook cannot be bundled: ${plain(messageOf(cause))}.`, {
      cause,
    });
  } finally {
    await build.close();
  }
}

/** What a source map calls a file, which says nothing of this machine. */
function publicPathOf(given: string): string {
  const path = posix(given);
  if (path.includes("nb-embed:")) return path.replace(/^.*nb-embed:\w+/, "notebook");
  if (path.includes("/node_modules/")) return path.replace(/^.*\/node_modules\//, "npm/");
  return /^(?:\.\.\/){3}/.test(path)
    ? path.split("/").slice(-3).join("/")
    : path.replace(/^(?:\.\.\/)+/, "nb-embed/");
}
