// The keys of the `urls` and `libraries` options: what each matches, and which of them have matched nothing.

import { join } from "node:path";
import { unescape } from "node:querystring";
import { pathToFileURL } from "node:url";
import type { Choice } from "./options.js";

export const isRemote = (address: string): boolean => /^(?:https?:)?\/\//.test(address);

/** The longest is the most specific: `d3@5` before `d3`. */
export const longestFirst = <T>(record: Record<string, T> = {}): [string, T][] =>
  Object.entries(record).sort(([a], [b]) => b.length - a.length);

export class UrlPatterns {
  readonly matched = new Set<string>();

  readonly #entries: [string, string | false][];

  constructor(urls: Choice["urls"]) {
    this.#entries = longestFirst(urls);
  }

  /** The URL to read in its place, or `false` to leave it to the page. `url` is where an address that is not whole leads. */
  divert(address: string, url = address.replace(/^\/\//, "https://")): string | false | undefined {
    for (const [key, to] of this.#entries) {
      // What lies beside a notebook is part of it, and is left to the page only by its own name.
      const isBeside = to === false && !isRemote(address) && !/^(?:\/?(?:@|%40|d\/))/.test(address);
      const spellings = isBeside ? (key === "*" ? [] : [address]) : [address, ...[url].filter(isRemote)];
      const rest = spellings.map((each) => restOf(key, each)).find((each) => each !== undefined);
      if (rest === undefined) continue;
      this.matched.add(key);
      if (to === false) return false;
      if (/^https?:/.test(to)) return to + rest;
      // The rest is the notebook's to write, and must not lead out of the user's folder.
      return pathToFileURL(rest ? join(to, join("/", unescape(rest.replace(/[?#].*/, "")))) : to).href;
    }
    return undefined;
  }
}

/** What follows the key in the address, if the key matches. */
function restOf(key: string, address: string): string | undefined {
  if (key === address) return "";
  const start = key.replace(/\*$/, "");
  return /[/*]$/.test(key) && address.startsWith(start) ? address.slice(start.length) : undefined;
}

/** A warning for each key that is not among the `matched`. */
export function unmatchedPatterns(
  { libraries = {}, urls = {} }: Choice,
  matched: Iterable<string>,
  caller: "command" | "plugin" = "command",
): string[] {
  const used = new Set(matched);
  const warningsOf = (record: Record<string, string | false>, flag: string, option: string): string[] =>
    Object.entries(record).flatMap(([key, to]) => {
      const given =
        caller === "plugin" ? `"${key}" in the \`${option}\` option` : `${to ? flag : "--external"} "${key}"`;
      return used.has(key)
        ? []
        : `${given} matches nothing that the chosen cells ask for. Give a package's name, a whole URL, or a start that ends in / or *.`;
    });
  return [
    ...new Set([...warningsOf(libraries, "--library", "libraries"), ...warningsOf(urls, "--url", "urls")]),
  ];
}
