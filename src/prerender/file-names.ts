// Users' values as the names of files.

import { NotebookError } from "../shared/error.js";

const FIELD = /\{([^{}]+)\}/g;

/** One part of a path, whatever the value was: it has no separator, and is not `..`. */
export function safePart(value: unknown): string {
  const text = value instanceof Date ? value.toISOString().replace("T00:00:00.000Z", "") : String(value);
  return text.replace(/[/\\:*?"<>|\p{Cc}]/gu, "_").replace(/^\.+/, (dots) => "_".repeat(dots.length)) || "_";
}

export const fieldsIn = (template: string): string[] =>
  Array.from(template.matchAll(FIELD), ([, name]) => name!);

/** `where` is what a message calls the source of the values. */
export function fill(template: string, values: Record<string, unknown>, where: string): string {
  return template.replace(FIELD, (_, name: string) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value != null && value !== "") return safePart(value);
    throw new NotebookError(
      "bad-input",
      `${where} has no value for {${name}}, which the name of its file needs.`,
    );
  });
}
