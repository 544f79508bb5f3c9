// Finds each `${…}` in Markdown and in its HTML.

import { tokTypes, tokenizer } from "acorn";

/** After so many that never close, the rest of a text's are not looked into, which could take quadratic time. */
const MOST_UNCLOSED = 3;

export class Placeholders {
  readonly #text: string;
  #unclosed = 0;
  /** Where the last line break that has been counted is, and how many there are up to it. */
  #counted = { at: -1, lines: 0 };

  constructor(text: string) {
    this.#text = text;
  }

  /** The offset of the `}` that closes the `${` at `start`, or -1. */
  endOf(start: number, limit = this.#text.length): number {
    if (this.#unclosed >= MOST_UNCLOSED) return -1;
    const code = this.#text.slice(start + 2, limit);
    let depth = 1;
    try {
      for (const { type, start: at } of tokenizer(code, { ecmaVersion: "latest" })) {
        if (type === tokTypes.braceL || type === tokTypes.dollarBraceL) depth++;
        else if (type === tokTypes.braceR && --depth === 0) return start + 2 + at;
      }
    } catch {
      // It has something that is no token, such as an open string. Its cell will say so.
      const next = code.search(/[}\n]/);
      if (code[next] === "}") return start + 2 + next;
    }
    this.#unclosed++;
    return -1;
  }

  /** How many lines precede the offset, and its column from 0. Ask in order. */
  positionOf(offset: number): [lines: number, column: number] {
    if (offset < this.#counted.at) this.#counted = { at: -1, lines: 0 };
    const counted = this.#counted;
    for (let at; (at = this.#text.slice(0, offset).indexOf("\n", counted.at + 1)) >= 0; counted.lines++)
      counted.at = at;
    return [counted.lines, offset - counted.at - 1];
  }
}

/** Comments, raw text and tags have no placeholders. Then the two escapes, and an opening. */
const IN_HTML =
  /<!--[^]*?(?:-->|$)|<(script|style|textarea|title)\b[^]*?(?:<\/\1|$)|<\/?[a-z](?:"[^"]*"|'[^']*'|[^>"']+|["'])*>?|(\\\$\{|\$\\\{)|(\$\{)/gi;

/** `replace` is given the offsets of a `${` and of its `}`, or -1. */
export function replaceInHtml(
  html: string,
  placeholders: Placeholders,
  replace: (start: number, end: number) => string,
): string {
  const pattern = new RegExp(IN_HTML);
  let [result, at] = ["", 0];
  for (let match; (match = pattern.exec(html));) {
    const { index, 2: escape, 3: opening } = match;
    if (!escape && !opening) continue;
    const end = opening ? placeholders.endOf(index) : -1;
    result += html.slice(at, index) + (opening ? replace(index, end) : "${");
    at = pattern.lastIndex = end < 0 ? pattern.lastIndex : end + 1;
  }
  return result + html.slice(at);
}
