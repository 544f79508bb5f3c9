// What may cross between a page and its sandbox: data, up to a size.

import { isTable, rowsOf } from "../../data/rows.js";
import { NotebookError, type NotebookErrorCode, messageOf } from "../../shared/error.js";

/** In bytes, counting eight for each item and one for each character. */
export const LARGEST = 128 * 2 ** 20;

const LONGEST_MESSAGE = 2000;

const CODES = /^(?:load|format|unknown-cell|bad-input|cell|timeout|disposed)$/;

/** These hold nothing else, and the structured clone keeps them whole. */
const WHOLE = /^(?:Date|RegExp|Blob|File|ArrayBuffer|ImageData)$/;

/** Its message completes "it is, or holds, …". */
class Refusal extends Error {}

/**
 * A copy that the structured clone takes without loss, or an error that says what is in the way. Arrow and Arquero
 * tables become arrays of objects, where the browser would make something useless of them.
 */
export function cloned<T>(value: T, most = LARGEST): T {
  const copies = new Map<unknown, unknown>();
  let size = 0;

  function count(bytes: number): void {
    if ((size += bytes) > most) throw new Refusal(`more than ${most / 2 ** 20} MB`);
  }

  function copy(item: unknown): unknown {
    count(typeof item === "string" ? 8 + item.length : 8);
    if (typeof item === "function" || typeof item === "symbol") throw new Refusal(`a ${typeof item}`);
    if (typeof item !== "object" || item === null) return item;
    if (copies.has(item)) return copies.get(item);
    if (item instanceof Node) throw new Refusal("a node");
    if (isTable(item)) return keep(item, objectsOf(item));
    const kind = Object.prototype.toString.call(item).slice("[object ".length, -1);
    if (ArrayBuffer.isView(item)) return (copy(item.buffer), item);
    if (WHOLE.test(kind)) {
      const { byteLength, data, source } = item as Partial<ArrayBuffer & ImageData & RegExp>;
      count(byteLength ?? data?.length ?? source?.length ?? 0);
      return keep(item, item);
    }
    if (item instanceof Error) return keep(item, new Error(copy(item.message) as string));
    if (item instanceof Set) {
      const set = keep(item, new Set());
      for (const each of item) set.add(copy(each));
      return set;
    }
    if (item instanceof Map) {
      const map = keep(item, new Map());
      for (const [key, each] of item) map.set(copy(key), copy(each));
      return map;
    }
    if (Array.isArray(item)) {
      // A sparse array is cheap to send, and dear to walk.
      count(item.length);
      return fill(keep(item, new Array(item.length)), item, "columns" in item ? ["columns"] : []);
    }
    if (kind === "Object") return fill(keep(item, {}), item);
    if ("toJSON" in item) return copy((item.toJSON as () => unknown)());
    throw new Refusal(`an object of the kind ${kind}`);
  }

  function keep<Copy>(item: unknown, made: Copy): Copy {
    copies.set(item, made);
    return made;
  }

  function fill(target: object, item: object, more: string[] = []): object {
    for (const key of Object.keys(item).concat(more)) {
      const each = copy(item[key as never]);
      if (key !== "__proto__") (target as Record<string, unknown>)[key] = each;
      else Object.defineProperty(target, key, { value: each, enumerable: true, writable: true });
    }
    return target;
  }

  function objectsOf(table: unknown): object[] {
    const rows = rowsOf(table)!;
    const { columns, length } = rows;
    const objectAt = (_: unknown, row: number): object =>
      Object.fromEntries(columns.map((name, column) => [name, copy(rows.at(row, column))]));
    return Object.assign(Array.from({ length }, objectAt), { columns });
  }

  return copy(value) as T;
}

/** As `cloned`, with a `bad-input` error. `subject` starts its message, and `advice` ends it. */
export function crossing<T>(value: T, subject: string, advice: string, cell?: string): T {
  try {
    return cloned(value);
  } catch (cause) {
    const reason = cause instanceof Refusal ? `it is or holds ${cause.message}` : messageOf(cause);
    const message = `${subject} cannot cross the sandbox: ${reason}. ${advice}.`;
    throw new NotebookError("bad-input", message, { cell });
  }
}

/** An error on its way. The structured clone would drop its code and its cell. */
export interface SentError {
  name: string;
  message: string;
  code?: string | undefined;
  cell?: string | undefined;
  cause?: SentError | undefined;
}

export function sendable(error: unknown, depth = 2): SentError {
  const { name, message, code, cell, cause } = Object(error) as Partial<NotebookError>;
  const textOf = (text: unknown): string | undefined =>
    typeof text === "string" ? text.slice(0, LONGEST_MESSAGE) : undefined;
  return {
    name: textOf(name) ?? "Error",
    message: textOf(message) ?? textOf(messageOf(error))!,
    code: textOf(code),
    cell: textOf(cell),
    cause: cause === undefined || depth === 0 ? undefined : sendable(cause, depth - 1),
  };
}

/** Takes anything, and keeps of it only what an error has, as text. */
export function received(sent: unknown): NotebookError {
  const make = ({ name, message, code, cell, cause }: SentError, isOurs: boolean): Error => {
    const options = { cell, ...(cause && { cause: make(cause, cause.name === "NotebookError") }) };
    if (!isOurs) return Object.assign(new Error(message, options), { name });
    return new NotebookError(CODES.test(code!) ? (code as NotebookErrorCode) : "cell", message, options);
  };
  return make(sendable(sent), true) as NotebookError;
}
