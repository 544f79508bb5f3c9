// Which request made a cell fail. The browser's error does not say, and the page's `fetch` is not ours to wrap, so this
// reads the cell's code and the browser's record of requests. Where they leave a doubt it names none. Loaded only then.

import type { Engine } from "../runtime/engine.js";
import { type Variable, definitionOf, inputsOf, nameOf, sourceInfoOf } from "../runtime/internals.js";
import { upstreamOf } from "../runtime/walk.js";

const REQUEST = /\b(?:fetch|d3\w*\s*\.\s*(?:blob|buffer|[ct]sv|html|json|svg|text|xml))\s*\(\s*/g;
const TERM = /^(?:(["'`])((?:(?!\1)[^\\]|\\\/)*)\1|([\w$]+))\s*([+,);\n]|$)\s*/;
/** Stands for a part of an address that the code does not tell. */
const UNKNOWN = "\0";
/** How long ago, in milliseconds, a request may have failed and be this failure. */
const RECENT = 1000;

const codeOf = (variable: Variable): string =>
  sourceInfoOf(variable)?.cell.code ?? String(definitionOf(variable));

/** The address that failed at the time `at`, less any key in its query. */
export function failedUrl(engine: Engine, cell: Variable, at: number): string | undefined {
  const valueOf = (variable?: Variable): unknown =>
    variable && (engine.outcomeOf(variable) as { value?: unknown } | undefined)?.value;
  const helpers = [...upstreamOf(cell)].filter(
    (variable) => variable !== cell && typeof valueOf(variable) === "function",
  );
  const read = (variable: Variable, start: RegExp): string[] => {
    const input = (name: string): unknown =>
      valueOf(inputsOf(variable).find((each) => nameOf(each) === name));
    const code = codeOf(variable);
    return Array.from(code.matchAll(start), ({ 0: call, index }) => textAt(code, index + call.length, input));
  };
  const own = read(cell, REQUEST);
  const theirs = helpers.flatMap((helper) => read(helper, REQUEST));
  // What the cell hands to a helper or a library may be an address.
  const handed = own.length > 0 ? [] : read(cell, /[\w$]\s*\(\s*/g).filter((text) => /[./]/.test(text));

  const requests = (performance.getEntriesByType("resource") as PerformanceResourceTiming[]).filter(
    ({ initiatorType }) => initiatorType === "fetch",
  );
  const patterns = [...own, ...theirs, ...handed].flatMap((text) => patternOf(text) ?? []);
  const matching = requests.filter(({ name }) => patterns.some((pattern) => pattern.test(name)));
  const failed = new Set(
    matching
      .filter(({ responseStatus, responseEnd }) => responseStatus === 0 && responseEnd > at - RECENT)
      .map(({ name }) => name),
  );
  // An opaque answer has no status either.
  if (failed.size === 1 && ![cell, ...helpers].some((each) => codeOf(each).includes("no-cors")))
    return shown([...failed][0]!);

  // Without a record, only if the cell can have made no other request.
  const [only] = own;
  const isSole = own.length === 1 && helpers.length === 0 && !only!.includes(UNKNOWN);
  return isSole && failed.size === 0 && matching.every(({ responseStatus }) => !responseStatus)
    ? shown(only!)
    : undefined;
}

/** What the sum of strings and names at `index` comes to. */
function textAt(code: string, index: number, input: (name: string) => unknown, depth = 0): string {
  const named = (name: string): string => {
    if (!/^[\w$]+$/.test(name)) return UNKNOWN;
    const word = `(?<![\\w$.])${name.replaceAll("$", "\\$")}`;
    const writes = [...code.matchAll(new RegExp(`(const\\s+)?${word}\\s*\\+?=(?!=)\\s*`, "g"))];
    const [write] = writes;
    if (writes.length === 1 && write![1] && depth < 5)
      return textAt(code, write!.index + write![0].length, input, depth + 1);
    // The first list of parameters is the cell's inputs. In any other, the name is another variable.
    const body = code.slice(code.indexOf(")"));
    const isHidden = new RegExp(
      `${word}(?:[\\w$\\s,{}[\\]]*\\)\\s*=>|\\s+(?:of|in)\\b)|function[^(]*\\([^)]*${word}`,
    );
    const value = write || isHidden.test(body) ? undefined : input(name);
    return typeof value === "string" || typeof value === "number" || value instanceof URL
      ? String(value)
      : UNKNOWN;
  };
  for (let text = "", rest = code.slice(index); ;) {
    const [term, quote, literal, name, next] = TERM.exec(rest) ?? [];
    if (!term) return text + UNKNOWN;
    text += name
      ? named(name)
      : quote === "`"
        ? literal!.replace(/\$\{(.*?)\}/g, (_, inner: string) => named(inner.trim()))
        : literal!;
    if (next !== "+") return text;
    rest = rest.slice(term.length);
  }
}

/** Nothing, unless it is known how the address starts. */
function patternOf(text: string): RegExp | undefined {
  const url = text && !text.startsWith(UNKNOWN) && resolved(text.replaceAll(UNKNOWN, "unknown-part"));
  if (!url) return undefined;
  return new RegExp(`^${url.href.replace(/[^\w-]/g, "\\$&").replaceAll("unknown-part", ".*")}$`);
}

function resolved(text: string): URL | undefined {
  try {
    return new URL(text, globalThis.document?.baseURI);
  } catch {
    return undefined;
  }
}

function shown(text: string): string | undefined {
  const url = resolved(text);
  if (!url?.protocol.startsWith("http")) return undefined;
  return (
    url.origin +
    url.pathname +
    url.search.replace(/([^?&=]*(?:key|token|secret|sig|auth|pass)[^&=]*=)[^&]*/gi, "$1…")
  );
}
