// What a control of some kind would hold if it were set, worked out without one.

import { asDate, readingsOf } from "../../../data/text.js";
import type { Kind, Menu } from "./kind.js";

/** A value in a box, or nothing if the control would not take it. */
export type Held = { value: unknown } | undefined;

const DAY = 86_400_000;
const MINUTE = 60_000;

/** A value of the type that the control holds. */
export function sampleFor(kind: Kind): unknown {
  if (kind.type === "menu") return kind.isMultiple ? [] : kind.choices?.[0]?.value;
  if (kind.type === "form") return undefined;
  return kind.type === "text"
    ? ""
    : kind.type === "number"
      ? 0
      : kind.type === "boolean"
        ? false
        : new Date(0);
}

export function holdText(kind: Kind, text: string): Held {
  for (const reading of readingsOf(text, sampleFor(kind))) {
    const held = hold(kind, reading);
    if (held) return held;
  }
  const choice = kind.type === "menu" && text && kind.choices?.find(({ label }) => label === text);
  return choice ? { value: kind.isMultiple ? [choice.value] : choice.value } : undefined;
}

export function hold(kind: Kind, value: unknown): Held {
  if (value == null) return { value };
  const isPrimitive = Object(value) !== value;
  switch (kind.type) {
    case "text":
      return isPrimitive ? { value: `${value as string}` } : undefined;
    case "number": {
      const number = typeof value === "string" && value.trim() ? Number(value) : value;
      return typeof number === "number" && !isNaN(number) ? { value: number } : undefined;
    }
    case "boolean":
      return typeof value === "boolean" || typeof value === "number" ? { value: Boolean(value) } : undefined;
    case "menu":
      return choose(kind, value);
    case "form": {
      if (isPrimitive) return undefined;
      const members = Object.entries(value).map(([key, given]: [string, unknown]): [string, unknown] => {
        const member = kind.members.get(key);
        return [key, (member && hold(member, given))?.value ?? given];
      });
      if (members.every(([key, held]) => held === (value as Record<string, unknown>)[key])) return { value };
      return { value: Array.isArray(value) ? members.map(([, held]) => held) : Object.fromEntries(members) };
    }
    default: {
      const date = asDate(value) ?? value;
      if (!(date instanceof Date)) return undefined;
      const step = kind.type === "day" ? DAY : kind.type === "minute" ? MINUTE : 1;
      return { value: +date % step === 0 ? date : new Date(Math.floor(+date / step) * step) };
    }
  }
}

function choose({ choices, isMultiple, isNative }: Menu, given: unknown): Held {
  if (!choices || Array.isArray(given) !== Boolean(isMultiple)) return undefined;
  const wanted = [given].flat().map((each: unknown) => (isNative ? String(each) : each));
  const chosen = choices.map(({ value }) => value).filter((value) => wanted.includes(value));
  if (chosen.length === 0 && wanted.length > 0) return undefined;
  return { value: isMultiple ? chosen : chosen[0] };
}
