// Reading and moving the control behind a view, by the conventions of `Generators.input`.

import { equal } from "../../shared/equal.js";
import { NotebookError } from "../../shared/error.js";

/** A form field, an Observable Input, or any other event target that has a `value`. */
export type Control = EventTarget & { type?: string; value?: unknown };

type Field = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedOptions">;

export function isControl(value: unknown): value is Control {
  return typeof (value as Partial<Control> | null | undefined)?.addEventListener === "function";
}

/** The event by which the control announces a new value. */
export function eventOf({ type = "" }: Control): string {
  return /^(?:button|submit|checkbox)$/.test(type) ? "click" : type === "file" ? "change" : "input";
}

export function readControl(control: Control): unknown {
  const field = control as Field;
  switch (control.type) {
    case "range":
    case "number":
      return field.valueAsNumber;
    case "date":
      return field.valueAsDate;
    case "checkbox":
      return field.checked;
    case "file":
      return field.multiple ? field.files : field.files?.[0];
    case "select-multiple":
      return Array.from(field.selectedOptions, (option) => option.value);
    default:
      return control.value;
  }
}

/**
 * Moves the control as a person would, events included. A control may clamp or round the value. If it
 * cannot take it at all, as with an option that a menu lacks, it is left as it was and the result is false.
 */
export function moveControl(control: Control, value: unknown): boolean {
  const before = readControl(control);
  const inner = innerFields(control, before);
  const move = (to: unknown): void => {
    for (const [field, key] of inner) {
      if (key === undefined) setField(field, to);
      else if (key in (to as object)) setField(field, (to as Record<string, unknown>)[key]);
    }
    setField(control, to);
  };
  const refused = (): boolean => {
    const after = readControl(control);
    // A control may hold a value as text, and a number that it clamps may leave it where it was.
    const took =
      typeof value === "number" ||
      equal(after, value) ||
      (Object(value) !== value && String(after) === String(value));
    return (!took && equal(after, before)) || (isBlank(after) && !isBlank(value));
  };
  try {
    move(value);
    if (refused()) {
      if (!equal(readControl(control), before)) move(before);
      return false;
    }
  } catch {
    return false;
  }
  const fields = [...inner.keys()];
  announce(control, fields.find(({ checked }) => checked) ?? fields[0]);
  return !refused();
}

/** Picks the option or radio button with this label, which is how text can choose among objects. */
export function chooseByLabel(control: Control, text: string): boolean {
  const choices = (control as Partial<Element>).querySelectorAll?.("option, label:has(> [type=radio])") ?? [];
  const choice = [...choices].find(({ textContent }) => textContent.trim() === text);
  const isOption = choice?.localName === "option";
  const field = isOption ? choice.closest("select") : choice?.querySelector("input");
  if (!field) return false;
  Object.assign(field, isOption ? { selectedIndex: (choice as HTMLOptionElement).index } : { checked: true });
  announce(control, field);
  return true;
}

/** The error for what the control of `name` does not take. */
export function refusal(name: string, given: unknown): NotebookError {
  const shown = Object(given) === given ? "that value" : String(given);
  const message = `The control of "${name}" does not take "${shown}". Give it one of the values that it offers.`;
  return new NotebookError("bad-input", message, { cell: name });
}

/** Sends the events of a change, from the field inside the control where there is one. */
function announce(control: Control, field?: EventTarget): void {
  // Hand-written views often pass their value in `detail`, and their listeners count on it.
  const init = { bubbles: true, detail: readControl(control) };
  for (const type of field ? ["input", "change"] : [eventOf(control)]) {
    (field ?? control).dispatchEvent(new CustomEvent(type, init));
  }
}

function isBlank(value: unknown): boolean {
  return value == null || value === "" || Number.isNaN(value) || (Array.isArray(value) && value.length === 0);
}

function setField(control: Control, value: unknown): void {
  const field = control as Field;
  const chosen = (option: { value: string }): boolean => [value].flat().map(String).includes(option.value);
  switch (control.type) {
    case "range":
    case "number":
      if (value !== null && isNaN(Number(value)) && !Number.isNaN(value)) throw new TypeError("not a number");
      field.valueAsNumber = value === null ? NaN : Number(value);
      break;
    case "date":
      field.valueAsDate = value === null ? null : new Date(value as Date);
      break;
    case "checkbox":
    case "radio":
      field.checked = typeof value === "boolean" ? value : chosen(field);
      break;
    case "select-multiple":
      for (const option of field.options) option.selected = chosen(option);
      break;
    default:
      control.value = value;
  }
}

/**
 * Views from before Observable Inputs are forms whose `value` is a plain property, copied from their fields by a
 * listener. Setting it moves nothing, so the fields must be set too: those that now show the value or, each with
 * its key, one member of it.
 */
function innerFields(control: Control, current: unknown): Map<Field, string | undefined> {
  const isPlain = Object.getOwnPropertyDescriptor(control, "value")?.writable;
  const all = isPlain && (control as Partial<Element>).querySelectorAll?.<Field>("input, select, textarea");
  const fields = [...(all || [])];
  if (current?.constructor === Object) {
    return new Map(
      fields.filter(({ name }) => Object.hasOwn(current, name)).map((field) => [field, field.name]),
    );
  }
  const boxes = fields.filter(({ type }) => type === "radio" || type === "checkbox");
  const checked = boxes.filter((box) => box.checked).map((box) => box.value);
  const isGroup = boxes.length > 1 && String(checked) === String([current]);
  const shows = (field: Field): boolean =>
    String(readControl(field)) === String(current) || field.value === current;
  return new Map((isGroup ? boxes : fields.filter(shows)).map((field) => [field, undefined]));
}
