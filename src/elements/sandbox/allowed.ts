// Which addresses the page will fetch for a frame.

import { decoded } from "../../shared/url.js";

/** `allowed` has files, and folders that end in `/`. A query does not count, unless the file is listed with one. */
export function isAllowed(address: string, allowed: readonly string[]): boolean {
  const { protocol, username, password, origin, pathname, search } = new URL(address);
  if (!/^https?:$/.test(protocol) || username || password) return false;
  const path = origin + pathname;
  return allowed.some((each) =>
    each.endsWith("/") && !each.includes("?")
      ? path.startsWith(each) && staysInside(path.slice(each.length))
      : each === path + search,
  );
}

/** The browser has resolved every `..` that it knows for one. Some servers decode more, and more often. */
function staysInside(path: string): boolean {
  if (/%(?:2f|5c|00|c[01]|u)|\\/i.test(path) || /(?:^|\/)\.\.(?:[/;\s]|$)/.test(path)) return false;
  // One escape at a time, since a malformed one would otherwise hide the rest.
  const plain = path.replace(/%[0-7][\da-f]/gi, decoded);
  return plain === path || staysInside(plain);
}
