// What to do about a cell's failed request or import. Loaded only after one.

import { stale } from "../../formats/compiled/import.js";
import type { Definition } from "../../formats/definition.js";
import type { Engine } from "../runtime/engine.js";
import { isLoader } from "../runtime/imports.js";
import { type Variable, definitionOf } from "../runtime/internals.js";
import { failedUrl } from "./failed-request.js";

/** The run of each notebook in which an import first failed. */
const firstRuns = new WeakMap<object, WeakRef<Engine>>();

/** The sentences that follow the browser's own message. `variable` failed at the time `at`. */
export function adviceFor(
  { define, url }: Definition,
  engine: Engine,
  variable: Variable,
  at: number,
): string {
  if (!isLoader(variable)) {
    const address = failedUrl(engine, variable, at);
    const request = address ? `The request for ${address}` : "A request";
    const which = address ? "" : " The browser's console has its address.";
    return ` ${request} failed. CORS may be the cause: its server has to allow this page's origin. Or it cannot be reached.${which}`;
  }
  // Safari's error does not say which.
  const [, path] = /[iI]mport\(["']([^"'?]+)/.exec(String(definitionOf(variable))) ?? [];
  const advice = ` Put all of the notebook's files beside it${path ? ` (${path} and all that it imports)` : ""}`;
  if (!path) return `${advice}.`;
  stale.add(define);
  if (!firstRuns.has(define)) firstRuns.set(define, new WeakRef(engine));
  // It has run before, so no fresh copy of it could be made.
  const isStuck = !url || firstRuns.get(define)!.deref() !== engine;
  return `${advice}, and ${isStuck ? "reload the page, since the browser remembers a failed import" : "call reload()"}.`;
}
