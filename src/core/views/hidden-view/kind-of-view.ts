// What kind of control a view makes, told from its source.

import { type Variable, sourceInfoOf } from "../../runtime/internals.js";
import { originOf } from "../../runtime/walk.js";
import { type Call, CellCode } from "./cell-code.js";
import type { Choice, Kind } from "./kind.js";
import { fieldKind, markupKind } from "./markup.js";
import { type Token, is, itemsOf, literalOf, membersOf } from "./tokens.js";

const FIELDS: [RegExp, Kind][] = [
  [/^(?:text|textarea|email|tel|url|password|color)$/, { type: "text" }],
  [/^(?:range|number)$/, { type: "number" }],
  [/^date$/, { type: "day" }],
  [/^datetime$/, { type: "minute" }],
];

/** Nothing if it cannot be told. */
export function kindOf(view: Variable, seen = new Set<unknown>()): Kind | undefined {
  const origin = originOf(view);
  if (seen.has(origin) || (sourceInfoOf(origin) && !sourceInfoOf(origin)!.dependencies)) return undefined;
  const code = new CellCode(origin);
  return kindIn(code, code.result, new Set(seen).add(origin));
}

function kindIn(code: CellCode, given: Token[] = [], seen: Set<unknown>): Kind | undefined {
  const expression = code.resolve(given);
  const [cell, call] = [code.cellIn(expression), code.callIn(expression)];
  if (cell) return kindOf(cell, seen);
  // `menu = Inputs.bind(menu, …)` leads back to itself.
  if (!call || seen.has(expression[0])) return undefined;
  const { path, args, template } = call;
  const name = path.join(".");
  const inner = (tokens?: Token[]): Kind | undefined =>
    kindIn(code, tokens, new Set(seen).add(expression[0]));

  if (template !== undefined) return /^(?:htl\.)?html$/.test(name) ? markupKind(template, code) : undefined;
  if (/^(?:view|display|Generators\.input)$/.test(name)) return inner(args[0]);
  if (name === "Object.assign") {
    const type = literalOf(membersOf(args[1] ?? [])?.get("type"));
    return type ? fieldKind("input", String(type.value)) : inner(args[0]);
  }
  if (name === "document.createElement" || name === "DOM.element") {
    const types = code.assignedTo("type").map(literalOf);
    const isTold = types.length < 2 && types.every(Boolean) && !code.mentions("setAttribute") && !args[1];
    const tag = String(literalOf(args[0])?.value);
    return isTold || tag === "select" ? fieldKind(tag, types[0]?.value as string) : undefined;
  }
  if (name === "DOM.range") return { type: "number" };
  if (name === "DOM.input") return fieldKind("input", args[0] && String(literalOf(args[0])?.value));
  if (name === "DOM.select") {
    const choices = choicesIn(code, args[0])?.map(({ value }) => ({ value: String(value), label: "" }));
    return { type: "menu", choices, isNative: true };
  }
  if (path.length === 2 && path[0] === "Inputs") return inputsKind(code, call, inner);
  return helperKind(code, call);
}

function inputsKind(
  code: CellCode,
  { path: [, name], args: [first = [], second] }: Call,
  inner: (tokens?: Token[]) => Kind | undefined,
): Kind | undefined {
  const optionsIn = (tokens?: Token[]): Map<string, Token[]> | undefined =>
    tokens?.length ? membersOf(code.resolve(tokens)) : new Map();
  switch (name) {
    case "select":
    case "radio":
    case "checkbox": {
      const options = optionsIn(second);
      const multiple = name === "select" && options?.has("multiple") && literalOf(options.get("multiple"));
      const isWritten = options && !options.has("valueof") && multiple !== undefined;
      const choices = isWritten ? choicesIn(code, first) : undefined;
      const isRelabelled = options?.has("format") || options?.has("keyof") || options?.has("locale");
      // Text does not choose a checkbox by its label.
      const label = name === "checkbox" ? "" : undefined;
      return {
        type: "menu",
        choices: isRelabelled || label === "" ? choices?.map(({ value }) => ({ value, label })) : choices,
        isMultiple: name === "checkbox" || Boolean(multiple && multiple.value),
      };
    }
    case "toggle": {
      const values = optionsIn(first)?.get("values");
      const choices = values && choicesIn(code, values)?.map(({ value }) => ({ value, label: "" }));
      return values ? choices && { type: "menu", choices, isLoose: true } : { type: "boolean" };
    }
    case "input": {
      const value = code.resolve(first);
      const type = typeof literalOf(value)?.value;
      if (is(value[0], "new") && code.callIn(value)?.path.join() === "Date") return { type: "date" };
      return type === "string" ? { type: "text" } : type === "boolean" ? { type } : undefined;
    }
    case "bind": {
      // To build one and move it would move the view that it is bound to.
      const kind = inner(first);
      return kind?.type === "menu" ? kind.choices && { ...kind, isLoose: true } : kind;
    }
    case "form": {
      const fields = code.resolve(first);
      const members = membersOf(fields) ?? itemsOf(fields)?.entries() ?? [];
      const entries = Array.from<[unknown, Token[]]>(members);
      return { type: "form", members: new Map(entries.map(([key, field]) => [String(key), inner(field)])) };
    }
    default:
      return FIELDS.find(([names]) => names.test(name!))?.[1];
  }
}

/** Before Observable Inputs, notebooks imported functions of these names, which take one object or the choices. */
function helperKind(code: CellCode, { path, args: [first = []] }: Call): Kind | undefined {
  const name = path.at(-1)!;
  if (path.length === 1 && /^(?:text|textarea)$/.test(name)) return { type: "text" };
  if (path.length > 1 || !/^(?:select|radio|checkbox)$/.test(name)) return undefined;
  const options = membersOf(code.resolve(first));
  const listed = code.resolve(options?.get("options") ?? first);
  const values = itemsOf(listed)?.map((item) => literalOf(membersOf(item)?.get("value") ?? item));
  const choices = values?.every(Boolean) ? (values as Choice[]) : undefined;
  const isMultiple =
    name === "checkbox" ? values?.length !== 1 : literalOf(options?.get("multiple"))?.value === true;
  return { type: "menu", choices, isMultiple, isLoose: Boolean(choices) };
}

/** The choices in an array or a `Map`, if each is a primitive that is written out. */
function choicesIn(code: CellCode, given: Token[] = []): Choice[] | undefined {
  // A list that the cell goes on to fill is computed.
  const isNamed = given.length === 1 && given[0]!.type === "word";
  if (isNamed && ["push", "unshift", "splice", "set", "add"].some((word) => code.mentions(word)))
    return undefined;
  const data = code.resolve(given);
  const call = code.callIn(data);
  const choices = itemsOf(/^(?:Map|Set)$/.test(String(call?.path)) ? (call!.args[0] ?? []) : data)?.map(
    (item) => {
      const pair = call?.path[0] === "Map" ? itemsOf(item) : [item, item];
      const [key, value] = [literalOf(pair?.[0]), literalOf(pair?.[1])];
      const label = typeof key?.value === "number" ? key.value.toLocaleString("en") : String(key?.value);
      return value && { ...value, label: key && label.trim() };
    },
  );
  return choices?.length && choices.every(Boolean) ? (choices as Choice[]) : undefined;
}
