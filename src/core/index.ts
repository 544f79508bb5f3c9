export { NotebookError, type NotebookErrorCode } from "../data/error.js";
export type { NotebookModule } from "../formats/definition.js";
export type { NotebookSource } from "../formats/load.js";
export type { CellFunction, Notebook } from "./api.js";
export type { AnyCells, CellName, CellValue, Inputs } from "./cell-types.js";
export type { CellInfo, CellKind } from "./cells.js";
export type { CellRef } from "./names.js";
export { type OpenOptions, openNotebook } from "./open.js";
export type { CellListener, CellState, CellStatus, WatchOptions } from "./watchers.js";
