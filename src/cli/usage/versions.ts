// The arguments of `deps`, `update`, `lock` and `unlock`.

import type { Command } from "commander";
import { NOTEBOOK, lazily, withChoice, withExamples, withStore } from "./options.js";

const NAME = "a notebook, a library or a URL, with or without its version (default: all)";

export function addVersionCommands(program: Command): void {
  const deps = program
    .command("deps")
    .description("list direct and indirect imports, with their versions")
    .argument("[notebook]", `${NOTEBOOK} (default: all in the lockfile)`)
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../versions.js")).runDeps));
  withExamples(withChoice(deps), "deps", "deps @user/slug --json");

  const updating = program
    .command("update")
    .description("move locked versions on, and print what changed")
    .argument("[name]", NAME)
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../versions.js")).runUpdate));
  withExamples(withStore(updating), "update", "update d3", "update @user/slug");

  for (const [verb, description] of [
    ["unlock", "let every build take the latest version"],
    ["lock", "keep to the version that was last built"],
  ] as const) {
    const command = program
      .command(verb)
      .description(description)
      .argument("[name]", NAME)
      .option("--lock <file>", "the lockfile (default: nb-embed.lock.json)")
      .action(lazily(async () => (await import("../versions.js")).locking(verb)));
    withExamples(command, verb, `${verb} @user/slug`);
  }
}
