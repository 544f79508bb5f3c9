// `as="text"`: a value in a sentence.

import { isViewName, stemOf } from "../../../shared/cell-names.js";
import { type Presenter, badInput } from "./context.js";
import { Formats, isMissing, isNumber, optionsOf } from "./intl.js";

export function textPresenter(): Presenter {
  const node = new Text();
  let last: { key: string; formats: Formats } | undefined;

  return (value, context) => {
    const { cell, label, lang, words } = context;
    const refuse = (problem: string): never => {
      throw badInput(context, `"${label}" cannot be shown as text: ${problem}.`);
    };
    if (isViewName(label)) refuse(`it is a control. Its value is "${stemOf(label as string)}"`);
    const options = optionsOf(cell.host.format);
    // Making them takes far longer than using them, and a generator has a value each frame.
    const key = JSON.stringify([options, lang]);
    if (key !== last?.key) last = { key, formats: new Formats(options, lang) };
    const { formats } = last;

    const isList = typeof value === "object" && Symbol.iterator in Object(value) && !(value instanceof Node);
    const items = (isList ? [...(value as Iterable<unknown>)] : [value]).map((item) => formats.typed(item));
    let dates: Intl.DateTimeFormat | undefined;
    const textOf = (item: unknown): string => {
      if (isMissing(item)) return words.missing;
      if (isNumber(item) || item instanceof Date) {
        const [kind, other] = isNumber(item) ? (["number", "date"] as const) : (["date", "number"] as const);
        if (formats.isFor(other) && !formats.isFor(kind))
          refuse(`it is a ${kind}, and its \`format\` is for a ${other}`);
        return isNumber(item) ? formats.number(item) : (dates ??= formats.datesIn(items)).format(item);
      }
      if (item instanceof Node) return proseOf(item);
      const hasText = typeof item !== "function" && !Array.isArray(item) && "toString" in Object(item);
      const text = hasText ? String(item) : "[object ";
      if (typeof item === "string" || !text.startsWith("[object ")) return text;
      return refuse(
        `it ${isList ? "holds" : "is"} an object. Choose a cell that has a number, a date or text`,
      );
    };
    const text = isList && items.length > 0 ? formats.list(items.map(textOf)) : textOf(items[0]);
    if (node.data !== text) node.data = text;
    return node;
  };
}

/** A fragment is left whole, and a style is not read out. */
function proseOf(node: Node): string {
  const copy = node.cloneNode(true) as Node & Partial<ParentNode>;
  for (const unseen of copy.querySelectorAll?.("style, script") ?? []) unseen.remove();
  return copy.textContent?.trim() ?? "";
}
