// What can be told about a cell from the text of its compiled function, without a parser.

import { type Variable, definitionOf, inputsOf, sourceInfoOf } from "../runtime/internals.js";
import { originOf } from "../runtime/walk.js";

const GAP = String.raw`(?:\s|//.*\n|/\*(?:[^*]|\*(?!/))*\*/)*`;
const HEAD = new RegExp(
  String.raw`^(?:function[^(*]*\([^)]*\)|\([^)]*\)\s*=>|[\w$]+\s*=>)${GAP}(?:\{${GAP}return)?${GAP}\(?${GAP}`,
);

const STRING = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\$]|\\.|\$(?!\{))*`)/s;
const BOOLEAN = /^(?:true|false|![01])/;
const DATE = /^new Date(?:\((?:Date\.UTC\([\d\s,]*\)|"[^"]*"|'[^']*'|[\d\s,]*)\))?/;
const END = new RegExp(String.raw`^${GAP}\)?[\s;]*\}?$`);

/** The function's text from its result on, if it starts by returning. */
function returned(source: string): string {
  return source.slice(HEAD.exec(source)?.[0].length ?? source.length);
}

/** A value of the type that the cell holds, if it is a string, boolean or date written out in full. */
export function literalSample(variable: Variable): unknown {
  const origin = originOf(variable);
  const definition = definitionOf(origin);
  // A source cell's compiler has looked already.
  if (sourceInfoOf(origin) || inputsOf(origin).length > 0) return sourceInfoOf(origin)?.sample;
  const text = returned(String(definition));
  const is = (literal: RegExp): boolean => literal.test(text) && END.test(text.replace(literal, ""));
  if (is(STRING)) return "";
  if (is(BOOLEAN)) return false;
  if (is(DATE)) return new Date(0);
  // `define("x", "text")` leaves a closure over the value, and reading one variable has no effects.
  if (definition.length > 0 || !is(/^[\w$]+/)) return undefined;
  try {
    return definition();
  } catch {
    return undefined;
  }
}

/** Whether the cell is plainly a slider, whose `Inputs` a minifier may have renamed. */
export const isSlider = (view: Variable): boolean =>
  /^[\w$]+\.range\(/.test(returned(String(definitionOf(view))));

/** Whether the cell is a template of nothing but `<style>` and `<link>` elements. */
export function isStyleOnly(source: string): boolean {
  const markup = /^[\w$.]+\s*`(.*)`[\s);}]*$/s.exec(returned(source))?.[1];
  return (
    Boolean(markup?.trim()) &&
    !markup!.replace(/<style\b.*?(?:<\/style>|$)|<link\b[^>]*>|<!--.*?-->/gis, "").trim()
  );
}

/** Whether the cell calls one of its inputs as a function. It is given by place, since a minifier renames it. */
export function calls(source: string, input: number): boolean {
  const [head = "", parameters = head] = /^[\w$]+(?=\s*=>)|\(([^)]*)\)/.exec(source) ?? [];
  const name = parameters.split(",")[input]?.trim();
  return [...source.matchAll(/[\w$.]+(?=\()/g)].some(([callee]) => callee === name);
}
