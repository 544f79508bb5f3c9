#!/usr/bin/env node

import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { addDescribeCommands } from "./describe.js";
import { addSiteCommands } from "./site.js";
import { EXIT, report } from "./terminal.js";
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

Exit codes:
  0  done
  ${EXIT.failed}  the notebook cannot be used, or the work failed
  ${EXIT.usage}  the command is wrong, or a tool that it needs is not installed
  ${EXIT.unavailable}  a notebook, library or file cannot be had
  ${EXIT.lock}  something differs from the lockfile
  ${EXIT.unresolved}  --strict found something that cannot be resolved`,
  );

addSiteCommands(program);
addDescribeCommands(program);
addVersionCommands(program);

// As in `nb-embed cells big.js | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : report(error)),
);

program.parseAsync().catch((error: unknown) => {
  process.exitCode = error instanceof CommanderError ? error.exitCode && EXIT.usage : report(error);
});
