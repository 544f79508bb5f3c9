// The parts of Pandoc's Markdown that documents lean on: `:::` divs, attributes in braces, and mathematics.

import type MarkdownIt from "markdown-it";
import { escapeHtml } from "../../shared/html.js";
import { type Found, placeholdersOf } from "../document/markdown.js";

const ATTRIBUTE = /([#.])([\w:.-]+)|([\w-]+)=(?:"([^"]*)"|'([^']*)'|(\S+))/g;
/** At least one, and nothing else. */
const BRACES = /^\{(?:\s*(?:[#.][\w:.-]+|[\w-]+=(?:"[^"]*"|'[^']*'|[^\s"'}]+)|-)(?=[\s}]))+\s*\}/;
const DIV = /^:{3,}\s*(?:(\{.*\})|([\w-]+))?\s*:*\s*$/;
const MATH = /\$\$((?:[^$]|\$(?!\$)){1,5000})\$\$|\$((?![\s{])(?:\\[^]|[^$\\]){1,1000})(?<!\s)\$(?!\d)/y;

function attributesOf(braces: string): [string, string][] {
  const [classes, others] = [[] as string[], [] as [string, string][]];
  for (const [, sign, word, name, ...values] of braces.slice(1, -1).matchAll(ATTRIBUTE)) {
    if (sign === ".") classes.push(word!);
    else others.push(sign ? ["id", word!] : [name!, values.find(Boolean) ?? ""]);
  }
  const given = new Map(others);
  if (classes.some((name) => name.startsWith("callout")) && given.has("title"))
    others.push(["label", given.get("title")!]);
  // One that is hidden only in print is shown here, and one that is shown only there is not.
  const isForOthers = given.has("when-format") && !/html|revealjs|dashboard/.test(given.get("when-format")!);
  const shown = isForOthers
    ? classes.map((name) => ({ "content-hidden": "", "content-visible": "hidden" })[name] ?? name)
    : classes;
  return shown.length > 0 ? [["class", shown.join(" ")], ...others] : others;
}

const markupOf = (braces: string): string =>
  attributesOf(braces)
    .map(([name, value]) => ` ${name}="${escapeHtml(value)}"`)
    .join("");

export function pandoc(parser: MarkdownIt): void {
  parser.set({ typographer: true, linkify: false });
  let depth = 0;
  parser.block.ruler.before(
    "fence",
    "div",
    (state, line, _, isSilent) => {
      const text = state.src.slice(state.bMarks[line]! + state.tShift[line]!, state.eMarks[line]);
      const [match, braces, word] = (text.startsWith(":::") && DIV.exec(text)) || [];
      const opening = braces ?? (word && `{.${word}}`);
      if (!match || (!opening && depth === 0)) return false;
      if (isSilent) return true;
      depth += opening ? 1 : -1;
      state.push("div", "", 0).content = opening ? `<div${markupOf(opening)}>\n` : "</div>\n";
      state.line = line + 1;
      return true;
    },
    { alt: ["paragraph", "blockquote", "list"] },
  );

  parser.core.ruler.before("inline", "heading", ({ tokens }) => {
    for (const [i, token] of tokens.entries()) {
      const text = tokens[i + 1]?.content ?? "";
      const at = token.type === "heading_open" ? text.lastIndexOf("{") : -1;
      if (at < 0 || text[at - 1] === "$" || BRACES.exec(text.slice(at))?.[0] !== text.slice(at)) continue;
      for (const [name, value] of attributesOf(text.slice(at))) token.attrSet(name, value);
      tokens[i + 1]!.content = text.slice(0, at).trim();
    }
  });

  parser.inline.ruler.before("backticks", "pandoc", (state, isSilent) => {
    const { src, pos, posMax } = state;
    const push = (length: number, type: string, content = "", meta?: Found): true => {
      if (!isSilent) Object.assign(state.push(type, "", 0), { content, meta });
      state.pos += length;
      return true;
    };
    const rest = src.slice(pos, posMax);
    if (rest.startsWith("`{ojs} ") && rest.includes("`", 1)) {
      const [end, [lines, column]] = [rest.indexOf("`", 1), placeholdersOf(state).positionOf(pos + 7)];
      return push(end + 1, "placeholder", "", { code: rest.slice(7, end), lines, column, line: 0 });
    }
    const [math, display, inline] =
      (rest[0] === "$" && Object.assign(MATH, { lastIndex: 0 }).exec(rest)) || [];
    if (math)
      return push(
        math.length,
        "div",
        `<span class="nb-math${display ? " nb-display" : ""}">${escapeHtml(display ?? inline!)}</span>`,
      );

    const [span, words] = /^\[([^[\]\n]{0,500})\](?=\{)/.exec(rest) ?? [];
    const [braces] = BRACES.exec(rest.slice(span?.length ?? 0, 1000)) ?? [];
    if (span && braces)
      return push(
        span.length + braces.length,
        "div",
        `<span${markupOf(braces)}>${parser.renderInline(words!)}</span>`,
      );
    // After an image or a link, they are that one's.
    const last = state.pending ? undefined : state.tokens.at(-1);
    if (span || !braces || !/^(?:image|link_close|div)$/.test(last?.type ?? "")) return false;
    const owner =
      last!.type === "link_close" ? state.tokens.findLast(({ type }) => type === "link_open")! : last!;
    if (!isSilent) for (const [name, value] of attributesOf(braces)) owner.attrSet(name, value);
    state.pos += braces.length;
    return true;
  });

  parser.renderer.rules.div = (tokens, at) => tokens[at]!.content;
}
