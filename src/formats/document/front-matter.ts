// The YAML at the top of a document, and in a Quarto fence.

import { NotebookError, importChunk } from "../../shared/error.js";
import { withLineFeeds } from "./text.js";
import type { Settings, readYaml } from "./yaml.js";

export type { Settings };

export const loadYaml = async (): Promise<typeof readYaml> =>
  (await importChunk("YAML", import("./yaml.js"))).readYaml;

/** The body keeps its line numbers, and all its lines end in a line feed. */
export async function splitFrontMatter(given: string, label: string): Promise<[Settings, body: string]> {
  const text = withLineFeeds(given);
  // With a blank line after it, the first is a rule.
  const [opening] = /^\s*---[ \t]*\n(?![ \t]*\n)/.exec(text) ?? [];
  if (!opening) return [{}, text];
  const end = /^(?:---|\.\.\.)[ \t]*$/m.exec(text.slice(opening.length));
  const refuse = (problem: string, cause?: unknown): never => {
    throw new NotebookError("format", `The front matter of ${label} ${problem}. Mend it.`, { cause });
  };
  if (!end) return refuse("is not closed by a line of ---");
  const [read, length] = [await loadYaml(), opening.length + end.index + end[0].length];
  try {
    const settings = read(text.slice(opening.length, opening.length + end.index), opening.split("\n").length);
    return [settings, text.slice(0, length).replace(/.+/g, "") + text.slice(length)];
  } catch (error) {
    return refuse(`is not valid YAML: ${(error as Error).message}`, error);
  }
}

export const textIn = (value: unknown): string | undefined =>
  typeof value === "string" || typeof value === "number" ? String(value) : undefined;
