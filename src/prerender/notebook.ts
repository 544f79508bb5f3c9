import { extname } from "node:path";
import type { Browser, ElementHandle, PDFOptions, Page, ScreenshotOptions } from "puppeteer-core";
import type { CellRef } from "../core/index.js";
import type { Chrome } from "./browser.js";
import { imageOf, pdfOf, takeShot } from "./capture.js";
import { asPrerenderError } from "./error.js";
import type { Awaitable } from "./page/driver.js";
import type { ImageOptions } from "./page/raster.js";
import { type Session, serializeAll } from "./session.js";
import { readNamed, writeOut } from "./streams.js";

/** With `benchmark`, one for each change of a cell's status. An anonymous cell goes by its index. */
export interface BenchmarkEvent {
  type: "benchmark";
  data: { name: CellRef; status: Awaitable; time: number };
}

export type ImageSettings = Omit<ScreenshotOptions, "path"> & { scale?: number; extension?: string };

/** A notebook in a browser's page. Calls take effect in the order that they were made, awaited or not. A path of `-` is standard output. */
export class PrerenderedNotebook {
  readonly browser: Browser;
  readonly page: Page;
  readonly events: BenchmarkEvent[];

  readonly #chrome: Chrome;
  readonly #session: Session;
  #last: Promise<unknown> = Promise.resolve();
  /** The names that the page has taken an override for. */
  readonly #accepted = new Set<string>();
  /** The failure of a call whose answer was not awaited. */
  #unreported: Error | undefined;

  /** @internal */
  constructor(chrome: Chrome, session: Session, events: BenchmarkEvent[]) {
    this.browser = chrome.browser;
    this.page = session.tab.page;
    this.events = events;
    this.#chrome = chrome;
    this.#session = session;
  }

  /** The cell's value, with its types. Rejects for one that cannot be serialized, such as a function or an element. */
  value<T = unknown>(cell: CellRef): Promise<T> {
    return this.#inTurn(() => this.#session.value(cell) as Promise<T>);
  }

  /** Overrides one cell, or several. The values are taken as they are now. */
  redefine(cell: string, value: unknown): Promise<void>;
  redefine(values: Record<string, unknown>): Promise<void>;
  redefine(cell: string | Record<string, unknown>, value?: unknown): Promise<void> {
    const serialized = new Promise<Record<string, string>>((resolve) =>
      resolve(serializeAll(typeof cell === "string" ? { [cell]: value } : cell)),
    );
    serialized.catch(() => {});
    return this.#inTurn(async () => {
      const values = await serialized;
      const names = Object.keys(values);
      const answer = this.#session.call("give", { values });
      // These names are right and the page takes calls in order, so the next need not wait for the answer.
      if (names.every((name) => this.#accepted.has(name)))
        return void answer.catch((error: Error) => (this.#unreported ??= error));
      await answer;
      for (const name of names) this.#accepted.add(name);
    });
  }

  /** Replaces attachments, by name, with the files at these paths. */
  fileAttachments(files: Record<string, string> = {}): Promise<void> {
    const paths = Object.entries(files);
    return this.#inTurn(async () => {
      const attachments = Object.fromEntries(
        await Promise.all(paths.map(async ([name, path]) => [name, await readNamed(path)] as const)),
      );
      await this.#session.call("give", this.#session.toPage({ attachments }));
    });
  }

  /** An image of the cell, once it has stopped changing. The type is the path's. Other options are Puppeteer's. */
  screenshot(
    cell: CellRef,
    path: string | null | undefined,
    options: ImageSettings & { encoding: "base64" },
  ): Promise<string>;
  screenshot(cell: CellRef, path?: string | null, options?: ImageSettings): Promise<Buffer>;
  screenshot(cell: CellRef, path?: string | null, options: ImageSettings = {}): Promise<Buffer | string> {
    const {
      path: own,
      encoding,
      extension,
      scale,
      quality: given,
      type: named,
      ...rest
    } = options as ImageSettings & { path?: string };
    const target = path ?? own;
    const kind = (named ?? (extname(target ?? "").slice(1) || extension) ?? "")
      .toLowerCase()
      .replace("jpg", "jpeg");
    const type: ImageOptions["type"] = kind === "jpeg" || kind === "webp" ? kind : "png";
    // A canvas's is a fraction, and Puppeteer's a percentage.
    const quality =
      given === undefined || type === "png" ? undefined : Math.round(given <= 1 ? given * 100 : given);
    return this.#inTurn(async () => {
      const bytes =
        Object.keys(rest).length > 0
          ? await this.#byPuppeteer(cell, { ...rest, type, quality }, scale)
          : await imageOf(this.#session, cell, { type, quality, scale });
      if (target) await writeOut(target, bytes);
      return encoding === "base64" ? bytes.toString("base64") : bytes;
    });
  }

  /** What the cell shows, as an SVG that stands alone. */
  svg(cell: CellRef, path?: string | null): Promise<string> {
    return this.#saved(path, () => this.#session.call("svg", cell));
  }

  /** The markup of what the cell shows. */
  html(cell: CellRef, path?: string | null): Promise<string> {
    return this.#saved(path, () => this.#session.call("html", cell));
  }

  /** The whole page, once every cell has settled. No figure is split between pages. */
  pdf(path?: string | null, options: PDFOptions = {}): Promise<Buffer> {
    return this.#saved(path ?? options.path, () => pdfOf(this.#session, undefined, options));
  }

  /** Resolves when the cell has this status or, without a cell, when all have a value. Later calls do not wait for it. */
  async waitFor(cell?: CellRef, status: Awaitable = "fulfilled"): Promise<void> {
    const [waiting] = await this.#inTurn(async () => [this.#session.call("waitFor", cell, status)]);
    await waiting.catch((error: unknown) => Promise.reject(asPrerenderError(error)));
  }

  /** The element that holds what the cell shows. */
  $(cell: CellRef): Promise<ElementHandle> {
    return this.#inTurn(async () => (await this.page.$(await this.#session.call("selector", cell)))!);
  }

  /** Closes the browser if `load` launched it, and otherwise the page. */
  close(): Promise<void> {
    return this.#inTurn(() => this.#chrome.close().then(() => (this.#unreported = undefined)));
  }

  async #byPuppeteer(cell: CellRef, options: ScreenshotOptions, scale = 1): Promise<Buffer> {
    const shot = await this.#session.call("screenshot", cell);
    const { x, y, width, height } = shot.box;
    // As for an element's handle, a clip is within the cell.
    const inner = options.clip ?? { x: 0, y: 0, width, height };
    const clip = options.fullPage ? undefined : { scale, ...inner, x: x + inner.x, y: y + inner.y };
    return Buffer.from(await takeShot(this.#session, shot, () => this.page.screenshot({ ...options, clip })));
  }

  #saved<T extends string | Buffer>(path: string | null | undefined, make: () => Promise<T>): Promise<T> {
    return this.#inTurn(async () => {
      const content = await make();
      if (path) await writeOut(path, content);
      return content;
    });
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work).finally(() => {
      const error = this.#unreported;
      this.#unreported = undefined;
      if (error) throw error;
    });
    this.#last = result.catch(() => {});
    return result.catch((error: unknown) => Promise.reject(asPrerenderError(error)));
  }
}
