// What a build warns of as it goes on: what it leaves for the page to fetch from elsewhere, and other notes.

import { labelOf } from "../../analysis/model.js";
import type { Opened } from "../../analysis/open.js";
import { problemOf } from "../../store/error.js";
import { canWait } from "../../store/lock.js";
import type { Asset } from "../assets/asset.js";
import type { Asker } from "./problems.js";

/** Something that the built page may still fetch from elsewhere. */
export interface Unresolved {
  notebook: string;
  cell: string;
  what: string;
}

export class Warnings {
  readonly unresolved: Unresolved[] = [];
  readonly notes: string[] = [];

  readonly #opened: Opened;

  constructor(opened: Opened) {
    this.#opened = opened;
  }

  leaveToPage({ file, variable }: Asker, what: string): void {
    const item = {
      notebook: this.#opened.files.labelOf(file.url),
      cell: variable ? labelOf(variable) : "its own code",
      what,
    };
    if (!this.unresolved.some((other) => JSON.stringify(other) === JSON.stringify(item)))
      this.unresolved.push(item);
  }

  /** Where the page may do without a file, failing to get it is listed and does not end the build. */
  async optional(
    isNeeded: boolean,
    asker: Asker,
    address: string,
    get: () => Promise<Asset | undefined>,
  ): Promise<Asset | undefined> {
    try {
      return await get();
    } catch (error) {
      if (isNeeded || !canWait(error)) throw error;
      this.leaveToPage(asker, `${address} (${problemOf(error)})`);
      return undefined;
    }
  }
}
