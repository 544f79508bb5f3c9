// The arguments and help of `pick` and `snippet`

import { type Command, InvalidArgumentError, Option } from "commander";
import { FORMS } from "../../snippet/markup.js";
import { portOption } from "./building.js";
import { NOTEBOOK, lazily, withChoice, withExamples, withRoot, withStore } from "./options.js";

export function addPickCommand(program: Command): void {
  const pick = withAddresses(program.command("pick"))
    .description("choose cells in a page that shows them all, and copy the markup")
    .argument("<notebook>", NOTEBOOK)
    .addOption(portOption())
    .option("--no-open", "only print the address")
    .action(lazily(async () => (await import("../pick.js")).runPick));
  withExamples(
    withChoice(pick, false),
    "pick ./sales",
    "pick src/index.md --src /docs/index.md --script /js/nb-embed.js",
  );
  // The page chooses effects, it always keeps going, and a lockfile is read only if it is asked for.
  for (const option of pick.options)
    option.hideHelp(/^(?:effects|keepGoing|lock|frozen)$/.test(option.attributeName()));
}

export function addSnippetCommand(program: Command): void {
  const snippet = withAddresses(program.command("snippet"))
    .description("print the markup to paste, with a preload for all that the cells will fetch")
    .argument("<notebook>", NOTEBOOK)
    .argument("[cells...]", "the cells to show (default: the whole notebook)")
    .addOption(new Option("--for <form>", "what to paste it into").choices(FORMS).default("html"))
    .option("--effects", "also the cells that update or style the chosen ones")
    .action(lazily(async () => (await import("../snippet.js")).runSnippet));
  withExamples(
    withStore(withRoot(snippet)),
    "snippet ./sales chart --src /notebooks/sales/ --script /js/nb-embed.js",
    'snippet @user/slug "viewof year" chart --for react',
  );
  // An unbuilt page has no lockfile, so one is read only if it is asked for.
  for (const option of snippet.options) option.hideHelp(/^(?:lock|frozen)$/.test(option.attributeName()));
}

const withAddresses = (command: Command): Command =>
  command
    .option("--src <url>", "the notebook's address on your site (default: its path from here)", address)
    .option("--script <url>", "the address of nb-embed.js on your site (default: ./nb-embed.js)", address)
    .option("--cdn <url>", "where the page gets npm packages (default: jsDelivr)", address);

function address(text: string): string {
  if (text.trim() && URL.canParse(text, "https://site/")) return text.trim();
  throw new InvalidArgumentError("Give a URL or a path.");
}
