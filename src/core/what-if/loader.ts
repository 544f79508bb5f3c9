import { importChunk } from "../../shared/error.js";
import type { CellRef } from "../cells/names.js";
import type { Variable } from "../runtime/internals.js";
import type { WhatIfOptions } from "./callable.js";
import type { WhatIfHost } from "./host.js";
import type { WhatIfEngine } from "./index.js";
import { type CopyOptions, ShownCopy } from "./shown-copy.js";

/** Loads the code for what-ifs on first use, since most pages ask none. */
export class WhatIfLoader {
  /** Set once it has loaded. */
  engine: WhatIfEngine | undefined;

  readonly #host: WhatIfHost;

  constructor(host: WhatIfHost) {
    this.#host = host;
  }

  async load(): Promise<WhatIfEngine> {
    if (this.engine) return this.engine;
    const { WhatIfEngine } = await importChunk("what-ifs", import("./index.js"));
    return (this.engine ??= new WhatIfEngine(this.#host));
  }

  /** Not an async function, whose own promise would be a large part of a quick what-if. */
  ask<Rows>(
    ref: CellRef,
    rows: Rows,
    copy: (rows: Rows) => object,
    options?: WhatIfOptions,
  ): Promise<unknown> {
    try {
      const own = copy(rows);
      return (
        this.engine?.ask(ref, own, options) ?? this.load().then((engine) => engine.ask(ref, own, options))
      );
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  show(target: CellRef, options: CopyOptions): ShownCopy {
    const copy = new ShownCopy(this.#host, target, options);
    // Pending until it is given its real definition, which cuts this run off.
    copy.root.define(null, [], async () => {
      const engine = await this.load();
      if (this.#host.cells.hasStandIn(copy.ref)) engine.show(copy);
      return new Promise(() => {});
    });
    return copy;
  }

  /** The live variable that a copy was made from. Any other variable is its own. */
  sourceOf(variable: Variable): Variable {
    return this.engine?.sources.get(variable) ?? variable;
  }
}
