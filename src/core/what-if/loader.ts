import { type NotebookError, importPart } from "../../shared/error.js";
import type { Cells } from "../cells/cells.js";
import type { CellRef } from "../cells/names.js";
import type { Overrides } from "../overrides/overrides.js";
import type { Engine, Variable } from "../runtime/internals.js";
import { type CopyOptions, ShownCopy } from "./shown-copy.js";
import type { WhatIfEngine } from "./index.js";

/** The parts of a notebook that its what-ifs work with. */
export interface WhatIfHost {
  engine: Engine;
  cells: Cells;
  overrides: Overrides;
  /** Aborts when the notebook is disposed. */
  signal: AbortSignal;
  /** Resolves once every change made so far has been set going. */
  current(): Promise<unknown>;
  report(error: NotebookError): void;
}

/** The door to a notebook's what-ifs. The code behind it loads on first use, since most pages ask none. */
export class WhatIfs {
  /** Set once it has loaded. */
  engine: WhatIfEngine | undefined;

  readonly #host: WhatIfHost;

  constructor(host: WhatIfHost) {
    this.#host = host;
  }

  async load(): Promise<WhatIfEngine> {
    if (this.engine) return this.engine;
    const { WhatIfEngine } = await importPart("what-ifs", import("./index.js"));
    return (this.engine ??= new WhatIfEngine(this.#host));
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
