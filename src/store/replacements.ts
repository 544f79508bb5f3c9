// A build's `libraries` and `urls`: what takes the place of a library or an address, and which entries came to nothing.

import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { unescape } from "node:querystring";
import { pathToFileURL } from "node:url";
import { NotebookError } from "../shared/error.js";
import { isRemote } from "../shared/url.js";
import { npmSpecifierOf } from "../library/npm/cdn-urls.js";
import {
  type AddressMatch,
  addressMatches,
  besideScript,
  isPackageKey,
  packageMatches,
} from "../library/npm/patterns.js";
import type { Specifier } from "../library/npm/specifier.js";
import { type Caller, type Choice, isPath } from "./options.js";

/** `to` is a package, a path, or `false` to leave the library to the page. If it is a script, `file` is the one to take. */
export interface Replacement {
  to: string | false;
  file?: string;
}

export class Replacements {
  /** By the keys that have matched: true, or why one has not been used. */
  readonly outcomes = new Map<string, true | string>();

  readonly #libraries: Record<string, string | false>;
  readonly #urls: Record<string, string | false>;

  constructor({ libraries = {}, urls }: Choice = {}) {
    const addresses = Object.entries(libraries).filter(([key]) => !isPackageKey(key));
    for (const [key, to] of addresses) {
      if (!isPath(key) && !URL.canParse(key)) throw notAPackage(key);
      if (to && !isPath(to) && !isRemote(to))
        throw new NotebookError(
          "bad-input",
          `"${key}" is an address, so a path or a URL must replace it, and "${to}" is neither. A path starts with ./ or /.`,
        );
    }
    this.#libraries = libraries;
    this.#urls = { ...Object.fromEntries(addresses), ...urls };
  }

  forLibrary(wanted: Specifier): Replacement | undefined {
    const matches = packageMatches(Object.keys(this.#libraries), wanted);
    for (const [i, { key, takesScript }] of matches.entries()) {
      const to = this.#libraries[key]!;
      const isScript = to && isPath(to) && existsSync(to) && statSync(to).isFile();
      const file = isScript ? (takesScript ? to : join(dirname(to), basename(wanted.path!))) : undefined;
      if (!file || besideScript(wanted) || existsSync(file)) {
        this.#use(key, matches.slice(i));
        return { to, file };
      }
      this.#passOver(
        key,
        "it is one script, and other files of the package are asked for. Give the package's folder",
      );
    }
    return undefined;
  }

  /** The URL to read in its place, or `false` to leave it to the page. `url` is where an address that is not whole leads. */
  forAddress(address: string, url?: string): string | false | undefined {
    const match = this.#matchAddress(address, url);
    if (!match) return undefined;
    const [to, { rest }] = [this.#urls[match.key]!, match];
    if (!to || /^https?:/.test(to)) return to && to + rest;
    // The rest is the notebook's to write, and must not lead out of the user's folder.
    return pathToFileURL(rest ? join(to, join("/", unescape(rest.replace(/[?#].*/, "")))) : to).href;
  }

  /** Whether it is replaced, or left to the page, as an address. A package's name is left only by `libraries`. */
  hasAddress(address: string): boolean {
    const to = this.forAddress(address);
    return to === false ? isRemote(address) : to !== undefined;
  }

  /** The package that a specifier or a CDN's URL stands for, unless it is replaced as an address. */
  packageOf(text: string): Specifier | undefined {
    const wanted = npmSpecifierOf(text);
    if (!wanted || !this.hasAddress(text)) return wanted;
    this.#use(this.#matchAddress(text)!.key, packageMatches(Object.keys(this.#libraries), wanted));
    return undefined;
  }

  #matchAddress(address: string, url = address.replace(/^\/\//, "https://")): AddressMatch | undefined {
    // What lies beside a notebook is part of it, and is left to the page only by its own name.
    const isBeside = !isRemote(address) && !/^\/?(?:@|%40|d\/)/.test(address);
    const matches = addressMatches(Object.keys(this.#urls), [address, ...[url].filter(isRemote)]).filter(
      (match) =>
        !isBeside || this.#urls[match.key] !== false || (match.address === address && match.key !== "*"),
    );
    if (matches[0]) this.#use(matches[0].key, matches);
    return matches[0];
  }

  #use(winner: string, matches: { key: string }[]): void {
    this.outcomes.set(winner, true);
    for (const { key } of matches)
      this.#passOver(key, `all that it matches has a more exact entry, such as "${winner}"`);
  }

  #passOver(key: string, reason: string): void {
    if (!this.outcomes.has(key)) this.outcomes.set(key, reason);
  }
}

export const notAPackage = (text: string): NotebookError =>
  new NotebookError(
    "bad-input",
    `"${text}" is not a package such as d3 or d3@7. A path starts with ./ or /.`,
  );

/** A warning for each entry that none of these builds has used. */
export function unusedReplacements(
  { libraries = {}, urls = {} }: Choice,
  builds: Replacements[],
  caller: Caller = "command",
): string[] {
  const warningsOf = (record: Record<string, string | false>, flag: string, option: string): string[] =>
    Object.entries(record).flatMap(([key, to]) => {
      const outcomes = builds.flatMap((build) => build.outcomes.get(key) ?? []);
      if (outcomes.includes(true)) return [];
      const given =
        caller === "plugin" ? `"${key}" in the \`${option}\` option` : `${to ? flag : "--external"} "${key}"`;
      return outcomes[0]
        ? `${given} is not used, since ${outcomes[0]}.`
        : `${given} matches nothing that the chosen cells ask for. Give a package's name, a whole URL, or a start that ends in / or *.`;
    });
  return [
    ...new Set([...warningsOf(libraries, "--library", "libraries"), ...warningsOf(urls, "--url", "urls")]),
  ];
}
