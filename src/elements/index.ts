export { NbErrorEvent, NbLoadEvent, NbValueEvent, NbViewChangeEvent } from "./events.js";
export { NbCell } from "./cell/nb-cell.js";
export { type CheckStatus, NbCheck } from "./check/nb-check.js";
export { NbGraph } from "./graph/nb-graph.js";
export { NbInput } from "./input/nb-input.js";
export { NbNotebook } from "./notebook/nb-notebook.js";
export type { CellObserver, InspectorFactory } from "./cell/inspector.js";
export type { NotebookStatus } from "./owner/session.js";
