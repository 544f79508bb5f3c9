import { html } from "lit/html.js";
import { SugarHigh, tokenize } from "sugar-high/core";
import * as markup from "sugar-high/lang/html";
import * as js from "sugar-high/lang/javascript";
import * as md from "sugar-high/lang/markdown";
import * as sql from "sugar-high/lang/sql";
import * as ts from "sugar-high/lang/typescript";
import type { Code } from "../../../core/cells/code.js";

const LANGUAGES: Record<string, object | undefined> = { js, ojs: js, node: js, ts, html: markup, md, sql };

const COLOURED = /^(?:keyword|string|class|property|entity|comment)$/;

/** A cell that is longer is data. */
const LONGEST = 50_000;

/** Text and templates for `lit`, which together are exactly the code. */
export function highlighted({ text, mode }: Code): unknown {
  const language = text.length <= LONGEST && LANGUAGES[mode];
  const tokens = language ? tokenize(text, language) : [];
  if (tokens.map(([, token]) => token).join("") !== text) return text;
  return tokens.map(([type, token]) => {
    const kind = SugarHigh.TokenTypes[type]!;
    return COLOURED.test(kind) ? html`<span class=${kind}>${token}</span>` : token;
  });
}
