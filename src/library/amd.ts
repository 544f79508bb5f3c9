import { fetchOk } from "./download.js";
import { isJsdom } from "./jsdom.js";

/** What a script passed to `define`. */
export interface AmdModule {
  dependencies: string[];
  factory: unknown;
}

type Define = ((...args: unknown[]) => unknown) & { amd?: unknown };

/** A classic script's text, as the body of a function. */
export type Script = (this: typeof globalThis, define: Define) => void;

/** Our scripts that are on their way, and what each has defined so far. */
const loading = new Map<unknown, AmdModule | undefined>();
let giveBack: () => void;

/**
 * Runs a classic script and resolves to the module that it defines, if it does. Rejects with a
 * SyntaxError for a script that does not parse, which is how an ES module shows itself.
 */
export async function loadScript(url: string): Promise<AmdModule | undefined> {
  if (isJsdom()) {
    const text = await (await fetchOk(url)).text();
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Nothing else runs a script there.
    return runScript(new Function("define", text) as Script);
  }
  const script = document.createElement("script");
  let thrown: unknown;
  // What the script throws is reported through the cell that asked for it, and kept out of the console.
  const onThrow = (event: ErrorEvent): void => {
    if (event.filename !== url && document.currentScript !== script) return;
    thrown = event.error ?? new Error(event.message);
    event.preventDefault();
  };
  if (loading.size === 0) giveBack = borrowDefine();
  loading.set(script, undefined);
  addEventListener("error", onThrow);
  try {
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = () => reject(new Error("the request failed"));
      script.src = url;
      document.head.append(script);
    });
    const module = loading.get(script);
    if (!module && thrown) throw thrown as Error;
    return module;
  } finally {
    removeEventListener("error", onThrow);
    script.remove();
    loading.delete(script);
    if (loading.size === 0) giveBack();
  }
}

/** The same for a script that is already in hand. */
export function runScript(script: Script): AmdModule | undefined {
  let module: AmdModule | undefined;
  try {
    script.call(
      globalThis,
      createDefine((defined) => (module = defined)),
    );
  } catch (error) {
    if (!module) throw error;
  }
  return module;
}

function createDefine(keep: (module: AmdModule) => unknown): Define {
  function define(...args: unknown[]): void {
    const factory = args.pop();
    keep({ dependencies: args.find(Array.isArray)?.map(String) ?? [], factory });
  }
  return Object.assign(define, { amd: {} });
}

const define = createDefine((module) => loading.set(document.currentScript, module));

/** Shows our `define` to our scripts alone, while the page's scripts go on seeing the page's. */
function borrowDefine(): () => void {
  const page = globalThis as { define?: Define | undefined };
  const describe = (): PropertyDescriptor | undefined => Object.getOwnPropertyDescriptor(page, "define");
  let theirs = page.define;
  let original = describe();
  const get = (): Define | undefined => (loading.has(document.currentScript) ? define : theirs);

  if (original && !original.configurable) {
    // RequireJS declares `var define`, which can be assigned but cannot become an accessor.
    const either: Define = (...args) => get()?.(...args);
    page.define = Object.assign(either, define, theirs);
    return () => {
      if (page.define === either) page.define = theirs;
    };
  }

  const set = (value: Define): void => {
    theirs = value;
    original = { value, configurable: true, enumerable: true, writable: true };
  };
  Object.defineProperty(page, "define", { configurable: true, get, set });
  return () => {
    if (describe()?.get !== get) return;
    if (original) Object.defineProperty(page, "define", original);
    else delete page.define;
  };
}
