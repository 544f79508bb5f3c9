// A cell runs only once its inputs have arrived. What it is sure to fetch then can be on its way already.

import { AbstractFile, UrlFile } from "../library/attachments/file.js";
import { download } from "../library/download.js";
import type { Library } from "../library/library.js";
import { preloadLibrary } from "../library/npm/require.js";
import { absolute } from "../shared/url.js";
import { type Variable, definitionOf, inputsOf, nameOf, promiseOf } from "./runtime/internals.js";
import { upstreamOf } from "./runtime/walk.js";

const PARAMETERS = /^[^{=]*(?:=>\s*)?\{?/;

/** What follows one of these may never run, or may be no code. */
const DOUBT =
  /[?`]|[^:]\/[/*]|&&|\|\||=>|\)\s*\{|\b(?:if|for|while|catch|class|yield|await(?! (?:FileAttachment|require|Promise\.all)\b))\b/;

const CALL =
  /[^\w.](FileAttachment|require)\(((?:\s*"[^"\\]*",?|\s*'[^'\\]*',?)+)\s*\)(\s*\.(?:[ct]sv|json|text|arrayBuffer|zip|xlsx)\()?/g;

/** A cell with one of these may wait for a person, or refuse to go on. */
const GATE = /Generators|visibility|new Promise|yield|throw/;

/** Call when a variable has started: only what is chosen does, and only with the overrides in place. */
export function startEarly(variable: Variable, library: Library): void {
  const inputFor = (name: string): Variable | undefined =>
    inputsOf(variable).find((input) => nameOf(input) === name);
  if (!inputFor("FileAttachment") && !inputFor("require")) return;
  const [, ...upstream] = upstreamOf(variable);
  if (upstream.some((each) => GATE.test(nameOf(each) + String(definitionOf(each))))) return;
  const [certain] = String(definitionOf(variable)).replace(PARAMETERS, " ").split(DOUBT, 1);
  // A task later, since a cell need not wait for what it reads.
  const done = Promise.allSettled([promiseOf(variable)]).then(() => new Promise((end) => setTimeout(end)));

  async function start(callee: unknown, name: string, isRead: unknown): Promise<void> {
    // A notebook or its host may have a function of its own by either name.
    if (callee === library.require) return preloadLibrary(library.options, name);
    const isOurs = (callee as typeof UrlFile).prototype === AbstractFile.prototype;
    const file = isRead && isOurs && (callee as (name: string) => unknown)(name);
    if (file instanceof UrlFile) await download(absolute(await file.url()), library.signal, done);
  }

  for (const [, callee, names, reader] of certain!.matchAll(CALL)) {
    const input = inputFor(callee!);
    for (const [, , name] of input ? names!.matchAll(/(["'])(.*?)\1/g) : [])
      promiseOf(input!)
        .then((value) => start(value, name!, reader))
        // The cell meets the same failure, and reports it.
        .catch(() => {});
  }
}
