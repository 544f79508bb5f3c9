const COMPILED = /^(?:async )?function[^(]*\([^)]*\)\s*\{return\(\r?\n([^]*?)\r?\n\)\}$/;
const HEAD = /^(?:async\s*)?(?:function[^(]*\([^)]*\)|\([^()]*\)\s*=>|[\w$]+\s*=>)\s*/;

/** A compiled cell, less the function that its author did not write. */
export function functionBody(source: string): string {
  const expression = COMPILED.exec(source)?.[1];
  if (expression !== undefined) return expression;
  // A function that was written by hand is indented as its surroundings are.
  const indent = /\n([ \t]*)[})\]]+$/.exec(source)?.[1] ?? "";
  return source.replace(HEAD, "").replaceAll(`\n${indent}`, "\n");
}
