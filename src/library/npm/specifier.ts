/** `d3@7/dist/d3.js` in its parts. */
export interface Specifier {
  name: string;
  version?: string | undefined;
  path?: string | undefined;
}

export function parseSpecifier(text: string): Specifier | undefined {
  const [, name, version, path] =
    /^((?:@[^/@]+\/)?[^/@.\s][^/@:]*)(?:@([^/]+))?(?:\/(.*))?$/.exec(text) ?? [];
  return name ? { name, version, path } : undefined;
}

/** Whether the path is the package's own bundle (`dist/plot.umd.min.js`) and not a part (`fp`, a style). */
export function isMainScript({ name, path }: Specifier): boolean {
  if (!path || path === "+esm") return true;
  const word = (text: string): string => text.replace(/.*\//, "").replace(/\..*/, "").toLowerCase();
  const script = /\.[cm]?js$/.test(path);
  // The last two are the odd ones among the standard library's: Arrow.es2015.min.js and sql-wasm.js.
  return script && [word(path), `apache-${word(path)}`, word(path).replace("-wasm", "")].includes(word(name));
}
