// An input's value as the text of a link, which is read back as an attribute is.

import { type Control, readControl } from "../../../core/views/control.js";
import { isDay } from "../../../data/days.js";
import { parseText } from "../../../data/text.js";
import { equal } from "../../../shared/equal.js";

/** Servers and mail programs cut addresses that are much longer. */
const LONGEST = 1000;

/** `like` is a value of the type that the cell will be known to hold. Nothing, if no text would give the value back. */
export function textOf(value: unknown, like: unknown): string | undefined {
  const givesItBack = (spell: () => string): boolean => {
    try {
      return spell().length <= LONGEST && equal(parseText(spell(), like, ""), value);
    } catch {
      return false;
    }
  };
  // Some rows of a table may be megabytes.
  if (Array.isArray(value) && value.length > LONGEST) return undefined;
  const plain = (): string =>
    value instanceof Date ? value.toISOString().replace(isDay(value) ? /T.*/ : "", "") : String(value);
  return [plain, () => JSON.stringify(value)].find(givesItBack)?.();
}

export function textOfControl(control: Control): string | undefined {
  const value = readControl(control);
  if (Number.isNaN(value)) return "null";
  // A menu or a radio group knows its objects and dates by identity, so text chooses those by their labels.
  const isGroup = fieldsIn(control, "select:not([multiple]), [type=radio]").length > 0;
  const isOfSeveral = control instanceof Element && control.querySelector("form");
  if (isGroup && !isOfSeveral && Object(value) === value)
    return fieldsIn(control, "option:checked, label:has(> input:checked)")[0]?.textContent.trim();
  const hasObjects = Array.isArray(value) && value.some((item) => Object(item) === item);
  return hasObjects && fieldsIn(control, "[multiple], [type=checkbox]").length > 0
    ? undefined
    : textOf(value, value);
}

/** What must not be in an address. */
export const isSecret = (control: unknown): boolean =>
  fieldsIn(control, "[type=password], [type=file], [autocomplete*=password]").length > 0;

/** Its value counts presses, which no link can repeat. */
export const isButton = (control: unknown): boolean =>
  fieldsIn(control, "button, [type=button]").length > 0 &&
  fieldsIn(control, "input:not([type=button]), select, textarea, svg, canvas").length === 0;

const fieldsIn = (control: unknown, selector: string): Element[] =>
  control instanceof Element
    ? [...(control.matches(selector) ? [control] : []), ...control.querySelectorAll(selector)]
    : [];
