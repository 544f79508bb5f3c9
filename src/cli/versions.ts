// `deps`, `update`, `lock` and `unlock`

import { dependenciesIn, setLocked, update } from "../bundle/dependencies.js";
import { planNotebook } from "../bundle/plan.js";
import { type ChoiceFlags, type StoreFlags, choiceOf, openStore } from "./options.js";
import { print, printJson, table, warn } from "./terminal.js";

type Flags = StoreFlags & { json?: boolean };

const KIND = { notebooks: "notebook", libraries: "library", data: "data" };

export async function runDeps(notebook: string | undefined, flags: Flags & ChoiceFlags): Promise<void> {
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

export async function runUpdate(name: string | undefined, flags: Flags): Promise<void> {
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

export const locking =
  (verb: "lock" | "unlock") =>
  async (name: string | undefined, flags: Flags): Promise<void> => {
    const names = await setLocked((await openStore(flags)).lock, name, verb === "lock");
    print(
      names.map((each) => `${verb}ed ${each}`).join("\n") ||
        "Only local files are recorded, and they are never locked.",
    );
  };
