// A document's Markdown as HTML, with its fences and its `${…}` handed to the format. The parser is the one that `md` uses.

import slugify from "@sindresorhus/slugify";
import MarkdownIt, { type Token } from "markdown-it";
import anchor from "markdown-it-anchor";
import { escapeHtml } from "../../shared/html.js";
import { tokensOf } from "../../shared/tokens.js";
import type { Position } from "../in-document.js";
import type { SourceCell } from "../source/cell.js";
import { type Draft, placeOf } from "./draft.js";
import { Placeholders, replaceInHtml } from "./placeholders.js";

export interface Fence {
  /** What follows the opening backticks. */
  info: string;
  text: string;
  /** Its first line of code: in the text, counted from 0, and in the files. */
  line: number;
  position: Position;
}

export interface Flavour {
  draft: Draft;
  /** Where a line of the text, counted from 0, is in the files. */
  positionOf(line: number): Position;
  /** Its markup, or nothing if it is only code to read. */
  fence(fence: Fence): string | undefined;
  /** The cell for a `${…}`. */
  inline(text: string, position: Position): SourceCell;
  /** Adds its own syntax. */
  extend?(parser: MarkdownIt): void;
}

const STYLE_ONLY = /^\s*(?:<style\b[^>]*>(?:[^<]|<(?!\/style))*<\/style>|<link\b[^>]*>)\s*$/i;

export function renderMarkdown(text: string, flavour: Flavour): { html: string; title: string | undefined } {
  const { draft } = flavour;
  const parser = new MarkdownIt({ html: true, linkify: true }).use(anchor, {
    slugify: (words: string) => slugify(words),
    tabIndex: false,
  });
  parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  addPlaceholders(parser);
  flavour.extend?.(parser);

  function place(code: string | undefined, line: number, column: number): string {
    const position = { ...flavour.positionOf(line), column };
    if (code !== undefined) return draft.show(flavour.inline(code, position), "inline");
    return draft.fail(
      `The \${ at ${placeOf(position)} is not closed. Close it, or write \\\${`,
      "${",
      position,
      "inline",
    );
  }

  const { rules } = parser.renderer;
  rules.placeholder = (tokens, at) => {
    const { code, lines, column, line } = tokens[at]!.meta as Found;
    return place(code, line + lines, column);
  };
  rules.html_block = (tokens, at) => {
    const [{ content, map }] = tokens.slice(at, at + 1) as [Token];
    // As a cell, it can be run by `effects` beside a chart that is taken out of the page.
    if (STYLE_ONLY.test(content) && !content.includes("${"))
      return draft.show({ text: content, type: "html", position: flavour.positionOf(map![0]) });
    const placeholders = new Placeholders(content);
    return replaceInHtml(content, placeholders, (start, end) => {
      const [lines, column] = placeholders.positionOf(start + 2);
      return place(end < 0 ? undefined : content.slice(start + 2, end), map![0] + lines, column);
    });
  };
  rules.fence = (tokens, at) => {
    const { info, content, map, markup } = tokens[at]!;
    const [opening, end] = map!;
    const isClosed =
      end - opening - 1 > content.split("\n").length - (content.endsWith("\n") || !content ? 1 : 0);
    const notice = isClosed
      ? ""
      : draft.note(
          `The fence at ${placeOf(flavour.positionOf(opening))} is not closed, so all that follows is in it. Close it with ${markup}.`,
        );
    const fence = {
      info: info.trim(),
      text: content.replace(/\n$/, ""),
      line: opening + 1,
      position: flavour.positionOf(opening + 1),
    };
    return notice + (flavour.fence(fence) ?? listing(fence.text, /^\{*\.?([\w+-]*)/.exec(fence.info)![1]!));
  };

  const tokens = parser.parse(text, {});
  let line = 0;
  for (const { map, children } of tokens) {
    line = map?.[0] ?? line;
    for (const child of children ?? []) if (child.type === "placeholder") (child.meta as Found).line = line;
  }
  const heading = tokens[tokens.findIndex(({ tag }) => tag === "h1") + 1 || -1];
  const title = heading?.children?.map(({ type, content }) =>
    /^(?:text|code_inline)$/.test(type) ? content : "",
  );
  return {
    html: parser.renderer.render(tokens, parser.options, {}),
    title: title?.join("").trim() || undefined,
  };
}

/** A placeholder's token. It has no code if it is not closed. `line` is that of its paragraph. */
export interface Found {
  code: string | undefined;
  lines: number;
  column: number;
  line: number;
}

const scanned = new WeakMap<object, Placeholders>();

export function placeholdersOf(state: { src: string }): Placeholders {
  return scanned.get(state) ?? scanned.set(state, new Placeholders(state.src)).get(state)!;
}

function addPlaceholders(parser: MarkdownIt): void {
  parser.inline.ruler.before("escape", "placeholder", (state, isSilent) => {
    const { src, pos, posMax } = state;
    if (!src.startsWith("${", pos)) return false;
    const placeholders = placeholdersOf(state);
    const end = placeholders.endOf(pos, posMax);
    if (!isSilent) {
      const [lines, column] = placeholders.positionOf(pos + 2);
      const found: Found = { code: end < 0 ? undefined : src.slice(pos + 2, end), lines, column, line: 0 };
      state.push("placeholder", "", 0).meta = found;
    }
    state.pos = end < 0 ? pos + 2 : end + 1;
    return true;
  });
}

/** Code for reading, coloured as `md` colours it. */
export function listing(text: string, language: string): string {
  const spans = tokensOf(text, language).map(([kind, token]) => {
    const name = kind === "class" ? "literal" : kind;
    return name ? `<span class="tok-${name}">${escapeHtml(token)}</span>` : escapeHtml(token);
  });
  return `<pre data-language="${escapeHtml(language)}"><code>${spans.join("")}</code></pre>\n`;
}
