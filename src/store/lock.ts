// nb-embed.lock.json: what each build asked for, and the version and hash of all that it read.

import { equal } from "../shared/equal.js";
import { NotebookError, messageOf } from "../shared/error.js";
import { StoreError } from "./error.js";
import type { Choice } from "./options.js";
import { readIfThere, writeWhole } from "./write.js";

export const LOCK_NAME = "nb-embed.lock.json";
export const KINDS = ["notebooks", "libraries", "data"] as const;
export type Kind = (typeof KINDS)[number];

const FORMAT = 1;

export interface Locked {
  version: string | null;
  hash: string;
  /** The package, where it is another than the one asked for. */
  package?: string | undefined;
  /** The content type that the server gave. */
  type?: string | undefined;
  /** Where a module's address led, which its own imports are relative to. */
  redirect?: string | undefined;
  private?: true | undefined;
  /** A file of the project's own. It is followed as it changes, except by a frozen build. */
  local?: true | undefined;
}

export interface Entry extends Locked {
  /** The notebooks and libraries that ask for it. None, for a notebook that was built. */
  by: string[];
  /** Every build takes the latest. */
  unlocked?: true | undefined;
}

/** Enough to work out a build's needs again. Paths are relative to the lockfile. */
export interface Build extends Choice {
  notebook: string;
  lenient?: true | undefined;
  /** What it kept going without, and the reason in the page's words. */
  lacking?: Record<string, string> | undefined;
}

type Entries = Record<Kind, Map<string, Entry>>;

/** The key of a hosted notebook as one importer sees it. */
export const keyFor = (id: string, resolutions: string | undefined): string =>
  resolutions ? `${id}?resolutions=${resolutions}` : id;

/** What users call an entry. */
export const nameOf = (key: string): string => key.replace(/^((?:@|d\/)[^?]+)\?resolutions=.*/s, "$1");

const emptyEntries = (): Entries => ({ notebooks: new Map(), libraries: new Map(), data: new Map() });

/** Something is not what the lockfile records. */
class Mismatch extends NotebookError {}

export class Lock {
  readonly path: string | undefined;
  readonly frozen: boolean;
  readonly entries = emptyEntries();
  /** Those that this process has read, each with who asked. */
  readonly used: Record<Kind, Map<string, Set<string>>> = {
    notebooks: new Map(),
    libraries: new Map(),
    data: new Map(),
  };
  builds: Build[] = [];
  /** Picks the entries to look up afresh. */
  isUpdating: (key: string, entry: Entry) => boolean = () => false;

  /** The entries that have been handed on to a key with resolutions, each with the importers that it was for. */
  readonly #handedOn = new Map<string, Set<string>>();
  #lineEnd = "\n";
  #saving: Promise<void> = Promise.resolve();

  private constructor(path: string | undefined, frozen: boolean) {
    this.path = path;
    this.frozen = frozen;
  }

  /** Without a path, nothing is remembered. */
  static async open(path: string | undefined, frozen = false): Promise<Lock> {
    const lock = new Lock(path, frozen);
    const text = path && (await readIfThere(path))?.toString().replace(/^\uFEFF/, "");
    if (text !== undefined) lock.#read(text);
    else if (frozen)
      throw new NotebookError(
        "lock",
        `A frozen build needs ${path ?? LOCK_NAME}, and there is none. Build once without --frozen.`,
      );
    return lock;
  }

  /** The entry to keep to, if there is one. */
  pinned(kind: Kind, key: string): Entry | undefined {
    const entry = this.entries[kind].get(key);
    if (!this.frozen) return entry && !entry.unlocked && !this.isUpdating(key, entry) ? entry : undefined;
    if (entry) return entry;
    throw new StoreError("lock", `${nameOf(key)} is not in ${LOCK_NAME}`, "Build without --frozen to add it");
  }

  /** Throws if it differs from the entry that it had to keep to. `hasHash` knows any other hashes of the same thing. */
  record(kind: Kind, key: string, found: Locked, hasHash?: (hash: string) => boolean): void {
    const pinned = found.local && !this.frozen ? undefined : this.pinned(kind, key);
    const isSame = ({ hash, version }: Entry): boolean =>
      (hash === found.hash || Boolean(hasHash?.(hash))) && (version === null || version === found.version);
    if (pinned && !isSame(pinned)) {
      const advice = found.local
        ? "Build without --frozen to accept it"
        : `Run "nb-embed update ${nameOf(key)}" to accept it`;
      throw new Mismatch(
        "lock",
        `${nameOf(key)} has changed: it is not what ${LOCK_NAME} records. ${advice}.`,
      );
    }
    // An import has a new key with each version of its importer, and stays unlocked.
    const { by = [], unlocked } = this.entries[kind].get(key) ?? {
      unlocked: this.#isUnlocked(kind, nameOf(key)),
    };
    this.entries[kind].set(key, { ...found, unlocked, by });
  }

  note(kind: Kind, key: string, by: string | undefined): void {
    const askers = this.used[kind].get(key) ?? new Set();
    this.used[kind].set(key, by === undefined ? askers : askers.add(by));
    // Earlier lockfiles have an import under its id alone.
    const plain = key === nameOf(key) ? undefined : this.entries[kind].get(nameOf(key));
    if (!by || !plain?.by.includes(by)) return;
    if (!this.entries[kind].has(key)) this.entries[kind].set(key, { ...plain, by: [] });
    this.#handedOn.set(nameOf(key), (this.#handedOn.get(nameOf(key)) ?? new Set<string>()).add(by));
  }

  addBuild(build: Build): void {
    const plain = JSON.parse(JSON.stringify(build)) as Build;
    if (!this.builds.some((other) => equal(other, plain))) this.builds.push(plain);
  }

  /** Drops what this process has not read. Call when it has gone through every build. */
  prune(): void {
    for (const kind of KINDS) {
      for (const [key, entry] of this.entries[kind]) {
        if (this.used[kind].has(key)) entry.by = [];
        else this.entries[kind].delete(key);
      }
    }
  }

  askersOf(kind: Kind, key: string): string[] {
    return [
      ...new Set([...(this.entries[kind].get(key)?.by ?? []), ...(this.used[kind].get(key) ?? [])]),
    ].sort();
  }

  save(): Promise<void> {
    const write = async (): Promise<void> => {
      if (!this.path || this.frozen) return;
      this.#dropHandedOn();
      await writeWhole(this.path, this.#text.replaceAll("\n", this.#lineEnd));
    };
    return (this.#saving = this.#saving.then(write, write));
  }

  #isUnlocked(kind: Kind, name: string): true | undefined {
    return (
      [...this.entries[kind]].some(([key, { unlocked }]) => unlocked && nameOf(key) === name) || undefined
    );
  }

  #dropHandedOn(): void {
    const { notebooks } = this.entries;
    for (const [id, importers] of this.#handedOn) {
      const entry = notebooks.get(id);
      if (!entry) continue;
      entry.by = entry.by.filter((each) => !importers.has(each));
      const isNeeded = this.used.notebooks.has(id) || this.builds.some(({ notebook }) => notebook === id);
      if (entry.by.length === 0 && !isNeeded) notebooks.delete(id);
    }
  }

  /** Sorted, so that it does not depend on which download came first. */
  get #text(): string {
    const sections = KINDS.map((kind) => {
      const keys = [...this.entries[kind].keys()].sort();
      return [
        kind,
        Object.fromEntries(
          keys.map((key) => [key, { ...this.entries[kind].get(key), by: this.askersOf(kind, key) }]),
        ),
      ];
    });
    const builds = this.builds
      .map((build) => JSON.stringify(build))
      .sort()
      .map((text) => JSON.parse(text) as Build);
    return `${JSON.stringify({ format: FORMAT, builds, ...Object.fromEntries(sections) }, null, 2)}\n`;
  }

  #read(text: string): void {
    const refuse = (problem: string, advice: string): NotebookError =>
      new NotebookError("lock", `${this.path} ${problem}. ${advice}.`);
    const mend = "Mend it, or delete it to lock everything afresh";
    let stored: { format?: unknown; builds?: Build[] } & Partial<Record<Kind, Record<string, Entry>>>;
    try {
      stored = Object(JSON.parse(text)) as typeof stored;
    } catch (error) {
      throw refuse(`is not valid JSON (${messageOf(error)})`, mend);
    }
    if (Number(stored.format) > FORMAT)
      throw refuse(
        `has format ${String(stored.format)}, which is newer than this nb-embed`,
        "Upgrade nb-embed",
      );
    if (
      stored.format !== FORMAT ||
      !Array.isArray(stored.builds) ||
      stored.builds.some((build) => typeof build?.notebook !== "string")
    )
      throw refuse("is not a lockfile of nb-embed's", mend);
    this.builds = stored.builds;
    if (text.includes("\r\n")) this.#lineEnd = "\r\n";
    for (const kind of KINDS) {
      for (const [key, entry] of Object.entries(stored[kind] ?? {})) {
        if (typeof entry?.hash !== "string" || !Array.isArray(entry.by))
          throw refuse(`has a damaged entry for ${key}`, mend);
        this.entries[kind].set(key, entry);
      }
    }
  }
}

/** Whether a failure to get something may be put off until it is needed. One that contradicts the lockfile may not. */
export const canWait = (error: unknown): boolean =>
  error instanceof NotebookError && error.code !== "setup" && !isMismatch(error);

const isMismatch = (error: unknown): boolean =>
  error instanceof Error && (error instanceof Mismatch || isMismatch(error.cause));
