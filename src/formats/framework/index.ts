// A page of Observable Framework: Markdown, with JavaScript in its fences and in each `${…}`.

import { parseJavaScript, transpileTemplate } from "@observablehq/notebook-kit";
import { simple } from "acorn-walk";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { importChunk } from "../../shared/error.js";
import { Addresses } from "../document/addresses.js";
import { Draft } from "../document/draft.js";
import { type Settings, splitFrontMatter, textIn } from "../document/front-matter.js";
import { type Aliases, Imports } from "../document/imports.js";
import { type Fence, listing, renderMarkdown } from "../document/markdown.js";
import type { Position } from "../in-document.js";
import type { Compiled, SourceCell } from "../source/cell.js";
import { javascript } from "../source/compiler/compile.js";
import type { SourceFile, Surroundings } from "../source/format.js";
import { OWN_SQL, builtinsOf } from "./builtins.js";

/** The fences that are a template, each with its tag and whether backslashes stay in its text. */
const TEMPLATES: Record<string, [tag: string, isRaw: boolean]> = {
  html: ["htl.html", true],
  svg: ["htl.svg", true],
  tex: ["tex.block", true],
  dot: ["dot", false],
  mermaid: ["await mermaid", false],
};

const ATTRIBUTE = /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;

const isFalse = (text: string | undefined): boolean => text?.toLowerCase() === "false";

export async function readFramework(text: string, label: string, around: Surroundings): Promise<SourceFile> {
  const [settings, body] = await splitFrontMatter(text, label);
  const [draft, addresses] = [new Draft("framework"), new Addresses(around)];
  const imports = new Imports(draft, around, addresses, builtinsOf);
  const tables = tablesIn(settings);
  const isTyped = /^[\s>]*(?:`{3,}|~{3,})\s*(?:tsx?|jsx)\b/im.test(body);
  const typescript = isTyped
    ? await importChunk("TypeScript", import("../source/compiler/typescript.js"))
    : undefined;
  /** The cells that run, each with the way to its JavaScript. */
  const live: { cell: SourceCell; code(): string; isJsx: boolean; outcome?: () => Compiled }[] = [];

  function cellOf(
    written: string,
    type: string,
    position: Position,
    code = (): string => written,
  ): SourceCell {
    const entry: (typeof live)[number] = { cell: { text: written, type, position }, code, isJsx: false };
    live.push(entry);
    return Object.assign(entry.cell, { compile: () => entry.outcome!() });
  }

  function fence({ info, text: written, position }: Fence): string | undefined {
    const [[tag = ""] = [], ...rest] = Array.from(
      info.matchAll(ATTRIBUTE),
      ([, name, ...values]) => [name!.toLowerCase(), values.find(Boolean) ?? ""] as const,
    );
    const { run, echo, id, display } = Object.fromEntries(rest) as Record<string, string | undefined>;
    const template = Object.hasOwn(TEMPLATES, tag) && TEMPLATES[tag];
    if (isFalse(run) || !(template || /^(?:[jt]sx?|sql)$/.test(tag))) return isFalse(echo) ? "" : undefined;
    const code = (): string => {
      if (template) return transpileTemplate(written.trim() ? written : " ", ...template);
      if (tag === "sql") return queryOf(written, id, display);
      return tag === "js" ? written : typescript!.toJavaScript(written, tag);
    };
    const type = { svg: "html", mermaid: "dot", jsx: "js", tsx: "ts" }[tag] ?? tag;
    const cell = cellOf(written, type, position, code);
    live.at(-1)!.isJsx = tag.endsWith("x") && !template;
    const pinned = echo !== undefined && !isFalse(echo);
    return `${draft.show({ ...cell, pinned })}\n${pinned ? listing(written, tag) : ""}`;
  }

  const { html, title } = renderMarkdown(body, {
    draft,
    positionOf: (line) => ({ line: line + 1 }),
    fence,
    inline: (code, position) => cellOf(code, "js", position),
  });

  const all = live.map(({ cell }) => cell.text).join("\n");
  const [mend] = await Promise.all([addresses.forCode(`${all}\n${tables}`), imports.load(all)]);
  const compiled: Compiled[] = [];
  for (const entry of live) {
    try {
      // First as it is written, so that an error has its place there.
      const code = entry.code();
      parseJavaScript(code);
      const outcome = compile(mend(code), entry.isJsx, imports);
      compiled.push(outcome);
      entry.outcome = () => outcome;
    } catch (error) {
      entry.outcome = () => {
        throw error;
      };
    }
  }
  await imports.finish();

  const isDeclared = compiled.some(({ declarations }) => declarations?.some(({ name }) => name === "sql"));
  const inputs = [
    ...compiled,
    ...draft.cells.filter(({ hidden }) => hidden).map((cell) => cell.compile!()),
  ].flatMap((each) => each.inputs ?? []);
  const hasQueries = !isDeclared && inputs.includes("sql");
  if (hasQueries || inputs.includes(OWN_SQL))
    draft.supply({ text: mend(`DuckDBClient.sql({${tables}})`), output: OWN_SQL });
  if (hasQueries) draft.supply({ text: OWN_SQL, output: "sql" });
  const file = draft.finish(await addresses.inMarkup(html), textIn(settings.title) ?? title);
  return { ...file, hasYaml: Object.keys(settings).length > 0 };
}

function compile(text: string, isJsx: boolean, imports: Imports): Compiled {
  const [{ body, expression }, aliases] = [parseJavaScript(text), new Map() as Aliases];
  const edits: Edit[] = imports.rewrite(body, text, aliases);
  const drawn = ({ start, end }: { start: number; end: number }): unknown =>
    edits.push([start, start, "__jsx("], [end, end, ")"]);
  if (isJsx)
    simple(body, {
      CallExpression({ callee, arguments: [value] }) {
        if (callee.type === "Identifier" && callee.name === "display" && value) drawn(value);
      },
    });
  if (isJsx && expression && !/\bdisplay\(/.test(text)) drawn(body);
  const compiled = javascript(applyEdits(text, edits));
  return { ...compiled, inputs: compiled.inputs?.map((name) => aliases.get(name) ?? name) ?? [] };
}

/** A query shows as a table unless it has an `id`, which names its rows. */
function queryOf(text: string, id: string | undefined, display: string | undefined): string {
  const rows = `await ${transpileTemplate(text.trim() ? text : " ", "sql", true)}`;
  const isShown = display === undefined ? id === undefined : !isFalse(display);
  const shown = `((rows) => (display(Inputs.table(rows, {select: false})), rows))(${rows})`;
  return `${id === undefined ? "" : `const ${id} = `}${isShown ? shown : rows};`;
}

/** The members of the object that `DuckDBClient.sql` takes, from `sql` in the front matter. */
function tablesIn({ sql }: Settings): string {
  const member = ([name, place]: [string, unknown]): string => {
    const address = JSON.stringify(String(place));
    return `${JSON.stringify(name)}: ${/^\w+:/.test(String(place)) ? address : `FileAttachment(${address})`}`;
  };
  return Object.entries(Object(sql) === sql ? (sql as Settings) : {})
    .map(member)
    .join(", ");
}
