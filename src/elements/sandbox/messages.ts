// All that a page and its sandbox say to each other.

import type { CellInfo, CellRef, CellStatus, SourceOptions } from "../../core/index.js";
import type { Input } from "../../core/overrides/input.js";
import type { LibraryOptions } from "../../library/options.js";
import type { SentError } from "./clone.js";

/** The first message. */
export interface Opening {
  /** The module that starts the frame, and the text of our other modules by name. */
  boot: string;
  code: Record<string, string>;
  /** Absent for a notebook whose cells all come from the page. */
  src: string | undefined;
  api: string | undefined;
  base: string | undefined;
  options: Options;
  look: Look;
  /** Those of the frame's `sandbox`. */
  tokens: string[];
}

export interface Options {
  library: LibraryOptions;
  /** The files, and the folders ending in `/`, that the page will fetch. */
  allowed: string[];
}

/** CSS properties for the frame's root and its body, and what else it takes from the page. */
export interface Look {
  root: Record<string, string>;
  body: Record<string, string>;
  lang: string;
  dir: string;
  windowHeight: number;
}

/** An override. With `isAwaited`, its value follows in `fulfil`. */
export type SentInput = Input | { isAwaited: true };

/** The attributes and properties of an `<nb-cell>`. */
export interface Twin {
  attributes: Record<string, string>;
  inputs?: unknown;
  /** Else the page draws it, from its value. */
  isDrawn: boolean;
  hasOwnError: boolean;
}

export interface SentTag {
  attributes: Record<string, string>;
  text: string;
}

/** What the page needs to answer `has`, `graph` and the like at once. */
export interface Outline {
  rows: CellInfo[];
  whole: CellRef[];
  /** Each has all the names, ids and indexes of one variable, and the number of the cell that it is part of. */
  entries: { refs: CellRef[]; name?: string | undefined; cell: number }[];
  cells: { mode?: string | undefined; pinned?: boolean | undefined; source: string }[];
  /** What can be overridden, in the order in which an attribute is matched. */
  inputs: string[][];
}

/** A value is in an array of one if it has crossed. If it was asked for and cannot, `refusal` says why. */
export interface SentState {
  status: CellStatus;
  value?: [unknown] | undefined;
  error?: SentError | undefined;
  refusal?: SentError | undefined;
}

export type ToFrame = {
  /** The frame may send one batch for each that it gets. This is for when the page has nothing else to say. */
  next(): void;
  configure(options: Options): void;
  settings(settings: { effects: boolean; showSource: unknown; words: unknown }): void;
  look(look: Look): void;
  fonts(rules: string): void;
  isCut(isCut: boolean): void;

  override(id: number, name: string, input: SentInput): void;
  fulfil(id: number, outcome: { input: Input } | { error: SentError }): void;
  hold(id: number, ref: CellRef): void;
  twin(id: number, twin: Twin): void;
  /** Ends an override, a hold, a twin or a sweep. */
  end(id: number): void;
  order(ids: number[]): void;
  link(name: string, key: string, text: string | undefined, isSecret: boolean): void;

  define(name: string, dependencies: readonly string[]): void;
  undefine(name: string): void;
  defineSource(text: string, options: SourceOptions | undefined): Promise<unknown>;
  setPage(scripts: SentTag[]): Promise<void>;

  value(ref: CellRef): Promise<unknown>;
  sweep(id: number, ref: CellRef, rows: object[]): Promise<unknown>;
  settled(): Promise<void>;
  data(id: number, from: string | undefined): Promise<unknown>;
  picture(id: number, format: "png" | "svg", backdrop: string | undefined): Promise<unknown>;
};

export type ToPage = {
  failed(error: SentError): void;
  outline(outline: Outline): void;
  /** The states that have changed, once the frame has taken that many batches. */
  states(taken: number, states: [CellRef, SentState][], pending: CellRef[]): void;
  shown(id: number, state: SentState): void;
  height(pixels: number): void;

  /** An override cannot be used or, with no error, has come into effect after all. */
  verdict(id: number, error: SentError | undefined): void;
  /** `id` is that of a twin, or 0 for the notebook. */
  problem(id: number, error: SentError): void;
  moved(id: number, name: string, value: unknown): void;
  parameter(name: string, text: string | undefined): void;
  download(id: number, what: string): Promise<void>;

  fetch(url: string): Promise<{ url: string; status: number; body: Blob }>;
  code(name: string): Promise<Record<string, string>>;
  compute(name: string, inputs: unknown[]): Promise<unknown>;
};
