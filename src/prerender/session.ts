// A notebook running in a page, and the calls that drive it. The API and the commands are both built on this.

import { posix } from "node:path";
import type { Page } from "puppeteer-core";
import type { CellRef } from "../core/index.js";
import type { NotebookErrorCode } from "../shared/error.js";
import { serialize, deserialize } from "./serialize.js";
import { ObservablePrerenderError } from "./error.js";
import type { Driver, Reply, Setup } from "./page/driver.js";
import type { ServedFiles } from "./served-files.js";
import { DEFAULT_TIMEOUT, Tab } from "./tab.js";
import type { Warn } from "./warnings.js";

type Method = {
  [Key in keyof Driver]: Driver[Key] extends (...args: never[]) => unknown ? Key : never;
}[keyof Driver];

export interface Given {
  /** Values for cells. */
  values?: Record<string, unknown> | undefined;
  /** Text for cells, read as an `input-*` attribute is. */
  texts?: Record<string, string> | undefined;
  /** Files for cells, read as by `<nb-input src>`. */
  inputFiles?: Record<string, NamedFile> | undefined;
  readings?: Setup["readings"];
  /** Replacements for attachments. */
  attachments?: Record<string, NamedFile> | undefined;
}

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface SessionOptions
  extends Given, Pick<Setup, "effects" | "trace" | "at" | "isDeferred" | "isUnseen"> {
  /** The cells to show from the start. */
  cells: CellRef[];
  /** In seconds, for each call. 0 is for ever. */
  timeout?: number | undefined;
  /** Holds the clock, for `advance` to move. `at` holds it too. */
  clock?: { now: number; seed: number } | undefined;
  onWarning: Warn;
  /** Hears what the page's tracing says. */
  onEvent?: ((event: string) => void) | undefined;
}

export class Session {
  readonly tab: Tab;
  readonly warn: Warn;

  readonly #timeout: number;
  /** The files that the user named, by the path that the page has for each. */
  readonly #named: Map<string, Uint8Array>;
  #count = 0;
  #preface: string | undefined;

  private constructor(tab: Tab, named: Map<string, Uint8Array>, timeout: number, warn: Warn) {
    this.warn = warn;
    this.tab = tab;
    this.#named = named;
    this.#timeout = timeout;
  }

  static async open(
    page: Page,
    { read, home, plan }: ServedFiles,
    options: SessionOptions,
  ): Promise<Session> {
    const { cells, effects, trace, at, onEvent, onWarning, timeout = DEFAULT_TIMEOUT } = options;
    const { clock = at === undefined ? undefined : { now: Date.now(), seed: 1 } } = options;
    const named = new Map<string, Uint8Array>();
    const session = new Session(
      await Tab.open(
        page,
        (path) =>
          named.get(path) ??
          named.get(posix.relative(posix.dirname(home), `/${path}`)) ??
          read(path, onWarning),
        onWarning,
      ),
      named,
      timeout,
      onWarning,
    );
    const cdp = session.tab.cdp;
    await session.guard(async () => {
      if (onEvent) {
        cdp.on("Runtime.bindingCalled", ({ name, payload }) => name === "nbEmbedEvent" && onEvent(payload));
        await Promise.all([
          cdp.send("Runtime.enable"),
          cdp.send("Runtime.addBinding", { name: "nbEmbedEvent" }),
        ]);
      }
      const problems: string[] = [];
      const note = (error: unknown): unknown => problems.push((error as Error).message);
      page.on("pageerror", note);
      await session.tab.goto(home.split("/").map(encodeURIComponent).join("/"), clock?.now);
      page.off("pageerror", note);
      if (!(await session.tab.evaluate("Boolean(globalThis.nbEmbed)")))
        throw new ObservablePrerenderError(
          `The notebook's module failed to run: ${problems[0] ?? "its script did not load"}.`,
          {},
          "format",
        );
    });
    await session.call("start", {
      cells: plan.hasUnknownCells ? undefined : cells,
      effects,
      trace,
      at,
      timeout,
      seed: clock?.seed,
      isDeferred: options.isDeferred,
      isUnseen: options.isUnseen,
      ...session.toPage(options),
    });
    return session;
  }

  /** Saves a round trip. If this fails, the next call fails in its place and is not made. */
  withNextCall<Name extends Method>(method: Name, ...args: Parameters<Driver[Name]>): void {
    this.#preface = expressionOf(method, args);
  }

  /** One round trip. */
  call<Name extends Method>(
    method: Name,
    ...args: Parameters<Driver[Name]>
  ): Promise<Awaited<ReturnType<Driver[Name]>>> {
    const [first, own] = [this.#preface, expressionOf(method, args)];
    this.#preface = undefined;
    return this.guard(async (): Promise<Awaited<ReturnType<Driver[Name]>>> => {
      const {
        value,
        error,
        warnings = [],
      } = await this.tab.evaluate<Reply>(
        first ? `${first}.then((reply) => (reply.error ? reply : ${own}))` : own,
      );
      for (const text of warnings) this.warn(text);
      if (!error) return value as Awaited<ReturnType<Driver[Name]>>;
      const cause = Object.assign(new Error(error.cause?.message ?? error.message), error.cause);
      throw new ObservablePrerenderError(
        error.message,
        { cell: error.cell, error: cause },
        error.code as NotebookErrorCode,
      );
    });
  }

  guard<T>(work: () => Promise<T>): Promise<T> {
    return this.tab.guard(work, this.#timeout, "globalThis.nbEmbed?.stuck() ?? []");
  }

  /** With `isFinal`, once the cell has stopped changing. */
  async value(cell: CellRef, isFinal = false): Promise<unknown> {
    return deserialize(await this.call("value", cell, isFinal));
  }

  /** Values are serialized, and files get an address that the page can read. */
  toPage({
    values = {},
    texts,
    inputFiles = {},
    readings,
    attachments = {},
  }: Given): Pick<Setup, "values" | "texts" | "inputFiles" | "readings" | "attachments"> {
    const served = (files: Record<string, NamedFile>): Record<string, string> =>
      mapValues(files, ({ name, bytes }) => {
        const folder = `nb-embed-named/${++this.#count}/`;
        this.#named.set(folder + name, bytes);
        return `/${folder}${encodeURIComponent(name)}`;
      });
    // For a cell that asks for one by its address, and not as an attachment.
    for (const [name, { bytes }] of Object.entries(attachments))
      this.#named.set(posix.normalize(name), bytes);
    return {
      values: serializeAll(values),
      texts,
      inputFiles: served(inputFiles),
      readings,
      attachments: served(attachments),
    };
  }
}

const expressionOf = (method: Method, args: unknown[]): string =>
  `nbEmbed.reply(${JSON.stringify(method)}, ${JSON.stringify(args)})`;

export const serializeAll = (values: Record<string, unknown>): Record<string, string> =>
  mapValues(values, serialize);

function mapValues<T, U>(record: Record<string, T>, change: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}
