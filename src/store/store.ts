import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { DEFAULT_API } from "../formats/address.js";
import { NotebookError } from "../shared/error.js";
import type { StoreOptions } from "./options.js";
import { Cache } from "./cache.js";
import type { HttpOptions } from "./http.js";
import { KINDS, LOCK_NAME, Lock } from "./lock.js";
import { Npm } from "./npm/client.js";
import { Packages } from "./packages.js";
import { Proxies } from "./proxy.js";
import { Remote } from "./remote.js";
import { isInside, posix } from "./write.js";

/** Where a project's builds get what is not on its disk. They share one lock, and fetch nothing twice. */
export class Store {
  readonly lock: Lock;
  readonly remote: Remote;
  readonly packages: Packages;
  /** What the lock's paths are relative to. */
  readonly folder: string;

  readonly #http: HttpOptions;

  private constructor(lock: Lock, folder: string, options: StoreOptions) {
    const {
      api = process.env.NB_EMBED_API,
      token = process.env.OBSERVABLEHQ_API_KEY,
      onProgress: progress = (): void => {},
    } = options;
    if (api && !/^https?:\/\/./.test(api))
      throw new NotebookError("bad-input", `The API's address "${api}" is not an HTTP URL.`);
    const cache = new Cache(options.cache);
    this.#http = {
      api: new URL((api || DEFAULT_API).replace(/\/?$/, "/")).href,
      token: token?.trim() || undefined,
      proxies: new Proxies(),
      progress,
    };
    this.lock = lock;
    this.folder = lock.path ? dirname(lock.path) : folder;
    this.remote = new Remote(lock, cache, this.#http);
    this.packages = new Packages(lock, cache, new Npm(folder, progress));
  }

  /** `folder` is the project's. */
  static async open(options: StoreOptions, folder = process.cwd()): Promise<Store> {
    const path = options.lock === false ? undefined : resolve(folder, options.lock ?? LOCK_NAME);
    return new Store(await Lock.open(path, options.frozen), folder, options);
  }

  get api(): string {
    return this.#http.api;
  }

  get token(): string | undefined {
    return this.#http.token;
  }

  /** Takes the key out of an address on the API, to be sent as any other key is. */
  adoptToken(url: URL): void {
    if (url.href.startsWith(this.api)) this.#http.token ??= url.searchParams.get("api_key") ?? undefined;
  }

  /** Always with a leading dot, which tells it from an id or a package. */
  pathInLock(path: string): string {
    const dotted = (way: string): string => posix(way).replace(/^(?!\.\.(?:\/|$))/, "./");
    const spelled = dotted(relative(this.folder, path));
    if (isInside(this.folder, path) || KINDS.some((kind) => this.lock.entries[kind].has(spelled)))
      return spelled;
    return dotted(wayByLinks(this.folder, path) ?? spelled);
  }
}

/** The way from a folder to a path that is in it, though only one of the two is spelled with a symbolic link. */
function wayByLinks(folder: string, path: string): string | undefined {
  if (!existsSync(folder)) return undefined;
  const home = realpathSync(folder);
  for (let above = path, way: string | undefined; ; above = dirname(above)) {
    const real = existsSync(above) && realpathSync(above);
    if (real && isInside(home, real)) way = join(relative(home, real), relative(above, path));
    if (above === dirname(above)) return way;
  }
}
