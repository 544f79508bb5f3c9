// One page, and the two things that pass between it and Node: files, and calls. Both go over the browser's own connection.

import { readFile } from "node:fs/promises";
import type { CDPSession, HTTPRequest, Page } from "puppeteer-core";
import { fileOfModule, ownModule } from "../bundle/own-modules.js";
import { Crash, ObservablePrerenderError } from "./error.js";
import { ORIGIN, type Read, Responses } from "./responses.js";
import type { Warn } from "./warnings.js";

export const DEFAULT_TIMEOUT = 60;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The page follows its other requests itself, or they need not end. */
const UNSEEN_REQUESTS = ["script", "stylesheet", "image", "font"];

let preload: Promise<string> | undefined;

export class Tab {
  readonly page: Page;
  readonly cdp: CDPSession;

  readonly #waiting = new Set<(error: Error) => void>();
  #end: Error | undefined;

  private constructor(page: Page, cdp: CDPSession) {
    this.page = page;
    this.cdp = cdp;
  }

  static async open(page: Page, read: Read, warn: Warn, origins = [ORIGIN]): Promise<Tab> {
    const tab = new Tab(page, await page.createCDPSession());
    const { cdp } = tab;
    const gone = (how: string) => (): void => tab.#fail(new Crash(`The page ${how}.`));
    const closed = gone("was closed");
    page.once("error", gone("crashed. It may have run out of memory"));
    page.browser().once("disconnected", closed);
    page.once("close", () => (closed(), page.browser().off("disconnected", closed)));
    const responses = new Responses(read, warn);
    cdp.on("Fetch.requestPaused", (event) => {
      responses
        .to(event)
        .then((answer) => cdp.send("Fetch.fulfillRequest", { requestId: event.requestId, ...answer }))
        // The page may have gone meanwhile.
        .catch(() => {});
    });
    await Promise.all([
      cdp.send("Fetch.enable", { patterns: origins.map((origin) => ({ urlPattern: `${origin}/*` })) }),
      cdp.send("Emulation.setFocusEmulationEnabled", { enabled: true }),
      tab.#allowLoopback(),
    ]);
    return tab;
  }

  /** Opens a page of ours, with page/preload in it. With a date, the page's clock is held there. */
  async goto(path: string, heldAt?: number): Promise<void> {
    const script = await (preload ??= readFile(fileOfModule(ownModule("prerender/page/preload")), "utf8"));
    const hold = heldAt === undefined ? "" : `nbEmbedPage.clock.hold(${heldAt});`;
    const { identifier } = await this.page.evaluateOnNewDocument(`if (window === top) {${script}\n${hold}}`);
    this.#followRequests();
    await this.page.goto(ORIGIN + path, { timeout: 0 });
    // A page that was given goes back to its owner.
    await this.page.removeScriptToEvaluateOnNewDocument(identifier);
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

  #followRequests(): void {
    const open = new Set<HTTPRequest>();
    const tell = (): void =>
      void this.evaluate(`nbEmbedPage.activity.hasRequests = ${open.size > 0}`).catch(() => {});
    const end = (request: HTTPRequest): unknown => open.delete(request) && open.size === 0 && tell();
    this.page.on("request", (request) => {
      const isUnseen = /^https?:/.test(request.url()) && UNSEEN_REQUESTS.includes(request.resourceType());
      if (isUnseen && request.frame() === this.page.mainFrame() && open.add(request).size === 1) tell();
    });
    // The end of a worker's script is told to the worker alone.
    this.page.on("workercreated", (worker) =>
      [...open].filter((each) => each.url() === worker.url()).forEach(end),
    );
    this.page.on("requestfinished", end).on("requestfailed", end);
  }

  /** Our page came from no address, so Chromium takes it for a public one, which has to ask before it reaches this machine. */
  async #allowLoopback(): Promise<void> {
    const allow = (name: string): Promise<unknown> =>
      this.cdp.send("Browser.setPermission", {
        permission: { name },
        setting: "granted",
        origin: ORIGIN,
        browserContextId: this.page.browserContext().id,
      });
    // Earlier versions have one permission for the whole local network, and the earliest need none.
    await allow("loopback-network")
      .catch(() => allow("local-network-access"))
      .catch(() => {});
  }
}
