// What a build leaves for the page to fetch from elsewhere.

import { NotebookError } from "../data/error.js";
import { labelOf } from "../analysis/model.js";
import { canWait } from "../store/lock.js";
import type { Asset } from "./assets.js";
import type { Opened } from "./plan.js";
import type { Asker } from "./problems.js";

/** Something that the built page may still fetch from elsewhere. */
export interface Unresolved {
  notebook: string;
  cell: string;
  what: string;
}

export class Gaps {
  readonly unresolved: Unresolved[] = [];
  readonly notes: string[] = [];

  readonly #opened: Opened;

  constructor(opened: Opened) {
    this.#opened = opened;
  }

  leave({ file, variable }: Asker, what: string): void {
    const item = {
      notebook: this.#opened.files.labelOf(file.url),
      cell: variable ? labelOf(variable) : "its own code",
      what,
    };
    if (!this.unresolved.some((other) => JSON.stringify(other) === JSON.stringify(item)))
      this.unresolved.push(item);
  }

  /** Where the page may do without a file, failing to get it is listed and does not end the build. */
  async lenient(
    isNeeded: boolean,
    asker: Asker,
    address: string,
    get: () => Promise<Asset | undefined>,
  ): Promise<Asset | undefined> {
    try {
      return await get();
    } catch (error) {
      if (isNeeded || !canWait(error)) throw error;
      this.leave(asker, `${address} (${(error as Error).message.replace(/\. [^]*|\.$/, "")})`);
      return undefined;
    }
  }

  /** Adds to an error which cell it was for, and how to get round it. */
  async blaming<T>({ file, variable }: Asker, work: () => Promise<T>, what?: string): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof NotebookError)) throw error;
      const where = `${variable ? `${labelOf(variable)} of ` : ""}${this.#opened.files.labelOf(file.url)}`;
      const option = /^npm |cannot be bundled|has no file/.test(error.message)
        ? "--library"
        : error.message.startsWith("Could not download") && "--url";
      const advice = option
        ? ` Replace it with ${option}, or leave it to the page with --external. In code, the option is \`${option === "--url" ? "urls" : "libraries"}\`.`
        : "";
      throw new NotebookError(
        error.code,
        `For ${what ? `${what} in ` : ""}${where}: ${error.message}${advice}`,
        { cell: variable?.name ?? undefined, cause: error },
      );
    }
  }
}
