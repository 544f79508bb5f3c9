// The arguments that several commands share. This folder is all that `--help` loads, so it imports little.

import { type Command, InvalidArgumentError } from "commander";
import type { Pair } from "../options.js";

export const NOTEBOOK =
  "a module, a folder, a .tgz, an .html, .md, .qmd or .ojs file, a URL, or an id such as @user/slug";

export const repeated =
  <T>(parse: (text: string) => T) =>
  (text: string, earlier: T[] = []): T[] => [...earlier, parse(text)];

/** A URL may have `=` in its query, so the split is at the last one that a path or a URL could follow. */
function pair(text: string): Pair {
  const [, from, to] = /^(.+?)=((?:https?:|\.{0,2}\/).*)$/.exec(text) ?? /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (!from || !to) throw new InvalidArgumentError("Write it as from=to.");
  return [from, to];
}

export function integer(least: number, most = Infinity) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number ${most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`}.`,
    );
  };
}

export function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number above 0.");
}

export function withStore(command: Command): Command {
  return command
    .optionsGroup("Where things come from:")
    .option("--frozen", "fail on anything that differs from the lockfile, and leave that as it is")
    .option("--lock <file>", "the lockfile (default: nb-embed.lock.json)")
    .option("--no-lock", "use no lockfile")
    .option("--cache <dir>", "where downloads are kept (default: $NB_EMBED_CACHE, else ~/.cache/nb-embed)")
    .option("--api <url>", "the base URL for ids (default: $NB_EMBED_API, else Observable's API)")
    .option("--token <key>", "an API key for private notebooks (default: $OBSERVABLEHQ_API_KEY)")
    .option("-q, --quiet", "print no progress");
}

export const withRoot = (command: Command): Command =>
  command.option("--root <dir>", "the folder whose files the notebook may read (default: its own)");

export function withChoice(command: Command, prunesLibraries = true): Command {
  command
    .optionsGroup("What goes in:")
    .option("--effects", "also the cells that update or style the chosen ones")
    .option(
      "--library <from=to>",
      "replace a library by a package, a folder or a script (repeatable)",
      repeated(pair),
    )
    .option(
      "--url <from=to>",
      "read a URL, or all under one that ends in /, from a path or another URL (repeatable)",
      repeated(pair),
    )
    .option(
      "--external <name|url>",
      "leave a library, a URL or an imported notebook to the page; a final / or * covers all that start so (repeatable)",
      repeated(String),
    )
    .option("--keep-going", "go on without what cannot be had, and let only the cells that lack it fail");
  if (prunesLibraries)
    command.option("--whole-libraries", "ship all of each library, and not only the members in use");
  return withStore(withRoot(command));
}

/** Adds the examples that end a command's help. */
export const withExamples = (command: Command, ...lines: string[]): Command =>
  command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  nb-embed ${line}`).join("\n")}`);

type Action<Args extends unknown[]> = (...args: Args) => Promise<void>;

/** An action whose code is loaded only when its command runs. */
export const lazily =
  <Args extends unknown[]>(load: () => Promise<Action<Args>>): Action<Args> =>
  async (...args) =>
    (await load())(...args);
