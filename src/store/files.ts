// One notebook's view of files: its own folder, its archive, and the network.

import { existsSync, readdirSync } from "node:fs";
import { readFile, readdir, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { NotebookError, messageOf } from "../shared/error.js";
import { DEFAULT_API, moduleUrl } from "../formats/address.js";
import { isArchiveUrl } from "../formats/extensions.js";
import { chooseEntry } from "../formats/archive/entry.js";
import { rootsAbove } from "../formats/document/roots.js";
import { LOADER_ADVICE, cachePlaces } from "../formats/framework/loaders.js";
import { unpack } from "./archive.js";
import { StoreError } from "./error.js";
import { versionAtTop } from "./hosted.js";
import { hasHash, portableHashOf } from "./line-ends.js";
import type { Kind } from "./lock.js";
import { type Read, holdsKey } from "./remote.js";
import type { Store } from "./store.js";
import { isInside, posix } from "./write.js";

const ARCHIVE = "archive://notebook/";

export class Files {
  /** The files on disk that have been read or looked for. */
  readonly #watched: Set<string>;
  readonly #store: Store;
  /** The only folder that a notebook may read. */
  #root: string | undefined;
  #archive: { key: string; files: Map<string, Uint8Array> } | undefined;

  constructor(store: Store, root?: string, watched = new Set<string>()) {
    this.#watched = watched;
    this.#store = store;
    this.#root = root;
  }

  /** The URL of the notebook that a user names: by a file, a folder, an archive, a URL or an id. */
  async locate(given: string): Promise<{ url: string; name: string }> {
    const path = given.startsWith("file:") ? fileURLToPath(given) : resolve(given);
    const found = await stat(path).catch(() => {});
    const address = found
      ? pathToFileURL(found.isDirectory() ? await entryOf(path) : path).href
      : this.#remoteUrl(given);
    if (found) this.#root ??= rootOf(await realpath(fileURLToPath(address)));
    const name = found ? this.#store.pathInLock(path) : this.keyOf(address);
    if (!isArchiveUrl(address)) return { url: address, name };

    this.note("notebooks", address);
    const files = await unpack((await this.read("notebooks", address)).bytes, given);
    this.#archive = { key: this.keyOf(address), files };
    const entry = chooseEntry([...files.keys()], given, (each) => Buffer.from(files.get(each)!).toString());
    return { url: ARCHIVE + encodeURI(await entry), name };
  }

  /** The URL of a notebook that another imports. */
  notebookUrl(specifier: string, from: string): string {
    parseUrl(specifier, from);
    const isHosted =
      /^\/(?:@|%40|d\/)/.test(specifier) && (!from.startsWith("http") || from.startsWith(this.#store.api));
    return this.resolve(
      isHosted ? this.#store.api + specifier.slice(1) : moduleUrl(specifier, this.#store.api, from),
      from,
    );
  }

  /** The URL of any address in a file. */
  resolve(address: string, from: string): string {
    const url = parseUrl(address.replace(DEFAULT_API, this.#store.api), from);
    if (url.searchParams.has("api_key")) url.searchParams.delete("api_key");
    url.hash = "";
    if (/^https?:$/.test(url.protocol)) return url.href;
    url.search = "";
    // A percent sign that starts no escape stands for itself.
    url.pathname = url.pathname.replace(/%(?![\da-f]{2})/gi, "%25");
    if (url.protocol === new URL(from).protocol) return url.href;
    throw new StoreError(
      "bad-input",
      `${this.labelOf(from)} asks for ${address}, which is outside the notebook`,
      "Use a relative path or an HTTP address",
    );
  }

  /** What the lock calls it, where it asks for something. */
  keyOf(url: string): string {
    if (url.startsWith("file:")) return this.#store.pathInLock(fileURLToPath(url));
    return url.startsWith(ARCHIVE) ? this.#archive!.key : this.#store.remote.nameOf(url);
  }

  labelOf(url: string): string {
    if (url.startsWith(ARCHIVE))
      return `${decodeURIComponent(url.slice(ARCHIVE.length))} in ${this.#archive!.key}`;
    return url.startsWith("file:") ? posix(relative(process.cwd(), fileURLToPath(url))) : this.keyOf(url);
  }

  /** Records that the notebook at `by` asks for it. An archive's hash covers what is in it. */
  note(kind: Kind, url: string, by?: string): void {
    if (url.startsWith(ARCHIVE)) return;
    const key = url.startsWith("http") ? this.#store.remote.keyOf(kind, url) : this.keyOf(url);
    this.#store.lock.note(kind, key, by && this.keyOf(by));
  }

  /** `isTrusted` is for a file that the user named, which may be anywhere. */
  async read(kind: Kind, url: string, isTrusted = false): Promise<Read> {
    if (url.startsWith("http")) return this.#store.remote.read(kind, url);
    const label = this.labelOf(url);
    const bytes = url.startsWith(ARCHIVE)
      ? this.#archive!.files.get(decodeURIComponent(url.slice(ARCHIVE.length)))
      : await this.#readFile(this.#pathOf(url), label, isTrusted);
    if (!bytes) {
      const advice =
        url.startsWith("file:") && hasLoader(fileURLToPath(url))
          ? LOADER_ADVICE
          : "Put all of the notebook's files beside it";
      throw new StoreError("load", `There is no file ${label}`, advice);
    }
    if (this.#store.token && Buffer.from(bytes).includes(this.#store.token)) throw holdsKey(label);
    if (url.startsWith("file:")) {
      const version = kind === "notebooks" ? versionAtTop(bytes) : null;
      const found = { version, hash: portableHashOf(bytes), local: true } as const;
      this.#store.lock.record(kind, this.keyOf(url), found, (hash) => hasHash(bytes, hash));
    }
    return { bytes, url };
  }

  /** Whether there is such a file that the notebook may read, or a data loader for it. */
  async has(url: string): Promise<boolean> {
    if (!url.startsWith("file:"))
      return this.read("data", url).then(
        () => true,
        () => false,
      );
    const path = this.#pathOf(url);
    return isInside(resolve(this.#root!), path) && (existsSync(path) || hasLoader(path));
  }

  /** What a data loader has written is in Framework's cache. */
  #pathOf(url: string): string {
    const [path, ...cached] = [url, ...cachePlaces(url, url)].map((each) => fileURLToPath(each));
    return existsSync(path!)
      ? path!
      : (cached.find((each) => isInside(resolve(this.#root!), each) && existsSync(each)) ?? path!);
  }

  /** A file that a running page asks for by a path of its own making. Nothing, if the notebook may not read it. */
  async beside(path: string, from: string): Promise<Uint8Array | undefined> {
    const url = new URL(`.${path}`, from).href;
    if (url.startsWith(ARCHIVE))
      return this.#archive!.files.get(decodeURIComponent(url.slice(ARCHIVE.length)));
    return url.startsWith("file:") ? this.#readFile(fileURLToPath(url), path, false) : undefined;
  }

  async #readFile(path: string, label: string, isTrusted: boolean): Promise<Uint8Array | undefined> {
    this.#watched.add(path);
    const real = await realpath(path).catch(() => {});
    if (!real) return undefined;
    if (!isTrusted && !isInside(await realpath(this.#root!), real)) {
      const how = isInside(this.#root!, path) ? "links to a file outside" : "is outside";
      throw new StoreError(
        "bad-input",
        `${label} ${how} the notebook's folder`,
        "To let the notebook read it, give a folder that holds both as --root",
      );
    }
    return readFile(real).catch((cause: unknown) => {
      throw new NotebookError("load", `Could not read ${label} (${messageOf(cause)}).`, { cause });
    });
  }

  #remoteUrl(given: string): string {
    const nowhere = "nowhere://nowhere/";
    const url = /^[a-z]:[\\/]/i.test(given) ? nowhere : moduleUrl(given, this.#store.api, nowhere);
    if (!url.startsWith("http"))
      throw new StoreError(
        "load",
        `There is no file or folder "${given}"`,
        "Give a path, a URL, or an id such as @user/slug",
      );
    // As Observable's own download links have it.
    this.#store.adoptToken(new URL(url.replace(DEFAULT_API, this.#store.api)));
    return this.resolve(url, url);
  }
}

const hasLoader = (path: string): boolean =>
  existsSync(dirname(path)) &&
  readdirSync(dirname(path)).some((name) => name.startsWith(`${basename(path)}.`));

function parseUrl(address: string, from: string): URL {
  if (URL.canParse(address, from)) return new URL(address, from);
  throw new StoreError("format", `"${address}" is not a valid address`, "Mend it in the notebook");
}

async function entryOf(folder: string): Promise<string> {
  const names = await readdir(folder);
  return join(folder, await chooseEntry(names, folder, (name) => readFile(join(folder, name), "utf8")));
}

/** A document may read all of its project: what is under Framework's source root, or beside Quarto's settings. */
function rootOf(file: string): string {
  const has = (folder: string, pattern: RegExp): boolean =>
    readdirSync(folder).some((name) => pattern.test(name));
  const isRoot = (folder: string): boolean =>
    /\.md$/i.test(file)
      ? /^(?:src|docs)$/.test(basename(folder)) &&
        has(dirname(folder), /^observablehq\.config\.[jt]s$|^package\.json$/)
      : /\.(?:qmd|ojs)$/i.test(file) && has(folder, /^_quarto\.ya?ml$/);
  const above = rootsAbove(pathToFileURL(file).href).map((url) => resolve(fileURLToPath(url)));
  try {
    return above.find(isRoot) ?? dirname(file);
  } catch {
    // A folder above may not be ours to list.
    return dirname(file);
  }
}
