// Reads YAML. Loaded only for a document that has some.

import { load } from "js-yaml";

export type Settings = Record<string, unknown>;

/** Reads YAML that starts on that line of the file. Throws an error that names the line of a fault. */
export function readYaml(text: string, line: number): Settings {
  try {
    const value = load(text, { json: true });
    return Object(value) === value ? (value as Settings) : {};
  } catch (cause) {
    const { reason, mark } = cause as { reason?: string; mark?: { line: number } };
    throw new SyntaxError(`${reason ?? String(cause)} at line ${line + (mark?.line ?? 0)}`, { cause });
  }
}
