// Values as text, for the way between Node and the page. Both ends use this.

import { DevalueError, parse, stringify } from "devalue";
import { NotebookError } from "../shared/error.js";

const isTable = (value: unknown): value is unknown[] & { columns: unknown } =>
  Array.isArray(value) && Object.hasOwn(value, "columns");

/** An instance of somebody's class, as `d3.hierarchy` gives. Its members are sent and its methods are not, as with `structuredClone`. */
function isInstance(value: unknown): value is object {
  const prototype: unknown = typeof value === "object" && value && Object.getPrototypeOf(value);
  return (
    Boolean(prototype) &&
    prototype !== Object.prototype &&
    Object.prototype.toString.call(value) === "[object Object]"
  );
}

const reducers = {
  Table: (value: unknown) => isTable(value) && [value.columns, Array.from(value)],
  Error: (value: unknown) => value instanceof Error && [value.name, value.message],
  // A Buffer is a view of a pool that holds other things too.
  Bytes: (value: unknown) =>
    value instanceof Uint8Array && value.constructor !== Uint8Array && new Uint8Array(value),
  Instance: (value: unknown) => isInstance(value) && { ...value },
};

const revivers = {
  Table: ([columns, rows]: [unknown, unknown[]]) =>
    Object.defineProperty(rows, "columns", { value: columns, writable: true, configurable: true }),
  Error: ([name, message]: [string, string]) => Object.assign(new Error(message), { name }),
  Bytes: (bytes: Uint8Array) => bytes,
  Instance: (members: object) => members,
};

/** `cell` is the one whose value it is, for the error if it cannot be serialized. */
export function serialize(value: unknown, cell?: string | number): string {
  try {
    return stringify(value, reducers);
  } catch (cause) {
    if (!(cause instanceof DevalueError)) throw cause;
    const culprit: unknown = cause.value;
    const kind =
      Object(culprit) === culprit && typeof culprit === "object"
        ? Object.prototype.toString.call(culprit).slice(8, -1)
        : typeof culprit;
    const what =
      kind === "Object"
        ? `an object with a key that cannot (${cause.message})`
        : `${/^[aeiouhs]/i.test(kind) && !/^s[^V]/i.test(kind) ? "an" : "a"} ${kind}`;
    const advice = /Element$/.test(kind)
      ? "Use html(), svg() or screenshot() for what a cell draws"
      : "Only data can";
    const message = `The value of "${cell}" cannot be sent between Node and the page: ${cause.path ? `its ${cause.path}` : "it"} is ${what}. ${advice}.`;
    throw new NotebookError("bad-input", message, { cell: String(cell), cause });
  }
}

export const deserialize = (text: string): unknown => parse(text, revivers);
