import { NotebookError } from "../shared/error.js";
import { absolute, absoluteFolder } from "../shared/url.js";

export const DEFAULT_API = "https://api.observablehq.com/";

// A slug may end in "/2", which is part of its name and no version.
const NAMED = /^@[\w-]+\/[\w-]+(?:\/\d+)?(?:@\w+)?$/;
const NUMBERED = /^(?:d\/)?([0-9a-f]{16}(?:@\w+)?)$/;
const SITE =
  /^(?:https?:\/\/)?(?:(?:www|beta|old|new)\.)?observablehq\.com\/(?:embed\/|api\/import\/)?([^?#]*?)(?:\/|\.js)?(?:\?([^#]*))?(?:#.*)?$/;

/** The notebook's path on Observable, if `src` is an id or a link to its page. */
function hostedPath(src: string): string | false {
  const id = SITE.exec(src)?.[1]!.replaceAll("%40", "@") ?? src;
  return NAMED.test(id) ? id : NUMBERED.test(id) && id.replace(NUMBERED, "d/$1");
}

/** Whether `src` stands for a notebook on Observable. */
export const isHosted = (src: string): boolean => !!hostedPath(src.trim()) || src.startsWith(DEFAULT_API);

/** The URL of the file that any spelling of `src` stands for. A path is relative to `base`, or to the page. */
export function moduleUrl(src: string, api?: string, base?: string): string {
  src = src.trim();
  const path = hostedPath(src);
  if (!path && SITE.test(src)) {
    throw new NotebookError(
      "load",
      `${src} is not the page of a notebook. Use a link like observablehq.com/@user/slug.`,
    );
  }
  try {
    if (!src) throw new TypeError("The address is empty.");
    if (path) return `${absoluteFolder(api || DEFAULT_API, base)}${path}.js?v=4`;
    const url = new URL(absolute(src, base));
    if (url.pathname.endsWith("/")) url.pathname += "index.js";
    return url.href;
  } catch (cause) {
    const hint = globalThis.document ? "" : " Without a page, give a path as new URL(path, import.meta.url).";
    throw new NotebookError(
      "load",
      `"${src}" is neither a URL nor a notebook id such as @user/slug.${hint}`,
      {
        cause,
      },
    );
  }
}

/** The cells that an observablehq.com embed link chooses. */
export function linkedCells(src: string): string[] {
  const query = new URLSearchParams(SITE.exec(src.trim())?.[2]);
  return [...query.getAll("cells").flatMap((list) => list.split(",")), ...query.getAll("cell")];
}
