// Writes helpers.js, and provides the libraries that it loads.

import { parseSpecifier } from "../library/npm/specifier.js";
import { EXTENSIONS_URL, extensionsIn } from "../bundle/libraries/duckdb-extensions.js";
import { importedByPlainLibrary } from "./builtins.js";
import type { Ejection } from "./ejection.js";
import { excerptsFor, textOfExcerpts, librariesOf, readersIn } from "./plain-declarations.js";

/** `code` is the rest of the page's. */
export async function writePlainLibrary(
  used: string[],
  code: string,
  ejection: Ejection,
  isSource: boolean,
): Promise<string> {
  const { importMap, members, declarationUsers } = ejection;
  // A declaration that is handed an attachment reads it too.
  const others = excerptsFor(used, new Map([...members, ["Attachment", new Set<string>()]]))
    .map(({ node, syntax }) => syntax.textOf(node))
    .filter((text) => text.includes("instanceof Attachment"));
  members.set("Attachment", readersIn([code, ...others].join("\n")));

  const libraries = new Map<string, string | Error>();
  for (const [declaration, users] of declarationUsers) {
    for (const specifier of new Set(librariesOf(excerptsFor([declaration], members)))) {
      const { name, path } = parseSpecifier(specifier)!;
      const wanted = importedByPlainLibrary(name, isSource);
      const pinned = { ...parseSpecifier(wanted.library)!, path };
      const providing =
        declaration === "loadNotebook"
          ? importMap.remote(pinned)
          : path
            ? importMap.locate(pinned)
            : importMap.package(wanted);
      // The page's own text is no cell, so nothing else can fail in its place.
      if (users.length === 0) libraries.set(specifier, await providing);
      for (const cell of new Set(users))
        libraries.set(
          specifier,
          await ejection.attempt(cell, { kind: "library", name: wanted.library }, () => providing),
        );
    }
  }
  // The classic library's DuckDB has these built in.
  const extensions =
    ejection.offline && isSource && libraries.has("@duckdb/duckdb-wasm") ? extensionsIn(code) : [];
  for (const name of extensions)
    ejection.note(
      `DuckDB will download its ${name} extension from ${EXTENSIONS_URL}. It is not on npm, and is not copied.`,
    );
  return textOfExcerpts(excerptsFor(used, members), libraries);
}
