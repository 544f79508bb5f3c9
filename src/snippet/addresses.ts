// Addresses on the user's site. Its origin and the page's path are not known, so what is relative stays so.

import { posix } from "node:path";
import { isHosted, moduleUrl } from "../formats/address.js";

/** What `new URL(address, base)` would lead to. */
export function joined(address: string, base: string): string {
  if (URL.canParse(address, URL.canParse(base) ? base : undefined))
    return new URL(address, URL.canParse(base) ? base : undefined).href;
  if (address.startsWith("//")) return address;
  const [, host = "", folder = ""] = /^(\/\/[^/?#]+)?([^?#]*\/)?/.exec(base)!;
  if (address.startsWith("/")) return host + address;
  const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(address)!;
  const whole = posix.normalize((folder || (host ? "/" : "./")) + path);
  return host + whole.replace(/^(?!\.{0,2}\/)/, "./") + rest;
}

/** The file that a page loads for any spelling of a notebook. */
export function notebookAddress(src: string, api: string, base?: string): string {
  if (isHosted(src)) return moduleUrl(src, api);
  return (base === undefined ? src : joined(src, base)).replace(/^([^?#]*\/)(?=[?#]|$)/, "$1index.js");
}
