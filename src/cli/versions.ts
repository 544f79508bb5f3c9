// `deps`, `update`, `lock` and `unlock`

import type { Command } from "commander";
import { planNotebook } from "../bundle/plan.js";
import { dependenciesIn, setLocked, update } from "../bundle/dependencies.js";
import {
  type ChoiceFlags,
  NOTEBOOK,
  type StoreFlags,
  choiceOf,
  openStore,
  withChoice,
  withExamples,
  withStore,
} from "./options.js";
import { print, printJson, table, warn } from "./terminal.js";

type Flags = StoreFlags & { json?: boolean };

const NAME = "a notebook, a library or a URL, with or without its version (default: all)";
const KIND = { notebooks: "notebook", libraries: "library", data: "data" };

export function addVersionCommands(program: Command): void {
  const deps = program
    .command("deps")
    .description("list direct and indirect imports, with their versions")
    .argument("[notebook]", `${NOTEBOOK} (default: all in the lockfile)`)
    .option("--json", "print JSON")
    .action(runDeps);
  withExamples(withChoice(deps), "deps", "deps @user/slug --json");

  const updating = program
    .command("update")
    .description("move locked versions on, and print what changed")
    .argument("[name]", NAME)
    .option("--json", "print JSON")
    .action(runUpdate);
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
      .action(async (name: string | undefined, flags: Flags) => {
        const names = await setLocked((await openStore(flags)).lock, name, verb === "lock");
        print(
          names.map((each) => `${verb}ed ${each}`).join("\n") ||
            "Only local files are recorded, and they are never locked.",
        );
      });
    withExamples(command, verb, `${verb} @user/slug`);
  }
}

async function runDeps(notebook: string | undefined, flags: Flags & ChoiceFlags): Promise<void> {
  const store = await openStore(flags);
  if (notebook) await planNotebook(store, notebook, choiceOf([], flags));
  const found = dependenciesIn(store.lock, Boolean(notebook));
  if (flags.json) return printJson(found.map((each) => ({ ...each, kind: KIND[each.kind] })));
  if (found.length === 0) return print("Nothing is locked yet. Build a notebook, or name one.");
  const rows = found.map(({ kind, name, version, direct, by, state, private: isPrivate }) => [
    KIND[kind],
    name,
    version ?? "",
    isPrivate ? `${state}, private` : state,
    by.length === 0
      ? "built"
      : direct
        ? "direct"
        : `indirect, by ${by.slice(0, 2).join(", ")}${by.length > 2 ? ", …" : ""}`,
  ]);
  print(table([["Kind", "Name", "Version", "State", "Import"], ...rows]));
}

async function runUpdate(name: string | undefined, flags: Flags): Promise<void> {
  const changes = await update(await openStore({ ...flags, frozen: false }), name, warn);
  if (flags.json) return printJson(changes.map((each) => ({ ...each, kind: KIND[each.kind] })));
  if (changes.length === 0) return print("Everything is up to date.");
  print(
    table(
      changes.map(({ kind, name, from, to }) => [
        KIND[kind],
        name,
        from && to ? `${from} → ${to}` : to ? `added at ${to}` : "no longer needed",
      ]),
    ),
  );
}
