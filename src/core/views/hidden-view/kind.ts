// The kinds of control that a view can make.

export interface Choice {
  value: unknown;
  /** Absent if it is computed, and empty if text cannot choose by it. */
  label?: string | undefined;
}

/** A menu, a radio group or a checkbox group. */
export interface Menu {
  type: "menu";
  /** Absent if they are computed. */
  choices?: Choice[] | undefined;
  isMultiple?: boolean;
  /** Whether it is the browser's own, which holds each value as text. */
  isNative?: boolean;
  /** Whether somebody's function makes it, which may do anything with the choices. */
  isLoose?: boolean;
}

export type Kind =
  /** A `date` is any instant. A picker keeps only the `day` or the `minute`. */
  | { type: "text" | "number" | "boolean" | "date" | "day" | "minute" }
  | Menu
  | { type: "form"; members: Map<string, Kind | undefined> };
