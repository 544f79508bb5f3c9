// One `npm pack` that stays for a whole build. A build learns of packages a few at a time, and a start of npm is dear.

import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { once } from "../../shared/once.js";
import { type NpmProcess, startNpm } from "./command.js";
import { KEEP_PACKING, PICK_HIGHEST, writePreload } from "./preload.js";

interface Answer {
  /** In base 64. */
  tarball?: string;
  error?: unknown;
}

export class Packer {
  hasEnded = false;
  /** Whether it has answered. An npm that is built otherwise than we know does not. */
  hasWorked = false;

  readonly #npm: NpmProcess;
  readonly #lines = new Map<string, Promise<string | undefined>>();
  readonly #waiting = new Map<string, (line?: string) => void>();

  /** Without `first`, an npm that does not stay would pack the user's project. */
  constructor(folder: string, first: string) {
    const { option, remove } = writePreload(PICK_HIGHEST, KEEP_PACKING);
    const end = (): void => {
      this.hasEnded = true;
      remove();
      for (const resolve of this.#waiting.values()) resolve();
    };
    this.#npm = startNpm(folder, ["pack", "--ignore-scripts", "--dry-run", "--", first], option);
    this.#npm.on("error", end).on("close", end);
    // It may end just as it is asked for more.
    this.#npm.stdin.on("error", () => {});
    createInterface(this.#npm.stdout).on("line", (line) => {
      const resolve = this.#waiting.get(/^\{"specifier":"([^"]*)".*\}$/.exec(line)?.[1] ?? "");
      if (!resolve) return;
      if (!this.hasWorked) remove();
      this.hasWorked = true;
      resolve(line);
    });
  }

  /** Nothing, if npm gave no answer. It rejects as `runNpm` does, with npm's report as `stdout`. */
  async pack(specifier: string): Promise<Uint8Array | undefined> {
    if (this.hasEnded) return undefined;
    const stdout = await once(this.#lines, specifier, () => this.#ask(specifier));
    const { tarball, error } = JSON.parse(stdout ?? "{}") as Answer;
    if (error) throw Object.assign(new Error("npm failed"), { stdout });
    return tarball === undefined ? undefined : Buffer.from(tarball, "base64");
  }

  async #ask(specifier: string): Promise<string | undefined> {
    const line = await new Promise<string | undefined>((resolve) => {
      this.#waiting.set(specifier, resolve);
      this.#hold("ref");
      this.#npm.stdin.write(`${specifier}\n`);
    });
    this.#waiting.delete(specifier);
    this.#lines.delete(specifier);
    if (this.#waiting.size === 0) this.#hold("unref");
    return line;
  }

  /** An idle npm does not keep our process from ending, and ends with it. */
  #hold(how: "ref" | "unref"): void {
    for (const handle of [this.#npm, this.#npm.stdout as Socket]) handle[how]();
  }
}
