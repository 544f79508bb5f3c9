// Lists and moves what the lockfile holds.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { NotebookError } from "../shared/error.js";
import { list } from "../core/cells/names.js";
import { planNotebook } from "./plan.js";
import { isPath, mapPaths } from "../store/options.js";
import { type Entry, KINDS, type Kind, LOCK_NAME, type Lock, nameOf } from "../store/lock.js";
import type { Store } from "../store/store.js";

export interface Dependency {
  kind: Kind;
  name: string;
  version: string | null;
  /** Whether a notebook that was built asks for it itself. */
  direct: boolean;
  by: string[];
  state: "locked" | "unlocked" | "local";
  private: boolean;
}

export interface Change {
  kind: Kind;
  name: string;
  /** A version, or the start of a hash where there is none. Null if it was not, or is no longer, needed. */
  from: string | null;
  to: string | null;
}

/** With `onlyUsed`, those that this process has read. */
export function dependenciesIn(lock: Lock, onlyUsed = false): Dependency[] {
  const isRoot = (key: string): boolean =>
    lock.entries.notebooks.has(key) &&
    (lock.askersOf("notebooks", key).length === 0 || lock.builds.some(({ notebook }) => notebook === key));
  return KINDS.flatMap((kind) => {
    const order = (key: string): string =>
      `${nameOf(key)} ${lock.entries[kind].get(key)!.version?.padStart(12)}`;
    const keys = [...lock.entries[kind].keys()]
      .filter((key) => !onlyUsed || lock.used[kind].has(key))
      .sort((a, b) => (order(a) < order(b) ? -1 : 1));
    // Importers that have the same version of a notebook share a row.
    const rows = new Map<string, string[]>();
    for (const key of keys) {
      const row = `${nameOf(key)} ${lock.entries[kind].get(key)!.hash}`;
      rows.set(row, [...(rows.get(row) ?? []), key]);
    }
    return Array.from(rows.values(), (same): Dependency => {
      const [key, entry] = [same[0]!, lock.entries[kind].get(same[0]!)!];
      const by = [...new Set(same.flatMap((each) => lock.askersOf(kind, each)))].sort();
      const state = entry.local ? "local" : entry.unlocked ? "unlocked" : "locked";
      return {
        kind,
        name: nameOf(key),
        version: entry.version,
        direct: by.length === 0 || by.some(isRoot),
        by,
        state,
        private: Boolean(entry.private),
      };
    });
  });
}

/** Returns the names of those that it applies to: all, without a name. */
export async function setLocked(lock: Lock, name: string | undefined, isLocked: boolean): Promise<string[]> {
  const chosen = choose(lock, name);
  for (const entry of chosen.values()) entry.unlocked = isLocked ? undefined : true;
  await lock.save();
  return [...new Set([...chosen.keys()].map(nameOf))];
}

/** Goes through every recorded build again, so that what a new version needs is locked with it. */
export async function update(
  store: Store,
  name: string | undefined,
  onDropped: (why: string) => void,
): Promise<Change[]> {
  const { lock } = store;
  const chosen = new Set([...choose(lock, name).keys()].map(nameOf));
  const before = KINDS.map((kind) => new Map(lock.entries[kind]));
  lock.isUpdating = (key) => chosen.has(nameOf(key));

  for (const { notebook, lenient, lacking = {}, ...choice } of lock.builds.splice(0)) {
    const inProject = (path: string): string => resolve(store.folder, path);
    try {
      const { problems } = await planNotebook(store, isPath(notebook) ? inProject(notebook) : notebook, {
        ...mapPaths(choice, inProject),
        lenient,
      });
      // Or a network that is down would drop from the lockfile all that could not be fetched.
      const lost = problems.filter(
        ({ code, lacks = "" }) => code === "load" && !Object.hasOwn(lacking, lacks),
      );
      if (!lenient && lost.length > 0)
        throw new NotebookError(
          "load",
          `Nothing was updated. ${lost.map(({ cause }) => cause).join(" ")} To go on without that, unlock it and build with --keep-going.`,
        );
    } catch (error) {
      const { code, message } = error as NotebookError;
      const isGone = isPath(notebook) && (code === "unknown-cell" || !existsSync(inProject(notebook)));
      if (!isGone) throw error;
      onDropped(`A build of ${notebook} is no longer recorded: ${message}`);
    }
  }
  lock.prune();
  await lock.save();

  return KINDS.flatMap((kind, i) => changesBetween(kind, before[i]!, lock.entries[kind]));
}

/** By name, since an import's key changes with the version of its importer. One name may have several versions. */
function changesBetween(kind: Kind, before: Map<string, Entry>, after: Map<string, Entry>): Change[] {
  const names = new Set([...before.keys(), ...after.keys()].map(nameOf));
  return [...names].sort().flatMap((name) => {
    const [old, now] = [before, after].map(
      (entries) =>
        new Map([...entries].flatMap(([key, entry]) => (nameOf(key) === name ? [[entry.hash, entry]] : []))),
    ) as [Map<string, Entry>, Map<string, Entry>];
    const gone = [...old.values()].filter(({ hash }) => !now.has(hash));
    const come = [...now.values()].filter(({ hash }) => !old.has(hash));
    return Array.from({ length: Math.max(gone.length, come.length) }, (_, i) => {
      const [from, to] = [gone[i], come[i]];
      const shown = (entry?: Entry): string | null =>
        !entry
          ? null
          : entry.version && from?.version !== to?.version
            ? entry.version
            : entry.hash.slice(0, 15);
      return { kind, name, from: shown(from), to: shown(to) };
    });
  });
}

/** An entry's own name, that without a library's file, and that without its version. */
function namesOf(key: string): string[] {
  const name = nameOf(key);
  const versioned = /^(?:@[^/]+\/)?[^/@:]+@[^/]+(?=\/)/.exec(name)?.[0] ?? name;
  return [name, versioned, versioned.replace(/(?<=.)@[^/]*$/, "")];
}

function choose(lock: Lock, name: string | undefined): Map<string, Entry> {
  const all = KINDS.flatMap((kind) => [...lock.entries[kind]]);
  if (all.length === 0)
    throw new NotebookError(
      "lock",
      `There is nothing in ${lock.path ?? LOCK_NAME} yet. Build a notebook first.`,
    );
  const remote = all.filter(([, { local }]) => !local);
  const chosen = remote.filter(([key]) => name === undefined || namesOf(key).includes(name));
  if (chosen.length > 0 || name === undefined) return new Map(chosen);
  const near = [...new Set(remote.map(([key]) => nameOf(key)))]
    .filter((key) => key.includes(name))
    .slice(0, 3);
  throw new NotebookError(
    "bad-input",
    `Nothing named "${name}" is locked. ${near.length > 0 ? `Did you mean ${list(near, "or")}?` : '"nb-embed deps" lists what is.'}`,
  );
}
