import { messageOf } from "../../shared/error.js";
import { MAX_DEPTH, type Reading, lineAt, unreadable } from "./problem.js";

export async function readJson(text: string, reading: Reading): Promise<unknown> {
  checkDepth(text, reading);
  try {
    return JSON.parse(text);
  } catch (cause) {
    // Only some browsers say where, and only for some mistakes.
    const { firstMistake } = await import("./json-mistake.js");
    const { offset, kind = messageOf(cause) } = firstMistake(text) ?? { offset: 0 };
    throw unreadable(
      reading,
      `line ${lineAt(text, offset)} is not valid JSON (${kind}). Mend that line`,
      cause,
    );
  }
}

/** One JSON value on each line. Blank lines are skipped. */
export function readJsonLines(text: string, reading: Reading): unknown[] {
  checkDepth(text, reading);
  return text.split("\n").flatMap((line, i) => {
    try {
      return line.trim() ? [JSON.parse(line) as unknown] : [];
    } catch (cause) {
      throw unreadable(
        reading,
        `line ${i + 1} is not valid JSON (${messageOf(cause)}). Mend that line`,
        cause,
      );
    }
  });
}

/** Whatever walks the value later would run out of stack, far from the cause. */
function checkDepth(text: string, reading: Reading): void {
  for (let at = 0, depth = 0, inString = false; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === "\\") at++;
      else inString = character !== '"';
    } else if (character === '"') inString = true;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > MAX_DEPTH) {
      throw unreadable(
        reading,
        `line ${lineAt(text, at)} is nested over the limit of ${MAX_DEPTH} levels. Flatten it`,
      );
    }
  }
}
