/** How many folders above a document its project's root is looked for. */
const HIGHEST = 4;

/** The folders that a project's root may be, the likeliest first. Framework's is `src`, and was once `docs`. */
export function rootsAbove(url: string): string[] {
  const above = Array.from({ length: HIGHEST + 1 }, (_, i) => new URL("../".repeat(i) || "./", url).href);
  return [...new Set([...above.filter((folder) => /\/(?:src|docs)\/$/.test(folder)).slice(0, 1), ...above])];
}
