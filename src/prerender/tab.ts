// One page, and the two things that pass between it and Node: files, and calls. Both go over the browser's own connection.

import { lookup } from "mrmime";
import type { CDPSession, Page, Protocol } from "puppeteer-core";
import type { Content } from "../store/write.js";
import { Crash, ObservablePrerenderError } from "./error.js";

/** Nothing listens here: every request is answered before it reaches the network. A page on localhost is a secure context. */
export const ORIGIN = "http://localhost:47613";

export const DEFAULT_TIMEOUT = 60;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Gives the file at a path, which has no leading slash. */
export type Read = (path: string) => Promise<Content | undefined> | Content | undefined;

export class Tab {
  readonly page: Page;
  readonly cdp: CDPSession;

  readonly #waiting = new Set<(error: Error) => void>();
  #end: Error | undefined;

  private constructor(page: Page, cdp: CDPSession) {
    this.page = page;
    this.cdp = cdp;
  }

  static async open(page: Page, read: Read, origins = [ORIGIN]): Promise<Tab> {
    const tab = new Tab(page, await page.createCDPSession());
    const { cdp } = tab;
    const gone = (how: string) => (): void => tab.#fail(new Crash(`The page ${how}.`));
    const closed = gone("was closed");
    page.once("error", gone("crashed. It may have run out of memory"));
    page.browser().once("disconnected", closed);
    page.once("close", () => (closed(), page.browser().off("disconnected", closed)));
    cdp.on("Fetch.requestPaused", (event) => void tab.#answer(event, read));
    await Promise.all([
      cdp.send("Fetch.enable", { patterns: origins.map((origin) => ({ urlPattern: `${origin}/*` })) }),
      cdp.send("Emulation.setFocusEmulationEnabled", { enabled: true }),
    ]);
    return tab;
  }

  /** The JSON value of an expression, or of what that promises. */
  async evaluate<T>(expression: string): Promise<T> {
    const { result, exceptionDetails } = await this.cdp.send("Runtime.evaluate", {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails)
      throw new ObservablePrerenderError(
        (exceptionDetails.exception?.description ?? exceptionDetails.text).replace(/\.?(?:\n[^]*)?$/, "."),
      );
    return result.value as T;
  }

  /** Fails the work if the page goes, or after `seconds`. `stuck` is an expression for the names of the cells that are holding it up. */
  guard<T>(work: () => Promise<T>, seconds: number, stuck: string): Promise<T> {
    if (this.#end) return Promise.reject(this.#end);
    return new Promise<T>((resolve, reject) => {
      let isLate = false;
      const expire = (): void => {
        isLate = true;
        this.#diagnose(seconds, stuck).then(reject, reject);
      };
      const timer = seconds > 0 ? setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER)) : undefined;
      const fail = (error: Error): void => {
        const isGone = /Target closed|Session closed|Connection closed/i.test(error.message);
        if (!isLate || this.#end) reject(this.#end ?? (isGone ? new Crash("The page was closed.") : error));
        done();
      };
      const done = (): void => (clearTimeout(timer), void this.#waiting.delete(fail));
      this.#waiting.add(fail);
      work().then((value) => (done(), isLate || resolve(value)), fail);
    });
  }

  async #diagnose(seconds: number, stuck: string): Promise<Error> {
    const ask = (): Promise<string[] | undefined> =>
      Promise.race([
        this.evaluate<string[]>(stuck).catch(() => []),
        new Promise<undefined>((resolve) => setTimeout(() => resolve(undefined), 1000).unref()),
      ]);
    let names = await ask();
    const isSpinning = !names;
    // A page that does not answer is in a loop, and more may be queued behind it.
    for (let tries = 0; !names && tries < 5; tries++) {
      this.cdp.send("Runtime.terminateExecution").catch(() => {});
      names = await ask();
    }
    const subject = names?.length ? names.map((name) => `"${name}"`).join(", ") : "the notebook";
    const cause = isSpinning
      ? "which was running without a pause. Look for a loop that never ends"
      : "which has no value yet. Look for a promise that never settles";
    const message = `Gave up after ${seconds} s on ${subject}, ${cause}, or allow more time with --timeout.`;
    return new ObservablePrerenderError(message, { cell: names?.[0] }, "timeout");
  }

  #fail(error: Error): void {
    this.#end ??= error;
    for (const fail of [...this.#waiting]) fail(error);
  }

  async #answer({ requestId, request }: Protocol.Fetch.RequestPausedEvent, read: Read): Promise<void> {
    const { pathname } = new URL(request.url);
    const content = await Promise.resolve()
      .then(() => read(decodeURIComponent(pathname.slice(1))))
      .catch(() => {});
    const type = lookup(pathname) ?? "application/octet-stream";
    const headers = {
      "content-type": /^text\/(?:html|javascript|css)/.test(type) ? `${type}; charset=utf-8` : type,
      "access-control-allow-origin": ORIGIN,
    };
    const responseHeaders = Object.entries(headers).map(([name, value]) => ({ name, value }));
    const body = Buffer.from(content ?? "").toString("base64");
    // The page may have gone meanwhile.
    await this.cdp
      .send("Fetch.fulfillRequest", {
        requestId,
        responseCode: content === undefined ? 404 : 200,
        responseHeaders,
        body,
      })
      .catch(() => {});
  }
}
