import type { Pace } from "../pace.js";
import type { Reading } from "../problem.js";
import type { Grid } from "./grid.js";

/** The rows of data, and what each step of reading them needs. */
export interface Body {
  grid: Grid;
  /** Their indexes in the grid. */
  rows: Int32Array;
  width: number;
  pace: Pace;
  reading: Reading;
}

/** How many cells are read between two looks at the clock. */
export const STEP = 4096;
