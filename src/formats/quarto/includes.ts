// Puts the text of each `{{< include … >}}` in its place.

import { NotebookError, messageOf } from "../../shared/error.js";
import { type Addresses, wayTo } from "../document/addresses.js";
import { placeOf } from "../document/draft.js";
import type { Position } from "../in-document.js";
import type { Surroundings } from "../source/format.js";

const INCLUDE = /^\s*\{\{<\s*include\s+(?:"([^"]+)"|'([^']+)'|(\S+))\s*>\}\}\s*$/;

/** Files that include others twice over could come to billions. */
const MOST_LINES = 1e6;

export interface Expanded {
  lines: string[];
  /** Where each is from. */
  positions: Position[];
  /** Why each of some lines, which are left as they were, could not be included. */
  failures: Map<number, string>;
}

/** As in Quarto, a path in an included file is relative to the document and not to that file. */
export async function expandIncludes(
  text: string,
  label: string,
  around: Surroundings,
  addresses: Addresses,
): Promise<Expanded> {
  const expanded: Expanded = { lines: [], positions: [], failures: new Map() };
  const texts = new Map<string, string>();

  async function expand(content: string, chain: string[]): Promise<void> {
    const file = chain.length > 1 ? wayTo(chain.at(-1)!, around.url).replace(/^\.\//, "") : undefined;
    for (const [i, line] of content.split(/\r\n?|\n/).entries()) {
      const [position, path] = [{ line: i + 1, file }, INCLUDE.exec(line)?.slice(1).find(Boolean)];
      const url = path && (await addresses.urlOf(path));
      if (url && chain.includes(url)) {
        const names = [...chain, url].map((each) => each.replace(/.*\//, ""));
        throw new NotebookError(
          "format",
          `The includes of ${label} go round in a loop: ${names.join(" includes ")}. Take one out.`,
        );
      }
      if (expanded.lines.length > MOST_LINES)
        throw new NotebookError(
          "format",
          `With its includes, ${label} is over the limit of ${MOST_LINES} lines.`,
        );
      try {
        if (url && !texts.has(url)) texts.set(url, await around.read(url));
      } catch (error) {
        expanded.failures.set(
          expanded.lines.length,
          `${path}, which ${placeOf(position)} includes, cannot be read (${messageOf(error)})`,
        );
      }
      // An included file may have front matter of its own, which is not shown.
      if (url && texts.has(url))
        await expand(
          texts.get(url)!.replace(/^---\s*?\n[^]*?\n---/, (matter) => matter.replace(/.+/g, "")),
          [...chain, url],
        );
      else {
        expanded.lines.push(line);
        expanded.positions.push(position);
      }
    }
  }
  await expand(text, [around.url.replace(/[?#].*/, "")]);
  return expanded;
}
