/** Whether an attribute that may have text is there. A bare one is empty text, and a framework turns one off with `false`. */
export const isOn = (value: unknown): boolean => value != null && value !== false;

/** Such a property as its attribute. */
export const attributeFor = (value: string | boolean | null | undefined): string | null =>
  value === true ? "" : isOn(value) ? String(value) : null;
