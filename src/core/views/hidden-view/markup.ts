// The kind of control that plain HTML is, by the conventions of `Generators.input`.

import type { CellCode } from "./cell-code.js";
import type { Kind } from "./kind.js";
import { HOLE, type Token, is } from "./tokens.js";

const MEMBERS: Record<string, Kind> = {
  value: { type: "text" },
  valueAsNumber: { type: "number" },
  valueAsDate: { type: "day" },
  checked: { type: "boolean" },
};

export function fieldKind(tag: string, type?: string | null): Kind | undefined {
  if (tag === "select") return { type: "menu", isNative: true };
  if (tag === "textarea") return MEMBERS.value;
  if (tag !== "input") return undefined;
  type = type?.toLowerCase() ?? "text";
  if (type === "range" || type === "number") return MEMBERS.valueAsNumber;
  if (type === "date") return MEMBERS.valueAsDate;
  if (type === "checkbox") return MEMBERS.checked;
  return /^(?:text|search|email|tel|url|password|color|hidden|time|month|week|datetime-local)$/.test(type)
    ? MEMBERS.value
    : undefined;
}

/** For the text of an `html` template. */
export function markupKind(markup: string, code: CellCode): Kind | undefined {
  const root = rootOf(markup);
  if (!root) return undefined;
  if (root.localName === "select") return menuKind(root as HTMLSelectElement, code);
  if (root.matches("input, textarea")) return fieldKind(root.localName, root.getAttribute("type"));

  // Any other element is a control by what its cell copies from a field to its `value`.
  const group = root.querySelector("select, [type=radio], [type=checkbox]");
  const isComputed = group
    ? (group.localName === "select" ? group.innerHTML : group.outerHTML).includes(HOLE)
    : false;
  if (isComputed && root.querySelectorAll("input, select, textarea").length === 1) return { type: "menu" };
  if (!root.querySelector("input, select, textarea")) return undefined;
  const kinds = new Set(code.assignedTo("value").map(copiedKind));
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** Its one element, in an inert fragment where nothing loads or runs. */
function rootOf(markup: string): Element | null {
  try {
    const template = document.createElement("template");
    // A content security policy may report a style even here.
    template.innerHTML = markup.replace(/<\/?style\b|\sstyle(?==)/gi, "$&-off").trim();
    return template.content.childNodes.length === 1 ? template.content.firstElementChild : null;
  } catch {
    // There is no document, or it takes only trusted HTML.
    return null;
  }
}

function menuKind(select: HTMLSelectElement, code: CellCode): Kind {
  const isFilled = ["append", "appendChild", "add", "innerHTML"].some((word) => code.mentions(word));
  const isWritten = !isFilled && select.length > 0 && !select.innerHTML.includes(HOLE);
  const choices = Array.from(select.options, ({ value, textContent }) => ({
    value,
    label: textContent.trim(),
  }));
  return {
    type: "menu",
    choices: isWritten ? choices : undefined,
    isMultiple: select.multiple,
    isNative: true,
  };
}

/** For `form.size.valueAsNumber`, and the like. */
function copiedKind(expression: Token[]): Kind | undefined {
  const [first, second] = expression;
  const member = expression.at(-1)?.text ?? "";
  const isPath = expression.slice(1).every((token) => token.type !== "mark" || is(token, "."));
  if (isPath && (is(first, "+") || (/^(?:Number|parse(?:Int|Float))$/.test(first?.text ?? "") && second)))
    return MEMBERS.valueAsNumber;
  // What is picked from a list by a field's index may be anything.
  const isField = isPath && first?.type === "word" && !expression.some(({ type }) => type === "[");
  return isField && is(expression.at(-2), ".") && Object.hasOwn(MEMBERS, member)
    ? MEMBERS[member]
    : undefined;
}
