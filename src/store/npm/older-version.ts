// A CDN that is asked for a file of a range, and finds that the highest version lacks it, serves it from an older one.

import { rcompare, satisfies, validRange } from "semver";

/** Each is a download, and a misspelt path is in none of them. */
const NEAREST = 4;
const MAX_TRIES = 12;

const major = (version: string): number => Number(version.split(".")[0]);

/** Those in a range, or before a tag, that are older than `version`. The newest is first. */
export function olderThan(version: string, range: string, versions: string[]): string[] {
  const within = validRange(range) ?? "*";
  return versions.filter((each) => satisfies(each, within) && rcompare(each, version) > 0).sort(rcompare);
}

/** The newest of those for which `has` holds, as far as a few tries can tell. */
export async function newestWith(
  versions: string[],
  has: (version: string) => Promise<boolean>,
): Promise<string | undefined> {
  // Files come and go between lines of releases, so past the nearest, the last release of each line stands for it.
  const hasMajors = new Set(versions.map((each) => major(each))).size > 1;
  const lines = versions.map((each) => (hasMajors && major(each)) || each.split(".", 2).join());
  const tries = [...versions.keys()]
    .filter((i) => versions.length <= MAX_TRIES || i < NEAREST || lines[i] !== lines[i - 1])
    .slice(0, MAX_TRIES);

  for (let start = 0; start < tries.length; start += NEAREST) {
    const hits = await Promise.all(tries.slice(start, start + NEAREST).map((i) => has(versions[i]!)));
    if (!hits.includes(true)) continue;
    const first = start + hits.indexOf(true);
    let [lacking, having] = [tries[first - 1] ?? -1, tries[first]!];
    while (having - lacking > 1) {
      const middle = (lacking + having) >> 1;
      if (await has(versions[middle]!)) having = middle;
      else lacking = middle;
    }
    return versions[having];
  }
  return undefined;
}

/** Whether a package with these files answers to a path: as a file, a folder, or one of its `exports`. */
export function serves(files: string[], exports: unknown, path: string): boolean {
  const exported = Object.entries(Object(exports) as Record<string, unknown>).flatMap(([key, targets]) => {
    const [start = "", end] = key.slice(2).split("*");
    const matches = end === undefined ? path === start : path.startsWith(start) && path.endsWith(end);
    const middle = path.slice(start.length, path.length - (end?.length ?? 0));
    return matches ? leavesOf(targets).map((target) => target.slice(2).replaceAll("*", middle)) : [];
  });
  // jsDelivr minifies any file on request.
  const stems = [path, path.replace(/\.min(?=\.\w+$)/, ""), ...exported];
  const names = new Set(
    stems.flatMap((stem) => ["", ".js", ".mjs", ".cjs", ".json"].map((end) => stem + end)),
  );
  const folder = path.replace(/(?:\.js|\/)?$/, "/");
  return files.some((file) => names.has(file) || file.startsWith(folder));
}

const leavesOf = (value: unknown): string[] =>
  typeof value === "string" ? [value] : Object.values(Object(value) as object).flatMap(leavesOf);
