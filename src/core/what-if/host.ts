import type { NotebookError } from "../../shared/error.js";
import type { Cells } from "../cells/cells.js";
import type { Overrides } from "../overrides/overrides.js";
import type { Engine } from "../runtime/engine.js";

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
