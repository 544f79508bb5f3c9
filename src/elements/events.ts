import type { NotebookError } from "../core/index.js";

const INIT = { bubbles: true, composed: true };

/** `nb-load`: the notebook is defined and its overrides are in place. No cell has computed yet. */
export class NbLoadEvent extends Event {
  constructor(init: EventInit = INIT) {
    super("nb-load", init);
  }
}

/** `nb-error`: a notebook, a cell or an input failed. */
export class NbErrorEvent extends Event {
  readonly error: NotebookError;

  constructor(error: NotebookError, init: EventInit = INIT) {
    super("nb-error", init);
    this.error = error;
  }
}

/** `nb-value`: a shown cell has a new value. */
export class NbValueEvent extends Event {
  /** Null for an anonymous cell. */
  readonly name: string | null;
  readonly value: unknown;

  constructor(name: string | null, value: unknown, init: EventInit = INIT) {
    super("nb-value", init);
    this.name = name;
    this.value = value;
  }
}

/** `nb-view-change`: a person changed a view. An override that moves it sends none. */
export class NbViewChangeEvent extends Event {
  /** The name of the value: `year`, for `viewof year`. */
  readonly name: string;
  readonly value: unknown;

  constructor(name: string, value: unknown, init: EventInit = INIT) {
    super("nb-view-change", init);
    this.name = name;
    this.value = value;
  }
}

declare global {
  interface GlobalEventHandlersEventMap {
    "nb-load": NbLoadEvent;
    "nb-error": NbErrorEvent;
    "nb-value": NbValueEvent;
    "nb-view-change": NbViewChangeEvent;
  }
}
