// The server and the browser that the parts share.

import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { chromium } from "../../scripts/browsers.js";
import { serveStatic } from "../support/static-server.js";
import { folder, scratch } from "./builds.js";
import { pages, watchForChart } from "./pages.js";

export const NETWORK = { latency: 100, download: 10e6 / 8, upload: 10e6 / 8 };

export const server = await serveStatic({
  ...pages,
  "/npm/": folder("node_modules"),
  "/dist/": folder("dist"),
  "/built/": scratch,
  "/bars/": folder("test/fixtures/bars"),
});
export const browser = await puppeteer.launch(await chromium());

/** Runs `measure` on a fresh page with a cold cache. `address` is a URL, or a path on the server. */
export async function visit(address, measure, network, rest = 1000) {
  const context = await browser.createBrowserContext();
  try {
    const page = await context.newPage();
    // A new context keeps the browser busy for a while, which is no part of either side's cost.
    await setTimeout(rest);
    if (network) await page.emulateNetworkConditions(network);
    await page.evaluateOnNewDocument(watchForChart);
    server.log.length = 0;
    await page.goto(new URL(address, server.origin).href);
    return await measure(page);
  } finally {
    await context.close();
  }
}
