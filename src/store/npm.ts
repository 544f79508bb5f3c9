// Tarballs from the user's own npm, and so from their registry, with their credentials. Nothing is installed.

import { execFile } from "node:child_process";
import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { NotebookError, messageOf } from "../data/error.js";

// No paths, URLs or git addresses, which npm would read from disk or build by running scripts.
const NAME = /^(?:@\w[\w.-]*\/)?\w[\w.-]*$/;
const RANGE = /^[\w^~<>=*][\w.^~<>=*|+ -]*$/;

interface Wish {
  name: string;
  range: string;
  resolve: (tarball: Uint8Array) => void;
  reject: (error: unknown) => void;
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

  /** The tarball of the latest version in a range. Those asked for at about the same time share one run of npm. */
  tarball(name: string, range: string): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (!NAME.test(name) || !RANGE.test(range) || /\.(?:tgz|tar|gz)$/i.test(range))
        throw new NotebookError("load", `"${name}@${range}" is not a package on the registry.`);
      this.#waiting.push({ name, range, resolve, reject });
      if (!this.#isWorking) void this.#work();
    });
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    await new Promise((resolve) => setTimeout(resolve, 20));
    while (this.#waiting.length > 0) {
      // A tarball is known by its name, so two versions of one package take two runs.
      const fileNames = new Set<string>();
      const batch = this.#waiting.filter(({ name }) => fileNames.size < fileNames.add(fileNameOf(name)).size);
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
      await this.#run([
        "pack",
        "--ignore-scripts",
        "--json",
        "--dry-run=false",
        "--workspaces=false",
        "--pack-destination",
        folder,
        "--",
        ...specifiers,
      ]);
      const files = await readdir(folder);
      for (const { name, resolve } of wishes) {
        const prefix = `${fileNameOf(name)}-`;
        const file = files.find(
          (each) => each.startsWith(prefix) && /^\d+\.\d+\.\d/.test(each.slice(prefix.length)),
        );
        resolve(await readFile(join(folder, file ?? `${prefix}missing`)));
      }
    } catch (error) {
      // One that fails spoils the run for all, and npm does not say which.
      if (wishes.length > 1) for (const wish of wishes) await this.#grant([wish]);
      else
        wishes[0]!.reject(
          new NotebookError("load", `npm could not get ${specifiers[0]} (${reasonOf(error)}).`),
        );
    } finally {
      if (folder) await rm(folder, { recursive: true, force: true });
    }
  }

  async #run(args: string[]): Promise<void> {
    // On Windows npm is a batch file, which only a shell would run.
    const script =
      process.platform === "win32"
        ? [join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")]
        : [];
    const env = { ...process.env, OBSERVABLEHQ_API_KEY: undefined };
    await promisify(execFile)(script[0] ? process.execPath : "npm", [...script, ...args], {
      cwd: this.#cwd,
      env,
      maxBuffer: 1e9,
    });
  }
}

const fileNameOf = (name: string): string => name.replace("@", "").replace("/", "-");

function reasonOf(error: unknown): string {
  const { stdout = "", code } = error as { stdout?: string; code?: unknown };
  if (code === "ENOENT") return "npm is not on the PATH";
  try {
    const { code, summary } = (JSON.parse(stdout) as { error: { code: string; summary: string } }).error;
    return `${code}: ${summary
      .split("\n")[0]!
      .replace(/\/\/[^/\s]*@/, "//")
      .replace(/\.$/, "")}`;
  } catch {
    return messageOf(error).split("\n").filter(Boolean).at(-1)!;
  }
}
