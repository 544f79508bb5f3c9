// Compares what a page preloads with what it fetches.

import assert from "node:assert/strict";
import { afterAll, visit } from "./project.js";
import { serveStatic } from "./static-server.js";

const PRELOAD = /<link rel="(?:module)?preload"[^>]*>/g;

/**
 * Serves a page at /app/page.html beside `routes`, with its preloads and without. Fails unless they are all that it
 * fetches after its script, less the paths in `beyond`, and each is fetched once. Resolves with the cells' texts.
 */
export async function checkPreloads(html, routes, beyond = []) {
  const pages = { "/app/page.html": { text: html }, "/app/bare.html": { text: html.replace(PRELOAD, "") } };
  const server = await serveStatic({ ...pages, ...routes });
  afterAll(server.close);
  const open = async (path) => {
    const page = await visit(server.origin + path);
    const texts = await page.texts();
    await page.waitForFunction(() => [...document.images].every((image) => image.complete));
    const pathsOf = (selector) =>
      page.$$eval(selector, (all) => all.map((each) => new URL(each.href ?? each.src).pathname));
    const fetched = server.log.splice(0).map((request) => request.path);
    const own = [path, ...(await pathsOf("script[src]"))];
    assert.deepEqual(page.problems, []);
    return { page, texts, fetched: fetched.filter((each) => !own.includes(each)).sort() };
  };
  const [bare, full] = [await open("/app/bare.html"), await open("/app/page.html")];
  const preloaded = await full.page.evaluate(
    (links) =>
      Array.from(
        new DOMParser().parseFromString(links, "text/html").querySelectorAll("link"),
        (link) => new URL(link.getAttribute("href"), location.href).pathname,
      ),
    html.match(PRELOAD)?.join("") ?? "",
  );
  assert.deepEqual([...preloaded, ...beyond].sort(), bare.fetched);
  assert.deepEqual(full.fetched, bare.fetched);
  assert.deepEqual(full.texts, bare.texts);
  return full.texts;
}

export const PIXEL = '<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>';
