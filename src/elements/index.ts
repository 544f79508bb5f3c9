export { NbErrorEvent, NbLoadEvent, NbValueEvent, NbViewChangeEvent } from "./events.js";
export { NbCell } from "./nb-cell.js";
export { type CheckStatus, NbCheck } from "./nb-check.js";
export { NbGraph } from "./nb-graph.js";
export { NbInput } from "./nb-input.js";
export { NbNotebook } from "./nb-notebook.js";
export type { CellObserver, InspectorFactory } from "./inspector.js";
export type { NotebookStatus } from "./session.js";
