// The `nb-embed` command, as a function of its arguments.

import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { EXIT, report } from "./terminal.js";
import { addEjectCommand, addSiteCommands } from "./usage/building.js";
import { addDescribeCommands, addGraphCommand } from "./usage/describing.js";
import { addAnimateCommand, addInspectCommands, addRenderCommand } from "./usage/rendering.js";
import { addPickCommand, addSnippetCommand } from "./usage/snippet.js";
import { addVersionCommands } from "./usage/versions.js";

const { version } = createRequire(import.meta.url)("nb-embed/package.json") as { version: string };

function createProgram(): Command {
  const program = new Command("nb-embed")
    .description("Put Observable notebooks into any page.")
    .version(version)
    .showHelpAfterError("Add --help to see how it is used.")
    .exitOverride()
    .addHelpText(
      "after",
      `
Examples:
  nb-embed pick ./sales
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

  addPickCommand(program);
  addSnippetCommand(program);
  addSiteCommands(program);
  addRenderCommand(program);
  addAnimateCommand(program);
  addInspectCommands(program);
  addEjectCommand(program);
  addGraphCommand(program);
  addDescribeCommands(program);
  addVersionCommands(program);
  return program;
}

/** Resolves with the exit code. A command that serves goes on after that. */
export function run(args: string[]): Promise<number> {
  return createProgram()
    .parseAsync(args, { from: "user" })
    .then(
      () => 0,
      (error: unknown) => (error instanceof CommanderError ? error.exitCode && EXIT.usage : report(error)),
    );
}
