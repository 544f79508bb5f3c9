// What the flags that several commands share stand for.

import { npmSpecifierOf } from "../library/npm/cdn-urls.js";
import type { Choice, StoreOptions } from "../store/options.js";
import { Store } from "../store/store.js";
import { progress } from "./terminal.js";

export type Pair = [string, string];

export interface StoreFlags extends Omit<StoreOptions, "onProgress"> {
  quiet?: boolean;
}

export interface ChoiceFlags {
  effects?: boolean;
  wholeLibraries?: boolean;
  library?: Pair[];
  url?: Pair[];
  external?: string[];
  root?: string;
  keepGoing?: boolean;
}

export const openStore = ({ lock, frozen, cache, api, token, quiet }: StoreFlags): Promise<Store> =>
  Store.open({
    lock: typeof lock === "string" || lock === false ? lock : undefined,
    frozen,
    cache,
    api,
    token,
    onProgress: quiet ? undefined : progress,
  });

/** For a command that writes nothing. It uses a lockfile only if one is asked for. */
export const openStoreToLook = (flags: StoreFlags): Promise<Store> =>
  openStore(flags.frozen || typeof flags.lock === "string" ? flags : { ...flags, lock: false });

export function choiceOf(
  cells: string[],
  { effects, wholeLibraries, library = [], url = [], external = [], root, keepGoing }: ChoiceFlags,
): Choice {
  const isPackage = (text: string): boolean => !text.includes("//") && Boolean(npmSpecifierOf(text));
  // `http*` and `d3*` look alike, and `@user/slug` may be a notebook, so these are tried as both.
  const isEither = (text: string): boolean =>
    /^@|^d\/|^[^:/.]*(?:\/.*)?\*$/.test(text) && !text.startsWith("/");
  const left = (texts: string[]): (readonly [string, false])[] => texts.map((text) => [text, false] as const);
  return {
    cells: cells.length > 0 ? cells : undefined,
    effects,
    wholeLibraries,
    root,
    keepGoing,
    libraries: Object.fromEntries<string | false>([
      ...library,
      ...left(external.filter((text) => isPackage(text) || isEither(text))),
    ]),
    urls: Object.fromEntries<string | false>([
      ...url,
      ...left(external.filter((text) => !isPackage(text) || isEither(text))),
    ]),
  };
}
