// What the page fetches for its frame, so that a host needs no CORS headers.

import { isHosted } from "../../../formats/address.js";
import { isArchiveUrl } from "../../../formats/extensions.js";
import type { LibraryOptions } from "../../../library/options.js";
import { NotebookError } from "../../../shared/error.js";
import { absolute, absoluteFolder } from "../../../shared/url.js";
import { isAllowed } from "../allowed.js";
import { crossing } from "../clone.js";
import type { Options, ToPage } from "../messages.js";
import { type Entry, request } from "../request.js";

const LARGEST_FILE = 512 * 2 ** 20;
const MOST_AT_ONCE = 500;

export class Fetching {
  readonly #entry: Entry | undefined;
  readonly #base: string | undefined;
  readonly #signal: AbortSignal;
  #early: Promise<Response> | undefined;
  #allowed: string[] = [];
  #open = 0;

  constructor(entry: Entry | undefined, base: string | undefined, signal: AbortSignal) {
    [this.#entry, this.#base, this.#signal] = [entry, base, signal];
    this.#early = entry?.response;
  }

  /** Allows what the options name, and gives them in the form that can cross. Throws if they cannot. */
  allow({ files = {}, libraries = {}, builtins, cdn }: LibraryOptions, api: string | undefined): Options {
    const base = this.#base;
    const isAddress = (each: unknown): each is string | URL =>
      typeof each === "string" || each instanceof URL;
    for (const [name, library] of Object.entries(libraries)) {
      if (isAddress(library) || library === false) continue;
      const message = `The library "${name}" is a module, which cannot cross the sandbox. Give its URL.`;
      throw new NotebookError("bad-input", message);
    }
    const named = [...Object.values(files), ...Object.values(libraries)].filter(isAddress);
    this.#allowed = [
      ...(this.#entry ? ownedBy(this.#entry) : []),
      ...named.map((address) => absolute(address, base).replace(/#.*/, "")),
      ...[cdn, api].flatMap((folder) => (folder ? absoluteFolder(folder, base) : [])),
    ];
    const library = {
      files: crossing(files, "`files`", "Give a URL or a Blob"),
      libraries: crossing(libraries, "`libraries`", "Give URLs"),
      builtins: crossing(builtins, "`builtins`", "Give data, or write the function in a <template> cell"),
      cdn,
    };
    return { library, allowed: this.#allowed };
  }

  async fetch(url: string): ReturnType<ToPage["fetch"]> {
    const refuse = (reason: string): never => {
      throw new NotebookError("load", `the page does not fetch ${url} for its sandbox, since ${reason}`);
    };
    if (!isAllowed(url, this.#allowed)) refuse("it is outside the notebook's folder");
    if (this.#open >= MOST_AT_ONCE) refuse(`${MOST_AT_ONCE} requests are open`);
    const early = url === this.#entry?.url ? this.#early : undefined;
    if (early) this.#early = undefined;
    this.#open++;
    try {
      const response = await (early ?? request(url, this.#signal));
      if (response.redirected && !isAllowed(response.url, this.#allowed)) {
        void response.body?.cancel();
        refuse("it redirects out of the notebook's folder");
      }
      const body = (await limited(response)) ?? refuse(`it is larger than ${LARGEST_FILE / 2 ** 20} MB`);
      return { url: response.url || url, status: response.status, body };
    } finally {
      this.#open--;
    }
  }
}

/** A name with no extension may be a folder without its slash, whose neighbours are none of the notebook's. */
function ownedBy({ src, url }: Entry): string[] {
  const { origin, pathname, search } = new URL(url);
  const file = origin + pathname + search;
  if (isHosted(src) || isArchiveUrl(url) || !/^https?:/.test(url)) return [file];
  return [file, origin + (/\.\w+$/.test(pathname) ? pathname.replace(/[^/]*$/, "") : `${pathname}/`)];
}

async function limited({ body, headers }: Response): Promise<Blob | undefined> {
  const [reader, chunks] = [body?.getReader(), [] as BlobPart[]];
  for (let size = 0, next; (next = await reader?.read())?.value; chunks.push(next.value))
    if ((size += next.value.length) > LARGEST_FILE) return void reader!.cancel();
  return new Blob(chunks, { type: headers.get("content-type") ?? "" });
}
