// The shape that each of the frame's messages must have.

import { BATCH, type Message } from "../channel.js";
import { cloned } from "../clone.js";
import type { ToPage } from "../messages.js";

type Check = (value: unknown) => boolean;

const anything: Check = () => true;
const isNumber: Check = (value) => Number.isFinite(value);
const isBoolean: Check = (value) => typeof value === "boolean";
const text =
  (longest: number): Check =>
  (value) =>
    typeof value === "string" && value.length <= longest;
const oneOf =
  (...values: unknown[]): Check =>
  (value) =>
    values.includes(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
/** Unlike `every` alone, it looks at the holes of a sparse array. */
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.length <= 100_000 && [...(value as unknown[])].every(check);
const tuple =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) && value.length <= checks.length && checks.every((check, i) => check(value[i]));
/** It has these members and no others. */
const shape =
  (checks: Record<string, Check>): Check =>
  (value) =>
    Object(value) === value &&
    Object.keys(value as object).every((key) => Object.hasOwn(checks, key)) &&
    Object.entries(checks).every(([key, check]) => check((value as Record<string, unknown>)[key]));

const isName = text(1000);
const isRef: Check = (value) => isName(value) || Number.isSafeInteger(value);
/** `received` reads no more of it than it can use. */
const isError: Check = (value) => Object(value) === value;

const hasStateShape = shape({
  status: oneOf("missing", "idle", "pending", "fulfilled", "rejected"),
  value: optional(tuple(anything)),
  error: optional(isError),
  refusal: optional(isError),
});

const isOutline = shape({
  rows: listOf(
    shape({
      name: (name) => name === null || isName(name),
      index: isNumber,
      id: optional(isName),
      kind: oneOf("cell", "import", "view", "mutable"),
      dependencies: listOf(isName),
      displayed: isBoolean,
      source: text(Infinity),
    }),
  ),
  // Each becomes an element of the page.
  whole: (refs) => listOf(isRef)(refs) && (refs as unknown[]).length <= 5000,
  entries: listOf(shape({ refs: listOf(isRef), name: optional(isName), cell: isNumber })),
  cells: listOf(shape({ mode: optional(isName), pinned: optional(isBoolean), source: text(Infinity) })),
  inputs: listOf(listOf(isName)),
});

const ARGUMENTS: Record<keyof ToPage | "answer" | "failure", Check> = {
  answer: tuple(anything),
  failure: tuple(isError),
  failed: tuple(isError),
  outline: tuple(isOutline),
  states: tuple(isNumber, listOf(tuple(isRef, hasStateShape)), listOf(isRef)),
  shown: tuple(isNumber, hasStateShape),
  height: tuple(isNumber),
  verdict: tuple(isNumber, optional(isError)),
  problem: tuple(isNumber, isError),
  moved: tuple(isNumber, isName, anything),
  parameter: tuple(isName, optional(text(1000))),
  download: tuple(isNumber, isName),
  fetch: tuple(text(8000)),
  code: tuple(isName),
  compute: tuple(isName, listOf(anything)),
};

/** The frame's values in one batch may come to twice the largest one. */
const LARGEST_BATCH = 256 * 2 ** 20;

/** A copy of the batch that has only data in it. Throws for anything that our own code in the frame would not send. */
export function checked(data: unknown): Message[] {
  if (!Array.isArray(data) || data.length > BATCH) throw new Error("no batch of messages");
  const batch = cloned(data as unknown[], LARGEST_BATCH);
  for (const message of batch) {
    const [number, type, ...args] = Array.isArray(message) ? (message as unknown[]) : [];
    const isKnown = typeof type === "string" && Object.hasOwn(ARGUMENTS, type);
    if (!isKnown || !isNumber(number) || !ARGUMENTS[type as "answer"](args))
      throw new Error(isKnown ? `a malformed "${type}"` : "an unknown message");
  }
  return batch as Message[];
}
