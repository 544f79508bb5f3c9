// es-module-shims reads these as it loads.

/** Where our own modules seem to be. Nothing is ever fetched from there. */
export const OWN = "https://nb-embed.invalid/";

export interface OwnCode {
  /** Their text, by name. */
  modules: Record<string, string>;
  /** Gets one that is not here yet, and those that come with it. */
  load?: (name: string) => Promise<Record<string, string>>;
}

export const ownCode: OwnCode = { modules: {} };

type SourceHook = (url: string, options: unknown, parent: unknown, otherwise: SourceHook) => Promise<unknown>;

const source: SourceHook = async (url, options, parent, otherwise) => {
  if (!url.startsWith(OWN)) return otherwise(url, options, parent, otherwise);
  const [{ modules }, name] = [ownCode, url.slice(OWN.length)];
  if (!modules[name]) Object.assign(modules, await ownCode.load!(name));
  return { type: "js", source: modules[name] };
};

Object.assign(globalThis, {
  esmsInitOptions: {
    shimMode: true,
    noLoadEventRetriggers: true,
    source,
    // Looked up each time, since requests.ts replaces it.
    fetch: (url: string, options: RequestInit) => fetch(url, options),
  },
});
