// A Quarto document: Pandoc's Markdown, with Observable JavaScript in its `{ojs}` fences.

import { escapeHtml } from "../../shared/html.js";
import { holder, placeOf } from "../document/draft.js";
import { type Settings, loadYaml, splitFrontMatter, textIn } from "../document/front-matter.js";
import { type Fence, listing, renderMarkdown } from "../document/markdown.js";
import { asTemplate } from "../document/text.js";
import type { Position } from "../in-document.js";
import type { SourceFile, Surroundings } from "../source/format.js";
import { expandIncludes } from "./includes.js";
import { Ojs } from "./ojs.js";
import { pandoc } from "./pandoc.js";

const OPTION = /^\s*\/\/\s?\| ?(.*)/;
const LANGUAGES: Record<string, string> = { r: "R", python: "Python", julia: "Julia" };

/** Stands where the notice of the chunks goes, until all have been met. */
const NOTICE = "<!--nb-notice-->";

export async function readQuarto(text: string, label: string, around: Surroundings): Promise<SourceFile> {
  const [settings, body] = await splitFrontMatter(text, label);
  const ojs = new Ojs(around);
  const { draft } = ojs;
  const { lines, positions, failures } = await expandIncludes(body, label, around, ojs.addresses);
  for (const [at, problem] of failures) lines[at] = draft.note(`${problem}.`).trim();
  const whole = lines.join("\n");
  const [readYaml] = await Promise.all([
    /\/\/\s?\|/.test(whole) ? loadYaml() : undefined,
    ojs.prepare(whole),
  ]);
  const positionOf = (line: number): Position => positions[Math.min(line, positions.length - 1)]!;
  const [defaults, leftOut, given] = [
    defaultsOf(settings),
    new Map<string, number>(),
    new Map<string, string>(),
  ];

  function fence({ info, text: written, position, line }: Fence): string | undefined {
    const [, raw, language = ""] = /^\{(=?)([a-z]\w*)[^{}]*\}$/i.exec(info) ?? [];
    if (raw) return language === "html" ? `${written}\n` : "";
    if (/^(?:dot|mermaid)$/.test(language))
      return draft.show(ojs.cellOf(language + asTemplate(written), position));
    if (language === "ojs") return cellsOf(written, line);
    if (!language) return undefined;
    const name = LANGUAGES[language.toLowerCase()] ?? language;
    for (const each of definedIn(written)) given.set(each, placeOf(position));
    leftOut.set(name, (leftOut.get(name) ?? 0) + 1);
    return leftOut.size === 1 && leftOut.get(name) === 1 ? NOTICE : "";
  }

  function cellsOf(written: string, line: number): string {
    const all = written.split("\n");
    const first = Math.max(
      0,
      all.findIndex((each) => each.trim()),
    );
    const count = [...all.slice(first), ""].findIndex((each) => !OPTION.test(each));
    const code = all.slice(first + count).join("\n");
    let [options, fault] = [defaults, ""];
    try {
      const yaml = all.slice(first, first + count).map((each) => OPTION.exec(each)![1]);
      if (count > 0) options = { ...defaults, ...readYaml!(yaml.join("\n"), positionOf(line + first).line) };
    } catch (error) {
      fault = draft.fail(
        `The //| options of a fence are not valid YAML: ${(error as Error).message}`,
        written,
        positionOf(line + first),
      );
    }
    const [isIncluded, id] = [options.include !== false, textIn(options.label)];
    const pinned = isIncluded && options.echo !== false;
    const output = isIncluded && options.output !== false && (options.output === "all" ? "all" : true);
    const cells =
      options.eval === false
        ? []
        : ojs.cellsIn(code, (at) => positionOf(line + first + count + at), { pinned, output });
    const isSole = cells.length === 1;
    const marks = cells.map(([cell, kind]) => draft.show(isSole ? { ...cell, id } : cell, kind)).join("\n");
    const shown =
      id && cells.length > 1 ? draft.show({ ...holder(marks), id, position: positionOf(line) }) : marks;

    const source = pinned && code.trim() ? listing(code.replace(/^\s*\n/, "").trimEnd(), "ojs") : "";
    const fold = options["code-fold"];
    const summary = escapeHtml(textIn(options["code-summary"]) ?? "Code");
    const echo =
      source && fold
        ? `<details${fold === "show" ? " open" : ""}><summary>${summary}</summary>${source}</details>\n`
        : source;
    const caption = output && textIn(options["fig-cap"] ?? options["tbl-cap"]);
    const figure = caption
      ? `<figure>${shown}<figcaption>${escapeHtml(caption)}</figcaption></figure>`
      : shown;
    return `${fault}${echo}${id ? `<div id="${escapeHtml(id)}">${figure}</div>` : figure}\n`;
  }

  const { html, title } = renderMarkdown(whole, {
    draft,
    positionOf,
    fence,
    inline: (code, position) => ojs.cellOf(code, position),
    extend: pandoc,
  });
  const counts = Array.from(leftOut, ([name, count]) => `${count} ${name} chunk${count > 1 ? "s" : ""}`);
  const notice =
    counts.length > 0 ? draft.note(`Left out, since only Quarto can run them: ${counts.join(", ")}.`) : "";
  const [own, subtitle] = [textIn(settings.title), textIn(settings.subtitle)];
  const head =
    (own ? `<h1>${escapeHtml(own)}</h1>\n` : "") +
    (subtitle ? `<p class="subtitle">${escapeHtml(subtitle)}</p>\n` : "");
  const file = await ojs.finish(head + html.replace(NOTICE, () => notice), own ?? title, given);
  return { ...file, hasYaml: Boolean(readYaml) || Object.keys(settings).length > 0 };
}

/** The options that the front matter gives every fence. Slides and dashboards show no source unless they ask to. */
function defaultsOf(settings: Settings): Settings {
  const { format, execute } = settings;
  const formats = typeof format === "string" ? { [format]: {} } : (Object(format) as Settings);
  const [name = "", own] =
    Object.entries(formats).find(([each]) => /html|revealjs|dashboard/.test(each)) ?? [];
  const all = {
    echo: !/revealjs|dashboard/.test(name),
    ...settings,
    ...(execute as Settings),
    ...(own as Settings),
    ...((own as Settings | undefined)?.execute as Settings),
  } as Settings;
  return Object.fromEntries(
    ["echo", "eval", "output", "include", "code-fold", "code-summary"].map((key) => [key, all[key]]),
  );
}

/** The names that a chunk of R or Python hands over. */
function definedIn(code: string): string[] {
  const plain = code.replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*/g, (text) =>
    /^(["'])\w+\1$/.test(text) ? text.slice(1, -1) : "",
  );
  return plain
    .split(/\bojs_define\s*\(/)
    .slice(1)
    .flatMap((rest) => {
      let [depth, outer] = [0, ""];
      for (const character of rest) {
        if (")]}".includes(character) && depth-- === 0) break;
        if ("([{".includes(character)) depth++;
        else if (depth === 0) outer += character;
      }
      return outer
        .split(",")
        .flatMap((argument) => /^\s*([a-z_]\w*)\s*(?:=(?!=)|$)/i.exec(argument)?.[1] ?? []);
    });
}
