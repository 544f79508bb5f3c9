import { NotebookError, messageOf } from "../../shared/error.js";
import { isObjectText } from "./hydration.js";

/** Reads an attribute that is a JSON object, or its property, which may be the object itself. */
export function objectOf(given: unknown, name: string, example: string): Record<string, unknown> {
  try {
    const parsed: unknown = (typeof given === "string" ? JSON.parse(given.trim() || "{}") : given) ?? {};
    if (Array.isArray(parsed) || typeof parsed !== "object") throw new Error("it is not an object");
    return parsed as Record<string, unknown>;
  } catch (cause) {
    const reason = isObjectText(given) ? `an object was turned into the text ${given}` : messageOf(cause);
    const message = `\`${name}\` cannot be read (${reason}). Write it like ${name}='${example}'.`;
    throw new NotebookError("bad-input", message, { cause });
  }
}
