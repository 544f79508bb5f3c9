// Browsers give one vague error for every import that fails, so this asks the server again to learn
// the reason. Loaded only after a failure.

import { NotebookError, type NotebookErrorCode, messageOf } from "../../shared/error.js";
import { isJsdom } from "../../shared/jsdom.js";
import { sourceExtensionOf } from "../extensions.js";
import { html } from "../html/index.js";
import { adviceFor } from "../status-advice.js";
import { STATIC_IMPORT, importCopy } from "./relink.js";

const MAX_MODULES = 200;

const isScript = (response?: Response | void): boolean =>
  !!response?.ok && /(?:java|ecma)script/i.test(response.headers.get("content-type") ?? "");

/**
 * What to do about a module that failed with `cause` or, without one, whose own imports did. Resolves to the module after
 * all, another address to import, "source" for a notebook's source, an error, or nothing if the server cannot be asked.
 */
export async function recover(entry: string, cause: unknown, isRetry: boolean): Promise<unknown> {
  if (!cause) return importCopy(entry);
  if (isJsdom() && entry.startsWith("http")) {
    const advice = "Import the notebook, and set `module` in place of `src`";
    return new NotebookError("load", `jsdom cannot import ${entry}. ${advice}.`, { cause });
  }
  const found = await diagnose(entry, cause, isRetry);
  const folder = new URL(entry);
  if (/\.m?js$/i.test(folder.pathname) || !folder.protocol.startsWith("http")) return found;
  if (found && !(found instanceof NotebookError)) return found;

  // A folder without its slash, unless the module is there and has another fault.
  if (isScript(await fetch(entry).catch(() => {}))) return found;
  folder.pathname += "/index.js";
  if (isScript(await fetch(folder).catch(() => {}))) return folder.href;
  const advice = `A folder's address ends in /, but there is no module at ${folder.href} either.`;
  return found instanceof NotebookError
    ? new NotebookError("load", `${found.message} ${advice}`, { cause })
    : found;
}

/** Why importing `entry` threw `cause`, or its module if only the browser's memory of a failure was in the way. */
async function diagnose(entry: string, cause: unknown, isRetry: boolean): Promise<unknown> {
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
      return !importer && (sourceExtensionOf(url) || html.mark.test(text))
        ? "source"
        : fail("the server sent an HTML page, not JavaScript. Check the address; a folder's must end in /");
    }
    if (!isScript(response)) return fail(`its MIME type is ${type}. Serve it as text/javascript`);
    for (const [, specifier] of text.matchAll(STATIC_IMPORT)) {
      const imported = new URL(specifier!, response.url || url).href;
      if (!importers.has(imported) && importers.size < MAX_MODULES) importers.set(imported, url);
    }
  }

  const isRemembered = isRetry && importers.size > 1;
  const copy = isRemembered && (await importCopy(entry).catch(() => {}));
  if (copy) return copy;

  const files = importers.size > 1 ? `${entry} or a module that it imports` : entry;
  if (cause instanceof SyntaxError) {
    return error(
      "format",
      `${files} has a syntax error (${cause.message}). Mend the file, or download it again.`,
    );
  }
  const advice = isRemembered
    ? " The browser remembers an import that has failed once, so reload the page."
    : "";
  return error(
    "load",
    `Could not run ${files} (${messageOf(cause)}). Check the file, and the page's content security policy.${advice}`,
  );
}
