// A notebook that shows nothing, and that nothing else in the page uses.

import { sourceExtensionOf } from "../../formats/extensions.js";
import { seemsOpen } from "./controller.js";
import type { NbInput } from "../input/nb-input.js";
import type { Owner } from "../owner/owned-element.js";
import { type Slip, contentOf, isLost, pageMentions, partsAround } from "./slip.js";
import { closingAdvice } from "./unclosed.js";

const isAddress = (text: string): boolean =>
  /^@[\w-]+\/|observablehq\.com|(?:\/|\.m?js)$/.test(text) || Boolean(sourceExtensionOf(text));

export function explainUnusedNotebook({ element, session, parts }: Owner): Slip | undefined {
  const { id } = element;
  const slip = (text: string, isSure = false): Slip => ({ elements: [element], text, isSure });
  const isScripted = (): boolean =>
    (id !== "" && pageMentions(`["'\`#]`, id)) || pageMentions(String.raw`Selector\w*\(.`, "nb-notebook");

  if (session.status === "idle" && !element.src && !element.module) {
    const stray = [...element.attributes].find(
      ({ name, value }) => !/^(?:input-|data-|cdn$|api$)/.test(name) && isAddress(value),
    );
    const hasNoScripts = [...document.scripts].every(({ src }) => src.includes("nb-embed"));
    if (!(stray || hasNoScripts) || isScripted()) return undefined;
    const cure = stray ? `Write \`src\` in place of \`${stray.name}\`` : "Give its address in `src`";
    return slip(`has no notebook to load. ${cure}.`, Boolean(stray));
  }

  if (!session.notebook || session.notebook.isUsed || !element.src || element.hidden) return undefined;
  const isFed = (part: Element): boolean => id !== "" && (part as NbInput).from === id;
  // A cell of its own, or one that has lost it, has the better message.
  if ([...parts].some((part) => !part.matches("nb-input"))) return undefined;
  if (partsAround(element).some((part) => isFed(part) || isLost(part)) || isScripted()) return undefined;

  const content = contentOf(element).filter((node) => node.nodeName !== "TEMPLATE");
  if (element.cells == null ? !id && content.length === 0 : String(element.cells).includes("*"))
    return slip("shows nothing, since its notebook has no cell to show. Check `src`.", true);
  const cause =
    element.cells != null
      ? "its `cells` is empty"
      : content.length > 0
        ? "it has content but no <nb-cell>"
        : "it has an id but no <nb-cell>";
  const closing = content.length > 0 && seemsOpen(element) ? ` ${closingAdvice("nb-notebook")}` : "";
  const cure = 'Add cells="*" to show the whole notebook, or `hidden` if only a script uses it.';
  return slip(`shows nothing, since ${cause}.${closing} ${cure}`, !id);
}
