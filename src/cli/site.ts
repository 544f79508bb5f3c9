// `build` and `serve`

import { MODULE, SITE } from "../bundle/site/layout.js";
import { buildModule } from "../bundle/site/module.js";
import { checkFolder, checkSources, publish } from "../bundle/site/publish.js";
import { serve } from "../bundle/site/serve.js";
import { type Size, buildSite, sizesOf } from "../bundle/site/site.js";
import { requireBrowser } from "../prerender/browser.js";
import { withSnapshots } from "../prerender/snapshots.js";
import { type ChoiceFlags, type StoreFlags, choiceOf, openStore } from "./options.js";
import { type BrowserFlags, browserOf } from "./render-flags.js";
import { print, printJson, progress, report, table, tell, warn } from "./terminal.js";

interface BuildFlags extends ChoiceFlags, StoreFlags, BrowserFlags {
  prerender?: boolean;
  outDir: string;
  module?: boolean;
  singleFile?: boolean;
  legacy?: boolean;
  strict?: boolean;
  force?: boolean;
  json?: boolean;
}

export async function runBuild(notebook: string, cells: string[], flags: BuildFlags): Promise<void> {
  const { outDir, singleFile, legacy, strict, quiet } = flags;
  const [layout, build] = flags.module ? [MODULE, buildModule] : [SITE, buildSite];
  await checkFolder(outDir, layout, flags.force);
  if (flags.prerender) requireBrowser(browserOf(flags));
  const store = await openStore(flags);
  if (!quiet && process.stderr.isTTY) progress("Building");
  const watched = new Set<string>();
  const site = await build(store, notebook, {
    ...choiceOf(cells, flags),
    singleFile,
    legacy,
    strict,
    watched,
  });
  if (flags.module) await checkSources(outDir, layout, watched);
  if (flags.prerender) {
    if (!quiet) progress("Prerendering");
    const [page] = await withSnapshots(["index.html"], (path) => site.files.get(path), {
      ...browserOf(flags),
      timeout: flags.timeout,
      at: flags.at,
      onWarning: (message) => site.warnings.push(message),
      onFailure: flags.keepGoing
        ? (message) => site.warnings.push(`A cell has no snapshot. ${message}`)
        : undefined,
    });
    site.files.set("index.html", Buffer.from(page!));
  }
  await publish(outDir, layout, site.files);
  await store.lock.save();

  site.warnings.forEach(warn);
  const files = sizesOf(site);
  const sum = (key: "bytes" | "gzipped"): number => files.reduce((total, file) => total + file[key], 0);
  const total = { bytes: sum("bytes"), gzipped: sum("gzipped") };
  if (flags.json)
    return printJson({
      outDir,
      files,
      total,
      unresolved: site.plan.unresolved,
      problems: site.plan.problems,
      private: [...store.remote.secrets],
    });
  const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} KB`;
  const rowOf = ({ path, bytes, gzipped }: Size): string[] => [path, kilobytes(bytes), kilobytes(gzipped)];
  print(
    table(
      [["File", "Size", "Gzipped"], ...files.map(rowOf), rowOf({ path: `Total in ${outDir}`, ...total })],
      [1, 2],
    ),
  );
}

export async function runServe(
  notebook: string,
  cells: string[],
  flags: ChoiceFlags & StoreFlags & { port: number[] },
): Promise<void> {
  const store = await openStore(flags);
  const build = async (watched: Set<string>): Promise<Map<string, Uint8Array>> => {
    const { files, warnings } = await buildSite(store, notebook, { ...choiceOf(cells, flags), watched });
    await store.lock.save();
    warnings.forEach(warn);
    return files;
  };
  const { url } = await serve(build, flags.port, report);
  print(url);
  tell("Press Ctrl-C to stop.");
}
