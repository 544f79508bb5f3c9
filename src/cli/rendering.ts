// The browser of a rendering command.

import { importPeer } from "../bundle/peers.js";
import { Chrome, requireBrowser } from "../prerender/browser.js";
import { Session } from "../prerender/session.js";
import type { Prepared, prepare as build } from "./prepare.js";
import { type BrowserFlags, type RenderFlags, browserOf } from "./render-flags.js";

/** Builds the notebook. The browser is slowest to start, so its code loads before the bundler's. */
export const prepare: typeof build = async (notebook, cells, flags, extras) => {
  requireBrowser(browserOf(flags));
  await importPeer("puppeteer-core");
  return (await import("./prepare.js")).prepare(notebook, cells, flags, extras);
};

/** Starts the browser beside the work, which begins with a build, and closes it whatever happens. */
export async function withChrome<T>(
  flags: BrowserFlags,
  isOwn: boolean,
  work: (chrome: Promise<Chrome>) => Promise<T>,
): Promise<T> {
  const opening = Chrome.open(browserOf(flags), isOwn);
  opening.catch(() => {});
  try {
    return await work(opening);
  } finally {
    await opening.then((chrome) => chrome.close()).catch(() => {});
  }
}

export function inBrowser<T>(
  flags: RenderFlags,
  prepared: Promise<Prepared>,
  work: (session: Session, prepared: Prepared) => Promise<T>,
  isOwn = true,
): Promise<T> {
  return withChrome(flags, isOwn, async (opening) => {
    const page = opening.then((chrome) => chrome.newPage());
    // A fault in the notebook is told first.
    page.catch(() => {});
    const ready = await prepared;
    return work(await Session.open(await page, ready.served, ready.options), ready);
  });
}
