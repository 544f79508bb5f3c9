// Which files a cell can be saved as.

import { list } from "../../../core/cells/names.js";
import { hasRows } from "../../../data/rows.js";
import { NotebookError } from "../../../shared/error.js";
import { type Subject, outputOf } from "./context.js";

const FORMATS = ["png", "svg", "csv", "json"] as const;

export type ExportFormat = (typeof FORMATS)[number];

export interface Download {
  format: ExportFormat;
  /** The cell that holds the data, if that is another. */
  from?: string | undefined;
}

/** Reads `png` or `csv:rows`. */
export function downloadOf(text: string): Download {
  const [given = "", from] = String(text).split(/:(.*)/s);
  const format = FORMATS.find((each) => each === given.toLowerCase());
  const refuse = (message: string): never => {
    throw new NotebookError("bad-input", message);
  };
  if (!format) return refuse(`A cell cannot be exported as "${given}". Use ${list([...FORMATS], "or")}.`);
  if (from === "" || (from && isPicture(format)))
    refuse(`"${text}" cannot be used. Only csv and json name a cell, as in csv:rows.`);
  return { format, from };
}

export const textOf = ({ format, from }: Download): string => (from ? `${format}:${from}` : format);

/** Those that `actions` lists. */
export const listedIn = (actions: unknown): Download[] =>
  typeof actions === "string" ? (actions.match(/[^\s,]+/g) ?? []).map(downloadOf) : [];

export const isPicture = (format: ExportFormat): format is "png" | "svg" =>
  format === "png" || format === "svg";

/** Whether the cell shows something of its own making, or a table, and not a value in the inspector. */
export function hasPicture({ cell }: Subject): boolean {
  const first = outputOf(cell)?.firstChild;
  if (!first || cell.host.as === "text") return false;
  return !(first instanceof Element && first.matches(".observablehq--inspect"));
}

/** What a bare `actions` offers. */
export function fitting(subject: Subject, value: unknown): Download[] {
  const output = outputOf(subject.cell);
  const isData = value !== undefined && typeof value !== "function" && !(value instanceof Node);
  const isChart = hasPicture(subject) && !output!.querySelector(":scope > .nb-table");
  const fits = {
    png: isChart,
    svg: isChart && !(output!.querySelector("canvas") && !output!.querySelector("svg")),
    csv: hasRows(value),
    json: isData,
  };
  return FORMATS.filter((format) => fits[format]).map((format) => ({ format }));
}
