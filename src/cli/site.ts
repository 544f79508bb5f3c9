// `build` and `serve`

import { type Command, Option } from "commander";
import { MODULE, SITE } from "../bundle/site/layout.js";
import { buildModule } from "../bundle/site/module.js";
import { checkFolder, checkSources, publish } from "../bundle/site/publish.js";
import { serve } from "../bundle/site/serve.js";
import { type Size, buildSite, sizesOf } from "../bundle/site/site.js";
import { requireBrowser } from "../prerender/browser.js";
import { withSnapshots } from "../prerender/snapshots.js";
import {
  type ChoiceFlags,
  NOTEBOOK,
  type StoreFlags,
  choiceOf,
  integer,
  openStore,
  withChoice,
  withExamples,
} from "./options.js";
import { type BrowserFlags, browserOf, withMoment, withTimeout } from "./rendering.js";
import { print, printJson, progress, report, table, tell, warn } from "./terminal.js";

const CELLS = "the cells to show, by name or index (default: the whole notebook)";
const DEFAULT_PORT = 4300;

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

export function addSiteCommands(program: Command): void {
  const build = program
    .command("build")
    .description("turn a notebook into a site, or a module, that needs no other server")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", CELLS)
    .option("-o, --out-dir <dir>", "the folder to write", "dist")
    .addOption(
      new Option(
        "--module",
        "write an ES module, index.js, for src or for any bundler, and no page",
      ).conflicts(["singleFile", "legacy", "prerender", "width", "timeout", "at"]),
    )
    .option("--single-file", "write one index.html that opens from disk")
    .option("--legacy", "write a classic script, lowered to ES2017")
    .option(
      "--prerender",
      "write what each cell shows into the page, so that it reads at once, and without JavaScript",
    )
    .option("--strict", "fail if anything is left for the page to fetch from elsewhere")
    .option("--force", "replace an index.html or index.js that nb-embed did not write")
    .option("--json", "print the size report as JSON")
    .action(runBuild);
  withExamples(
    withChoice(
      withTimeout(
        withMoment(build.optionsGroup("For --prerender:")).option(
          "--width <pixels>",
          "the window's width (default: 1200)",
          integer(1),
        ),
      ),
    ),
    'build ./sales "viewof year" chart --out-dir site',
    "build ./sales chart --module --out-dir src/sales",
    "build @user/slug@164 --single-file --out-dir site",
    "build report.html --frozen --strict --library d3=d3@7.9.0",
  );

  const preview = program
    .command("serve")
    .description("preview a notebook on this machine, and reload as it changes")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", CELLS)
    .option(
      "-p, --port <number>",
      `the port; 0 for any (default: ${DEFAULT_PORT}, or any if that is taken)`,
      integer(0, 65535),
    )
    .action(runServe);
  withExamples(withChoice(preview), "serve ./sales chart", "serve report.html --port 8080");
}

async function runBuild(notebook: string, cells: string[], flags: BuildFlags): Promise<void> {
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

async function runServe(
  notebook: string,
  cells: string[],
  flags: ChoiceFlags & StoreFlags & { port?: number },
): Promise<void> {
  const store = await openStore(flags);
  const build = async (watched: Set<string>): Promise<Map<string, Uint8Array>> => {
    const { files, warnings } = await buildSite(store, notebook, { ...choiceOf(cells, flags), watched });
    await store.lock.save();
    warnings.forEach(warn);
    return files;
  };
  const { url } = await serve(build, flags.port === undefined ? [DEFAULT_PORT, 0] : [flags.port], report);
  print(url);
  tell("Press Ctrl-C to stop.");
}
