// The browser that pages are opened in: the caller's, a remote one, or one that we launch.

import type { Browser, Page, PuppeteerNode } from "puppeteer-core";
import { type Peer, importPeer, requirePeers } from "../bundle/peers.js";
import { NotebookError, messageOf } from "../shared/error.js";
import { findBrowser } from "./find-browser.js";
import { chromiumFlags } from "./flags.js";

export const DEFAULT_WIDTH = 1200;
export const DEFAULT_HEIGHT = 675;

export interface BrowserOptions {
  /** A browser to open the page in. It keeps its own size of page, unless `scale` is given. */
  browser?: Browser | undefined;
  /** A page to load the notebook into. Likewise. */
  page?: Page | undefined;
  /** The address of a running browser. It needs no access to this machine's disk or ports. */
  browserWSEndpoint?: string | undefined;
  /** Of the page, in CSS pixels. By default 1200. */
  width?: number | undefined;
  /** By default 675. */
  height?: number | undefined;
  /** Device pixels for each CSS pixel. By default 1. */
  scale?: number | undefined;
  /** By default true. */
  headless?: boolean | undefined;
}

const NO_BROWSER =
  "No browser was found. Install Chrome or Chromium, or set CHROME_PATH to one, or connect to one with --browser-wsendpoint.";

/** Throws one error for all that rendering lacks, `peers` included. Call it before any download, which is a long wait for an error. */
export function requireBrowser(options: BrowserOptions, peers: Peer[] = ["rolldown"]): void {
  const { page, browser, browserWSEndpoint } = options;
  if (page || browser) return requirePeers(peers);
  requirePeers([...peers, "puppeteer-core"], browserWSEndpoint || findBrowser() ? [] : [NO_BROWSER]);
}

const open = new Set<Chrome>();
let isEnding = false;

/** For a program that is about to exit. */
export function closeAllBrowsers(): Promise<unknown> {
  isEnding = true;
  return Promise.allSettled(Array.from(open, (chrome) => chrome.close()));
}

export class Chrome {
  readonly browser: Browser;

  readonly #options: BrowserOptions;
  readonly #pages = new Map<Page, () => Promise<void>>();

  private constructor(browser: Browser, options: BrowserOptions) {
    this.browser = browser;
    this.#options = options;
    open.add(this);
  }

  /** With `isOwn`, no other program is to reach it. It then has no port, and ends with this process however that ends. */
  static async open(options: BrowserOptions, isOwn = false): Promise<Chrome> {
    // A batch would take the closing for a crash, and open another.
    if (isEnding) await new Promise(() => {});
    const { page, browser = page?.browser(), browserWSEndpoint } = options;
    if (browser) return new Chrome(browser, options);
    requireBrowser(options, []);
    const { default: puppeteer } = await importPeer<{ default: PuppeteerNode }>("puppeteer-core");
    return new Chrome(
      await (browserWSEndpoint ? connect(puppeteer, browserWSEndpoint) : launch(puppeteer, options, isOwn)),
      options,
    );
  }

  /** `isApart` gives it a window of its own. A tab behind another draws no frames. */
  async newPage(isApart = false): Promise<Page> {
    const { page: given, browser, width = DEFAULT_WIDTH, height = DEFAULT_HEIGHT, scale } = this.#options;
    const context = isApart && !given ? await this.browser.createBrowserContext() : undefined;
    const page = given ?? (await (context ?? this.browser).newPage());
    this.#pages.set(page, () => (context ?? page).close());
    const own = given || browser ? page.viewport() : undefined;
    if (own === undefined || scale)
      await page.setViewport({ width, height, ...own, deviceScaleFactor: scale ?? 1 });
    return page;
  }

  async closePage(page: Page): Promise<void> {
    const close = this.#pages.get(page);
    this.#pages.delete(page);
    await close?.().catch(() => {});
  }

  /** Closes a browser that we launched. Of any other, only our pages. */
  async close(): Promise<void> {
    if (!open.delete(this)) return;
    const { page, browser, browserWSEndpoint } = this.#options;
    if (!page && !browser && !browserWSEndpoint) return this.browser.close();
    await Promise.all(Array.from(this.#pages.keys(), (each) => this.closePage(each)));
    if (!page && !browser) await this.browser.disconnect();
  }
}

function connect(puppeteer: PuppeteerNode, browserWSEndpoint: string): Promise<Browser> {
  return puppeteer.connect({ browserWSEndpoint, protocolTimeout: 0 }).catch((cause: unknown) => {
    // A hosted browser's address has its key in the query.
    const address = browserWSEndpoint.replace(/\?.*|(?<=\/\/)[^/]*@/g, "");
    throw new NotebookError(
      "load",
      `Could not connect to the browser at ${address} (${messageOf(cause)}). Check that it is running.`,
      { cause },
    );
  });
}

function launch(puppeteer: PuppeteerNode, options: BrowserOptions, isOwn: boolean): Promise<Browser> {
  const { width = DEFAULT_WIDTH, height = DEFAULT_HEIGHT, headless = true } = options;
  const executablePath = findBrowser()!;
  const args = [`--window-size=${width},${height}`, ...chromiumFlags(headless)];
  // Each page is opened when it is wanted, so the first tab would only cost a process.
  const waitForInitialPage = !(isOwn && headless);
  if (!waitForInitialPage) args.push("--no-startup-window");
  const signals = { handleSIGINT: !isOwn, handleSIGTERM: !isOwn, handleSIGHUP: !isOwn };
  const env = { ...process.env, OBSERVABLEHQ_API_KEY: undefined };
  return puppeteer
    .launch({
      executablePath,
      headless,
      args,
      env,
      pipe: isOwn,
      protocolTimeout: 0,
      waitForInitialPage,
      ...signals,
    })
    .catch((cause: unknown) => {
      throw new NotebookError("setup", `The browser ${executablePath} did not start: ${messageOf(cause)}.`, {
        cause,
      });
    });
}
