// Reading and moving the control behind a view, by the conventions of `Generators.input`.

import { equal } from "../data/equal.js";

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
    for (const field of inner) setField(field, to);
    setField(control, to);
  };
  const refused = (): boolean => {
    const after = readControl(control);
    const stuck = typeof value !== "number" && equal(after, before) && String(after) !== String(value);
    return stuck || (isBlank(after) && !isBlank(value));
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
  const source = inner.find((field) => field.checked) ?? inner[0];
  announce(source ?? control, source ? ["input", "change"] : [eventOf(control)]);
  return !refused();
}

/** Picks the option or radio button with this label, which is how text can choose among objects. */
export function chooseByLabel(control: Control, text: string): boolean {
  const choices = (control as Partial<Element>).querySelectorAll?.("option, label:has(> [type=radio])") ?? [];
  const choice = [...choices].find(({ textContent }) => textContent.trim() === text);
  if (!choice) return false;
  const isOption = choice instanceof HTMLOptionElement;
  const field = isOption ? choice.closest("select") : choice.querySelector("input");
  if (!field) return false;
  if (isOption) (field as HTMLSelectElement).selectedIndex = choice.index;
  else (field as HTMLInputElement).checked = true;
  announce(field, ["input", "change"]);
  return true;
}

function announce(source: EventTarget, types: string[]): void {
  for (const type of types) source.dispatchEvent(new Event(type, { bubbles: true }));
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
 * listener. Setting it moves nothing, so the fields must be set too: those that now show the same value.
 */
function innerFields(control: Control, current: unknown): Field[] {
  const isPlain = Object.getOwnPropertyDescriptor(control, "value")?.writable;
  if (!isPlain || !("querySelectorAll" in control)) return [];
  const fields = [...(control as Element).querySelectorAll<Field>("input, select, textarea")];
  const boxes = fields.filter(({ type }) => type === "radio" || type === "checkbox");
  const checked = boxes.filter((box) => box.checked).map((box) => box.value);
  if (boxes.length > 1 && String(checked) === String([current])) return boxes;
  return fields.filter((field) => String(readControl(field)) === String(current) || field.value === current);
}
