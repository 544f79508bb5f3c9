/** Whether an attribute that may have text is there. A bare one is empty text, and a framework turns one off with `false`. */
export const isOn = (value: unknown): boolean => value != null && value !== false;
