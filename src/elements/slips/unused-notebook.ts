// A notebook that shows nothing, and that nothing else in the page uses.

import { sourceExtensionOf } from "../../formats/extensions.js";
import type { Owner } from "../owner/owner.js";
import { seemsOpen } from "./seems-open.js";
import { type Slip, contentOf, isLost, ownedAround, pageMentions } from "./slip.js";
import { closingAdvice } from "./unclosed.js";

const isAddress = (text: string): boolean =>
  /^@[\w-]+\/|observablehq\.com|(?:\/|\.m?js)$/.test(text) || Boolean(sourceExtensionOf(text));

export function explainUnusedNotebook({ element, session, owned }: Owner): Slip | undefined {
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
  const isFed = (tag: Element): boolean => id !== "" && (tag as { from?: string }).from === id;
  // A cell of its own, or one that has lost it, has the better message.
  if ([...owned].some((tag) => !tag.matches("nb-input"))) return undefined;
  if (ownedAround(element).some((tag) => isFed(tag) || isLost(tag)) || isScripted()) return undefined;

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
