// Tarballs from the user's own npm, and so from their registry, with their credentials. Nothing is installed.

import { execFile } from "node:child_process";
import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { valid } from "semver";
import { NotebookError, messageOf } from "../../shared/error.js";
import { pickingHighest } from "./highest.js";
import { npmProjectOf } from "./project.js";

// No paths, URLs or git addresses, which npm would read from disk or build by running scripts.
const NAME = /^(?:@\w[\w.-]*\/)?\w[\w.-]*$/;
const RANGE = /^[\w^~<>=*][\w.^~<>=*|+ -]*$/;

/** In milliseconds. */
const QUIET = 50;

interface Wish {
  name: string;
  range: string;
  resolve: (tarball: Uint8Array) => void;
  reject: (error: unknown) => void;
}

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
  #waiting: Wish[] = [];
  #isWorking = false;

  /** `cwd` is where npm finds the project's configuration. */
  constructor(cwd: string, progress: (text: string) => void) {
    this.#cwd = cwd;
    this.#progress = progress;
  }

  /** The tarball of the highest version in a range. Those asked for at about the same time share one run of npm. */
  tarball(name: string, range: string): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (!NAME.test(name) || !RANGE.test(range) || /\.(?:tgz|tar|gz)$/i.test(range))
        throw new NotebookError("load", `"${name}@${range}" is not a package on the registry.`);
      this.#waiting.push({ name, range, resolve, reject });
      if (!this.#isWorking) void this.#work();
    });
  }

  /** All that the registry has of a package. */
  async versions(name: string): Promise<string[]> {
    const stdout = await this.#run(["view", "--", name, "versions"]).catch((error: unknown) => {
      throw new NpmError(name, error);
    });
    return [JSON.parse(stdout || "[]") as string | string[]].flat();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    while (this.#waiting.length > 0) {
      // A start of npm is dear, so it waits until the wishes stop coming.
      for (let count = 0; count < this.#waiting.length; await sleep(QUIET)) count = this.#waiting.length;
      // A tarball is known by its name, so a range cannot share a run with another version of its package.
      const batch: Wish[] = [];
      for (const wish of this.#waiting) if (!batch.some((other) => clash(wish, other))) batch.push(wish);
      this.#waiting = this.#waiting.filter((wish) => !batch.includes(wish));
      await this.#grant(batch);
    }
    this.#isWorking = false;
  }

  async #grant(wishes: Wish[]): Promise<void> {
    const specifiers = wishes.map(({ name, range }) => `${name}@${range}`);
    this.#progress(
      `Getting ${specifiers.slice(0, 3).join(", ")}${wishes.length > 3 ? ` and ${wishes.length - 3} more` : ""} from npm`,
    );
    let folder: string | undefined;
    try {
      folder = await mkdtemp(join(tmpdir(), "nb-embed-"));
      const flags = ["--ignore-scripts", "--dry-run=false", "--pack-destination", folder];
      await this.#run(["pack", ...flags, "--", ...specifiers], await pickingHighest(folder));
      const files = await readdir(folder);
      for (const { name, range, resolve } of wishes) {
        const prefix = `${fileNameOf(name)}-`;
        const candidates = files.filter(
          (each) => each.startsWith(prefix) && /^\d+\.\d+\.\d/.test(each.slice(prefix.length)),
        );
        const file = candidates.length === 1 ? candidates[0]! : `${prefix}${valid(range)}.tgz`;
        resolve(await readFile(join(folder, file)));
      }
    } catch (error) {
      // One that fails spoils the run for all, and npm does not say which.
      if (wishes.length > 1) for (const wish of wishes) await this.#grant([wish]);
      else wishes[0]!.reject(new NpmError(specifiers[0]!, error));
    } finally {
      if (folder) await rm(folder, { recursive: true, force: true });
    }
  }

  /** Resolves with its output. */
  async #run(args: string[], nodeOption = ""): Promise<string> {
    // On Windows npm is a batch file, which only a shell would run.
    const script =
      process.platform === "win32"
        ? [join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")]
        : [];
    // Without --force, npm does nothing at all in a project whose `devEngines` names another package manager.
    const flags = ["--json", "--force", "--workspaces=false"];
    const { cwd, env } = npmProjectOf(this.#cwd);
    const NODE_OPTIONS = `${env.NODE_OPTIONS ?? ""} ${nodeOption}`;
    const { stdout } = await promisify(execFile)(
      script[0] ? process.execPath : "npm",
      [...script, ...flags, ...args],
      {
        cwd,
        env: { ...env, NODE_OPTIONS, OBSERVABLEHQ_API_KEY: undefined },
        maxBuffer: 1e9,
      },
    );
    return stdout;
  }
}

const fileNameOf = (name: string): string => name.replace("@", "").replace("/", "-");

const clash = (a: Wish, b: Wish): boolean =>
  fileNameOf(a.name) === fileNameOf(b.name) && !(a.name === b.name && valid(a.range) && valid(b.range));

function failureOf(error: unknown): { code?: string; reason: string } {
  const { stdout = "", code } = error as { stdout?: string; code?: unknown };
  if (code === "ENOENT") return { reason: "npm is not on the PATH" };
  try {
    const { code, summary } = (JSON.parse(stdout) as { error: { code: string; summary: string } }).error;
    return { code, reason: `${code}: ${summary.split("\n")[0]!.replace(/\.$/, "")}` };
  } catch {
    return { reason: messageOf(error).split("\n").filter(Boolean).at(-1)! };
  }
}
