#!/usr/bin/env node

import { createRequire } from "node:module";
import { constants } from "node:os";
import { Command, CommanderError } from "commander";
import { closeAllBrowsers } from "../prerender/browser.js";
import { addAnimateCommand } from "./animate.js";
import { addDescribeCommands } from "./describe.js";
import { addEjectCommand } from "./eject.js";
import { addGraphCommand } from "./graph.js";
import { addInspectCommands } from "./inspect.js";
import { addRenderCommand } from "./render.js";
import { addSiteCommands } from "./site.js";
import { EXIT, report, silence } from "./terminal.js";
import { addVersionCommands } from "./versions.js";

const { version } = createRequire(import.meta.url)("nb-embed/package.json") as { version: string };

const program = new Command("nb-embed")
  .description("Put Observable notebooks into any page.")
  .version(version)
  .showHelpAfterError("Add --help to see how it is used.")
  .exitOverride()
  .addHelpText(
    "after",
    `
Examples:
  nb-embed cells ./sales
  nb-embed serve ./sales chart
  nb-embed build ./sales chart --out-dir site
  nb-embed render ./sales chart --out chart.png
  nb-embed eject ./sales chart --out-dir plain

Exit codes:
  0  done
  ${EXIT.failed}  the notebook cannot be used, or the work failed
  ${EXIT.usage}  the command is wrong, or a tool that it needs is not installed
  ${EXIT.unavailable}  a notebook, library or file cannot be had
  ${EXIT.lock}  something differs from the lockfile
  ${EXIT.unresolved}  --strict found something that cannot be resolved`,
  );

addSiteCommands(program);
addRenderCommand(program);
addAnimateCommand(program);
addInspectCommands(program);
addEjectCommand(program);
addGraphCommand(program);
addDescribeCommands(program);
addVersionCommands(program);

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    silence();
    // On exit, Puppeteer kills a browser that has not closed by then.
    const exit = (): never => process.exit(128 + constants.signals[signal]);
    setTimeout(exit, 2000);
    void closeAllBrowsers().then(exit);
  });
}

// As in `nb-embed cells big.js | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : report(error)),
);

program.parseAsync().catch((error: unknown) => {
  process.exitCode = error instanceof CommanderError ? error.exitCode && EXIT.usage : report(error);
});
