import type { CellRef } from "../cells/names.js";
import type { Write } from "../overrides/input.js";
import type { Variable } from "../runtime/internals.js";
import type { WhatIfHost } from "./host.js";

export interface CopyOptions {
  /** The element that shows the copy. */
  node: Element;
  /** Whether the copy has that element's width for its `width`. */
  fit: boolean;
}

/** What an element asks of its own live copy of a cell. `what-if/live-copy.ts` builds the copy from this. */
export class ShownCopy {
  /** Stands for the copy in `watch` and `peek`. */
  readonly ref: number;
  /** Passes the copy's value on. */
  readonly root: Variable;
  readonly target: CellRef;
  readonly options: CopyOptions;
  /** Oldest first, each with its name. */
  readonly writes = new Map<Write, string>();
  isStale = true;
  onDispose: (() => void) | undefined;

  readonly #host: WhatIfHost;

  constructor(host: WhatIfHost, target: CellRef, options: CopyOptions) {
    this.#host = host;
    this.target = target;
    this.options = options;
    this.root = host.engine.createVariable();
    this.ref = host.cells.addStandIn(this.root, target);
  }

  get disposal(): AbortSignal {
    return this.#host.signal;
  }

  matchInput(spelling: string): string {
    return this.#host.overrides.match(spelling);
  }

  override(name: string, write: Write): () => void {
    const changed = (): void => {
      this.isStale = true;
      this.#host.engine.restart(this.root);
    };
    this.writes.set(write, this.#host.overrides.check(name));
    changed();
    return () => void (this.writes.delete(write) && changed());
  }

  dispose(): void {
    this.#host.cells.removeStandIn(this.ref);
    this.root.delete();
    this.onDispose?.();
  }
}
