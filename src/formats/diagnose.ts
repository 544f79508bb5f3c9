// Browsers give one vague error for every import that fails, so this asks the server again to learn
// the reason. Loaded only after a failure.

import { NotebookError, type NotebookErrorCode, messageOf } from "../data/error.js";

const STATIC_IMPORT =
  /(?:^|[;\n])\s*(?:import|export)\s*(?:[\w$*{},\s]+?from\s*)?["']((?:\.{0,2}\/|https?:)[^"'\n]+)["']/g;
const MAX_MODULES = 200;

const STATUS_ADVICE: Record<number, string> = {
  401: "It is private. Download it and serve the files yourself",
  403: "Access is refused. If it is private, download it and serve the files yourself",
  404: "Check the address",
  429: "There were too many requests. Try again later, or serve the files yourself",
};

export const adviceFor = (status: number): string => STATUS_ADVICE[status] ?? "Try again later";

/** Why importing `entry` threw `cause`: an error, that it is a notebook's source, or nothing if the server cannot be asked. */
export async function diagnose(entry: string, cause: unknown): Promise<NotebookError | "source" | undefined> {
  const error = (code: NotebookErrorCode, message: string): NotebookError =>
    new NotebookError(code, message, { cause });
  if (globalThis.location?.protocol === "file:") {
    return error(
      "load",
      `Browsers do not load modules such as ${entry} into a page opened from disk. Serve its folder over HTTP.`,
    );
  }

  const importers = new Map<string, string | undefined>([[entry, undefined]]);
  for (const [url, importer] of importers) {
    const subject = importer ? `${url}, which ${importer} imports` : url;
    const fail = (problem: string): NotebookError => error("load", `Could not load ${subject}: ${problem}.`);
    const response = await fetch(url).catch(() => {});
    if (!response)
      return importer ? fail("the request failed. Check that its server allows this origin") : undefined;
    if (!response.ok) {
      const advice = importer ? "Put all of the notebook's files beside it" : adviceFor(response.status);
      return fail(`HTTP ${response.status}. ${advice}`);
    }

    const text = await response.text();
    const type = response.headers.get("content-type") ?? "none";
    if (/^\s*</.test(text)) {
      return !importer && /<notebook[\s>]/.test(text)
        ? "source"
        : fail("the server sent an HTML page, not JavaScript. Check the address; a folder's must end in /");
    }
    if (!/(?:java|ecma)script/i.test(type))
      return fail(`its MIME type is ${type}. Serve it as text/javascript`);
    for (const [, specifier] of text.matchAll(STATIC_IMPORT)) {
      const imported = new URL(specifier!, response.url || url).href;
      if (!importers.has(imported) && importers.size < MAX_MODULES) importers.set(imported, url);
    }
  }

  const files = importers.size > 1 ? `${entry} or a module that it imports` : entry;
  if (cause instanceof SyntaxError) {
    return error(
      "format",
      `${files} has a syntax error (${cause.message}). Mend the file, or download it again.`,
    );
  }
  return error(
    "load",
    `Could not run ${files} (${messageOf(cause)}). Check the file, and the page's content security policy.`,
  );
}
