import type { Library } from "../library.js";
import { locate, locateOnCdn } from "./locate.js";
import type { Pin } from "./pin.js";

/** A script names what it needs only once it has arrived. Knowing that already saves a round trip. */
export async function withDependency<T>(
  { require, options }: Library,
  main: Pin,
  dependency: Pin,
  load = require,
): Promise<T> {
  const [{ url }, usual] = await Promise.all([
    locate(options, main.resolve()),
    locateOnCdn(options, main.resolve()),
  ]);
  // A replacement may need something else. A failure here is met again, and reported, by `load`.
  if (url === usual.url) require(dependency.resolve()).catch(() => {});
  return load(main.resolve());
}
