// Which file of a package a specifier means.

import { fetchOk, libraryError } from "../download.js";
import { once } from "../../shared/once.js";
import type { Specifier } from "./specifier.js";

export type Manifest = Record<"name" | "version", string> &
  Partial<Record<"unpkg" | "jsdelivr" | "browser" | "main", unknown>> &
  Partial<Record<"dependencies" | "peerDependencies", Record<string, string>>>;

const manifests = new Map<string, Promise<Manifest>>();

export function fileOf({ path }: Specifier, manifest?: Manifest): string {
  const main = [manifest?.unpkg, manifest?.jsdelivr, manifest?.browser, manifest?.main];
  return withExtension(
    path || (main.find((file) => typeof file === "string") ?? "index").replace(/^\.\//, ""),
  );
}

export function withExtension(path: string): string {
  return /(?:\.[^/]*|\/|\+esm)$/.test(path) ? path : `${path}.js`;
}

export function manifestOf(folder: string, name: string): Promise<Manifest> {
  const url = `${folder}package.json`;
  return once(manifests, url, async () => {
    try {
      return (await (await fetchOk(url)).json()) as Manifest;
    } catch (error) {
      throw libraryError(name, url, error);
    }
  });
}
