// What the React and Vue wrappers share: props to markup for a server, and props to properties in a browser.

import type { AnyCells, CellName, CellState, Inputs, NotebookError } from "../core/index.js";
import { equal } from "../shared/equal.js";
import { DEFER } from "../elements/base/deferrable.js";
import type { NbViewChangeEvent } from "../elements/events.js";
import type { NbCell } from "../elements/cell/nb-cell.js";
import type { NbNotebook } from "../elements/notebook/nb-notebook.js";

type Props = Record<string, unknown>;
type Optional<T> = { [Key in keyof T]?: T[Key] | undefined };

/** Each prop that is a property of the element, with its attribute if it has one. */
export const NOTEBOOK_PROPS = {
  src: "src",
  module: "",
  cells: "cells",
  effects: "effects",
  inputs: "inputs",
  files: "",
  libraries: "",
  builtins: "",
  cdn: "cdn",
  api: "api",
  loading: "loading",
  keepAlive: "keep-alive",
  scopeStyles: "scope-styles",
  sandbox: "sandbox",
  showSource: "show-source",
  syncUrl: "sync-url",
  words: "words",
  hidden: "hidden",
} satisfies Partial<Record<keyof NbNotebook, string>>;

export const CELL_PROPS = {
  name: "name",
  index: "index",
  htmlFor: "for",
  inputs: "inputs",
  fit: "fit",
  as: "as",
  format: "format",
  actions: "actions",
  alt: "alt",
  showSource: "show-source",
  inspector: "",
  notebook: "",
  hidden: "hidden",
} satisfies Partial<Record<keyof NbCell, string>>;

/** A notebook's type need not list its views. */
type ShownName<Cells> = CellName<Cells> | `viewof ${CellName<Cells>}`;

/** Checking the event's `name` narrows its `value`. */
export type ViewChange<Cells> = {
  [Name in CellName<Cells>]: NbViewChangeEvent & { name: Name; value: Cells[Name] };
}[CellName<Cells>];

export type NotebookOptions<Cells = AnyCells> = Optional<
  Pick<NbNotebook, Exclude<keyof typeof NOTEBOOK_PROPS, "cells" | "inputs">> & {
    /** Cells to show without writing `<Cell>`s, comma-separated or in an array. `*` is the whole notebook. */
    cells: string | readonly (ShownName<Cells> | number)[];
    /** Overrides by exact name. Only the keys that change are written, and a key that is dropped resets. */
    inputs: Inputs<Cells>;
  }
>;

export type CellOptions<Cells = AnyCells> = Optional<
  Pick<NbCell, Exclude<keyof typeof CELL_PROPS, "name" | "inputs" | "notebook">> & {
    /** The cell to show: `chart`, `viewof year`, an imported name. */
    name: ShownName<Cells>;
    /** Overrides for a what-if copy that this cell alone shows. */
    inputs: Inputs<Cells>;
  }
>;

/** A cell's state. Unlike `peek`'s, it keeps the last value while it is pending, as a shown cell keeps its output. */
export type CellResult<Value = unknown> =
  | { status: "fulfilled"; value: Value; error?: undefined }
  | { status: "pending"; value?: Value | undefined; error?: undefined }
  | { status: "rejected"; value?: undefined; error: NotebookError }
  | { status: "missing" | "idle"; value?: undefined; error?: undefined };

/** What a hook gives on a server, and in a browser until its notebook has mounted. */
export const NOT_YET: CellResult<never> = { status: "pending" };

export function nextResult(last: CellResult, state: CellState): CellResult {
  if (state.status !== "pending") return state;
  return last.status === "pending" ? last : { status: "pending", value: last.value };
}

/** The element's first attributes. `props` is for a server: a browser sets properties instead. */
export function markupOf(names: Record<string, string>, props: Props = {}): Record<string, string> {
  const markup: Record<string, string> = { [DEFER]: "" };
  for (const [name, attribute] of Object.entries(names)) {
    const value = props[name] as string | number | boolean | undefined;
    if (!attribute || value == null || value === false) continue;
    if (/^(?:inputs|format|words)$/.test(name) && typeof value !== "string")
      markup[attribute] = JSON.stringify(Object.fromEntries(Object.entries(value).filter(isJson)));
    else markup[attribute] = value === true ? "" : String(value);
  }
  return markup;
}

/** Frameworks write a value that is not text as `String` would, or leave it out. An `input-*` attribute needs JSON. */
export function withJsonInputs(attributes: Props): Props {
  const encode = (name: string, value: unknown): unknown =>
    /^input-/.test(name) && typeof value !== "string" ? JSON.stringify(value) : value;
  return Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name, encode(name, value)]));
}

function isJson([, value]: [string, unknown]): boolean {
  try {
    return equal(JSON.parse(JSON.stringify(value)), value);
  } catch {
    return false;
  }
}

/** Returns the function that sets the props which have changed, and then lets the element start. */
export function bind(element: HTMLElement, names: Record<string, string>): (props: Props) => void {
  const last: Props = {};
  return (props) => {
    for (const name in names) {
      if (props[name] !== last[name]) Object.assign(element, { [name]: (last[name] = props[name]) });
    }
    element.removeAttribute(DEFER);
  };
}

/** The events' names in a wrapper. */
export type EventName = "load" | "error" | "value" | "viewChange";

/** Hears the events of an element and of its cells, but not those of another notebook inside it. */
export function listen(element: HTMLElement, hear: (name: EventName, event: never) => void): void {
  for (const name of ["load", "error", "value", "viewChange"] as const) {
    element.addEventListener(`nb-${name.replace("C", "-c")}`, (event) => {
      const source = event.composedPath()[0] as NbCell;
      if (source === element || source.notebook === element) hear(name, event as never);
    });
  }
}

export function outsideNotebook(hook: string): Error {
  return new Error(`${hook} must be called in a component inside <Notebook>.`);
}
