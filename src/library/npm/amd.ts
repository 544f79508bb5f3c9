// Runs libraries that are classic scripts. Loaded on first use, beside the first of them.

import { added, fetchOk } from "../download.js";
import { isJsdom } from "../../shared/jsdom.js";
import { lendGlobalsTo, restore, snapshot, withGlobalsLent } from "./page-globals.js";

/** The first snapshot is slow, so it is best taken while a script is still on its way. */
export { snapshot as warmUp };

/** What a script passed to `define`. */
export interface AmdModule {
  dependencies: string[];
  factory: unknown;
}

type Define = ((...args: unknown[]) => unknown) & { amd?: unknown };

/** A classic script's text, as the body of a function. */
export type Script = (this: typeof globalThis, define: Define) => void;

/** Scripts download side by side, and run one at a time. */
let turn: Promise<unknown> | undefined;

/** A factory with more text than this holds its whole library, so the wrapper round it has assigned nothing. */
const WHOLE_LIBRARY = 2000;

/**
 * Runs a classic script, which is best preloaded, and resolves to the module that it defines, if it does. Rejects with a
 * SyntaxError for a script that does not parse, which is how an ES module shows itself.
 */
export async function loadScript(url: string): Promise<AmdModule | undefined> {
  if (isJsdom()) {
    const text = await (await fetchOk(url)).text();
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Nothing else runs a script there.
    return runScript(new Function("define", text) as Script, url);
  }
  const run = (): Promise<AmdModule | undefined> => runElement(url);
  return (turn = Promise.resolve(turn).then(run, run));
}

/** The page runs while an ES module loads, so only what that exports is surely its doing. */
export async function importModule(load: () => Promise<object>): Promise<object> {
  const before = snapshot();
  const namespace = await load();
  restore(before, (value) => value === Object(value) && Object.values(namespace).includes(value));
  return namespace;
}

async function runElement(url: string): Promise<AmdModule | undefined> {
  const script = Object.assign(document.createElement("script"), { src: url });
  let module: AmdModule | undefined;
  let thrown: unknown;
  // What the script throws is reported through the cell that asked for it, and kept out of the console.
  const onThrow = (event: ErrorEvent): void => {
    if (event.filename !== url && document.currentScript !== script) return;
    // Another origin's error is withheld. It may be an ES module, and importing it tells.
    thrown = event.error ?? new SyntaxError(event.message);
    event.preventDefault();
  };
  const takeBack = lendGlobalsTo(
    script,
    createDefine((defined) => (module = defined)),
  );
  addEventListener("error", onThrow);
  const { type } = await added(script, document.head);
  removeEventListener("error", onThrow);
  script.remove();
  takeBack(typeof module?.factory === "function" && String(module.factory).length > WHOLE_LIBRARY);
  if (type === "error") {
    // Safari would answer the next try with this failure. A fetch makes it forget.
    void fetch(url, { cache: "reload", mode: "no-cors" }).catch(() => {});
    throw new Error("the request failed");
  }
  if (!module && thrown) throw thrown as Error;
  return module && guarded(module, url);
}

/** The same for a script that is already in hand. */
export function runScript(script: Script, name: string): AmdModule | undefined {
  let module: AmdModule | undefined;
  const define = createDefine((defined) => (module = defined));
  try {
    withGlobalsLent(
      () => script.call(globalThis, define),
      define,
      String(script).includes(".amd") ? name : "",
    );
  } catch (error) {
    if (!module) throw error;
  }
  return module && guarded(module, name);
}

/** A factory may set globals too, as Leaflet's does. */
function guarded({ dependencies, factory }: AmdModule, name: string): AmdModule {
  const run = (...args: unknown[]): unknown =>
    withGlobalsLent(() => (factory as Define)(...args), undefined, name);
  return { dependencies, factory: typeof factory === "function" ? run : factory };
}

function createDefine(keep: (module: AmdModule) => unknown): Define {
  function define(...args: unknown[]): void {
    const factory = args.pop();
    keep({ dependencies: args.find(Array.isArray)?.map(String) ?? [], factory });
  }
  return Object.assign(define, { amd: {} });
}
