// What the test server offers besides the repository's files: npm packages, and files that tests put there.

import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";

const nodeModules = new URL("../../node_modules/", import.meta.url);

/** Stands in for jsDelivr at /npm/, with whatever version of each package is installed. */
export async function npmCdn(context, next) {
  const [, name, path] = /^\/npm\/((?:@[^/]+\/)?[^/@]+)(?:@[^/]+)?\/(.+)$/.exec(context.path) ?? [];
  if (!name) return next();
  try {
    context.body = await readFile(new URL(`${name}/${path}`, nodeModules));
    context.type = extname(path);
  } catch {
    context.status = 404;
  }
}

const files = new Map();
const requests = new Map();

/** Under /site/, PUT stores a file, GET serves it, and GET with `?requests` says how often that happened. */
export async function site(context, next) {
  const { path, query, method } = context;
  if (!path.startsWith("/site/")) return next();
  context.set("cache-control", "no-store");
  if (method === "PUT") {
    files.set(path, { ...query, body: await buffer(context.req) });
    context.status = 204;
  } else if ("requests" in query) {
    context.body = requests.get(path) ?? [];
  } else {
    requests.set(path, [...(requests.get(path) ?? []), context.querystring]);
    const {
      status = 200,
      type = extname(path),
      csp,
      body,
    } = files.get(path) ?? { status: 404, body: "Not found" };
    if (csp) context.set("content-security-policy", csp);
    context.body = body;
    context.type = type || "application/octet-stream";
    context.status = Number(status);
  }
}
