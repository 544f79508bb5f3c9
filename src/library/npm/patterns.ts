// What the keys of `libraries` and `urls` match, in a page and in a build. Matches come with the most exact first.

import { type Specifier, isMainScript, parseSpecifier } from "./specifier.js";

export interface AddressMatch {
  key: string;
  address: string;
  /** What follows the key in the address. */
  rest: string;
}

export interface PackageMatch {
  key: string;
  /** Whether one script or module can stand for what is wanted: the package's own bundle, or the file that the key names. */
  takesScript: boolean;
}

const bare = (key: string): string => key.replace(/^npm:/, "");

/** `d3@5` comes before `d3`, and that before `d3*`. */
const exactness = (key: string): number => bare(key).length - (key.endsWith("*") ? 1.5 : 0);

const ranked = <T extends { key: string }>(matches: T[]): T[] =>
  matches.sort((a, b) => exactness(b.key) - exactness(a.key));

/** Any other key of `libraries` is an address. */
export const isPackageKey = (key: string): boolean =>
  key.endsWith("*") ? !/^(?:[./]|[\w+.-]+:)/.test(bare(key)) : Boolean(parseSpecifier(bare(key)));

/** A key is the whole address, or a start of it that ends in `/` or `*`. */
export function addressMatches(keys: string[], spellings: string[]): AddressMatch[] {
  return ranked(
    keys.flatMap((key) =>
      spellings.flatMap((address) => {
        if (key === address) return { key, address, rest: "" };
        const start = key.replace(/\*$/, "");
        const isStart = /[/*]$/.test(key) && address.startsWith(start);
        return isStart ? { key, address, rest: address.slice(start.length) } : [];
      }),
    ),
  );
}

export function packageMatches(keys: string[], wanted: Specifier): PackageMatch[] {
  const file = withoutEsm(wanted);
  const { name, version = "" } = wanted;
  const spellings = [name, `${name}@${version}`].map((each) => (file.path ? `${each}/${file.path}` : each));
  return ranked(
    keys.filter(isPackageKey).flatMap((key) => {
      const match = { key, takesScript: isMainScript(file) };
      if (key.endsWith("*")) return addressMatches([bare(key)], spellings).length > 0 ? match : [];
      const given = parseSpecifier(bare(key))!;
      if (given.name !== name || !coversVersion(given.version, version)) return [];
      return !given.path
        ? match
        : [wanted.path, file.path].includes(given.path)
          ? { key, takesScript: true }
          : [];
    }),
  );
}

/** `5` covers `5`, `^5.9` and `5.16.0`, and not `50`. */
const coversVersion = (given: string | undefined, wanted: string): boolean =>
  !given || given === wanted || `${wanted.replace(/^[~^]/, "")}.`.startsWith(`${given}.`);

/** `+esm` is a CDN's way to serve a file, and no part of its path. */
export const withoutEsm = (wanted: Specifier): Specifier => ({
  ...wanted,
  path: wanted.path?.replace(/\/?\+esm$/, "") || undefined,
});

/** The name of a stylesheet or of WebAssembly, which lies beside the script that replaces its package. */
export const besideScript = ({ path = "" }: Specifier): string | undefined =>
  /[^/]+\.(?:css|wasm)$/.exec(path)?.[0];
