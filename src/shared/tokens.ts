// Code in the pieces that are coloured.

import { SugarHigh, tokenize } from "sugar-high/core";
import * as html from "sugar-high/lang/html";
import * as js from "sugar-high/lang/javascript";
import * as md from "sugar-high/lang/markdown";
import * as sql from "sugar-high/lang/sql";
import * as ts from "sugar-high/lang/typescript";

const LANGUAGES = new Map<string, object>(
  Object.entries({
    js,
    javascript: js,
    jsx: js,
    ojs: js,
    node: js,
    ts,
    tsx: ts,
    html,
    svg: html,
    md,
    sql,
    "sql.view": sql,
  }),
);

const COLOURED = /^(?:keyword|string|class|property|entity|comment)$/;

/** Code that is longer is data. */
const LONGEST = 50_000;

/** Together they are exactly the text. One that is not coloured has no kind. */
export function tokensOf(text: string, language: string): [kind: string | undefined, text: string][] {
  const rules = text.length <= LONGEST && LANGUAGES.get(language);
  const tokens = rules ? tokenize(text, rules) : [];
  if (tokens.map(([, token]) => token).join("") !== text) return [[undefined, text]];
  return tokens.map(([type, token]) => [COLOURED.exec(SugarHigh.TokenTypes[type]!)?.[0], token]);
}
