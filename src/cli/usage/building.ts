// The arguments of `build`, `serve` and `eject`.

import { type Command, Option } from "commander";
import { withMoment, withTimeout } from "./browser.js";
import { NOTEBOOK, integer, lazily, withChoice, withExamples } from "./options.js";

const DEFAULT_PORT = 4300;
const CELLS = "the cells to show, by name or index (default: the whole notebook)";

export const portOption = (): Option =>
  new Option("-p, --port <number>", "the port; 0 for any")
    .argParser((text) => [integer(0, 65535)(text)])
    .default([DEFAULT_PORT, 0], `${DEFAULT_PORT}, or any if that is taken`);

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
    .action(lazily(async () => (await import("../site.js")).runBuild));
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
    .addOption(portOption())
    .action(lazily(async () => (await import("../site.js")).runServe));
  withExamples(withChoice(preview), "serve ./sales chart", "serve report.html --port 8080");
}

export function addEjectCommand(program: Command): void {
  const command = program
    .command("eject")
    .description("turn a notebook into plain JavaScript, with no runtime")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", CELLS)
    .requiredOption("-o, --out-dir <dir>", "the folder to write")
    .option("--offline", "copy the libraries, and data at URLs, beside the page")
    .option("--force", "overwrite files that are there")
    .action(lazily(async () => (await import("../eject.js")).runEject));
  withExamples(
    withChoice(command, false),
    'eject ./sales "viewof year" chart --out-dir plain',
    "eject report.html --offline --out-dir plain",
  );
}
