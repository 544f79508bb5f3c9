// Tarballs from the user's own npm, and so from their registry, with their credentials. Nothing is installed.

import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { NotebookError, messageOf } from "../../shared/error.js";
import { runNpm } from "./command.js";
import { Packer } from "./packer.js";
import { PICK_HIGHEST, writePreload } from "./preload.js";

// No paths, URLs or git addresses, which npm would read from disk or build by running scripts.
const NAME = /^(?:@\w[\w.-]*\/)?\w[\w.-]*$/;
const RANGE = /^[\w^~<>=*][\w.^~<>=*|+ -]*$/;

/** The milliseconds within which packages are named in one line of progress. */
const TOGETHER = 200;

/** npm failed to get a package. */
export class NpmError extends NotebookError {
  /** Whether the registry answered that it has no such version, or will not give it. */
  readonly isUnavailable: boolean;

  constructor(specifier: string, error: unknown) {
    const { code, reason } = failureOf(error);
    // An address in it may have a registry's password, or a proxy's.
    super("load", `npm could not get ${specifier} (${reason.replace(/\/\/[^/\s]*@/g, "//")}).`);
    this.isUnavailable = /^(?:ETARGET|E40[34])$/.test(code ?? "");
  }
}

export class Npm {
  readonly #cwd: string;
  readonly #progress: (text: string) => void;
  readonly #unannounced: string[] = [];
  /** The last run in each of a few queues. */
  readonly #queues = Array<Promise<unknown>>(4).fill(Promise.resolve());
  #packer: Packer | undefined;

  /** `cwd` is where npm finds the project's configuration. */
  constructor(cwd: string, progress: (text: string) => void) {
    this.#cwd = cwd;
    this.#progress = progress;
  }

  /** The tarball of the highest version in a range. */
  async tarball(name: string, range: string): Promise<Uint8Array> {
    const specifier = `${name}@${range}`;
    if (!NAME.test(name) || !RANGE.test(range) || /\.(?:tgz|tar|gz)$/i.test(range))
      throw new NotebookError("load", `"${specifier}" is not a package on the registry.`);
    if (this.#unannounced.push(specifier) === 1) setTimeout(() => this.#announce(), TOGETHER).unref();
    try {
      return await this.#pack(specifier);
    } catch (error) {
      throw new NpmError(specifier, error);
    } finally {
      if (this.#unannounced.includes(specifier)) this.#announce();
    }
  }

  /** All that the registry has of a package. */
  async versions(name: string): Promise<string[]> {
    const stdout = await runNpm(this.#cwd, ["view", "--", name, "versions"]).catch((error: unknown) => {
      throw new NpmError(name, error);
    });
    return [JSON.parse(stdout || "[]") as string | string[]].flat();
  }

  #announce(): void {
    const [named, { length }] = [this.#unannounced.splice(0, 3), this.#unannounced.splice(0)];
    if (named.length > 0)
      this.#progress(`Getting ${named.join(", ")}${length > 0 ? ` and ${length} more` : ""} from npm`);
  }

  async #pack(specifier: string): Promise<Uint8Array> {
    if (!this.#packer || (this.#packer.hasEnded && this.#packer.hasWorked))
      this.#packer = new Packer(this.#cwd, specifier);
    const packer = this.#packer;
    const tarball = await packer.pack(specifier);
    if (tarball) return tarball;
    if (packer.hasEnded && packer.hasWorked) return this.#pack(specifier);
    const alone = this.#queues.shift()!.then(() => this.#packAlone(specifier));
    this.#queues.push(alone.catch(() => {}));
    return alone;
  }

  /** For an npm that cannot be kept running, or cannot run at all, which it then explains. */
  async #packAlone(specifier: string): Promise<Uint8Array> {
    const { folder, option, remove } = writePreload(PICK_HIGHEST);
    try {
      const flags = ["--ignore-scripts", "--dry-run=false", "--pack-destination", folder];
      await runNpm(this.#cwd, ["pack", ...flags, "--", specifier], option);
      const file = (await readdir(folder)).find((each) => each.endsWith(".tgz"));
      if (!file) throw new Error("it wrote no tarball");
      return await readFile(join(folder, file));
    } finally {
      remove();
    }
  }
}

function failureOf(error: unknown): { code?: string | undefined; reason: string } {
  const { stdout = "", code: status } = error as { stdout?: string; code?: unknown };
  if (status === "ENOENT") return { reason: "npm is not on the PATH" };
  try {
    const { code, summary } = (JSON.parse(stdout) as { error: { code?: string; summary: string } }).error;
    return { code, reason: `${code ? `${code}: ` : ""}${summary.split("\n")[0]!.replace(/\.$/, "")}` };
  } catch {
    return { reason: messageOf(error).split("\n").filter(Boolean).at(-1)! };
  }
}
