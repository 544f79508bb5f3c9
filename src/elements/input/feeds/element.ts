import type { Input } from "../../../core/overrides/input.js";
import { readControl } from "../../../core/views/control.js";
import { equal } from "../../../shared/equal.js";
import { NotebookError } from "../../../shared/error.js";
import { ancestors, elementById } from "../../base/ancestors.js";
import type { NbNotebook } from "../../notebook/nb-notebook.js";
import type { Emit, FedElement } from "./feed.js";
import { readBlob, readString } from "./file.js";
import { feedFromNotebook } from "./notebook.js";

/** Follows the element with this id, and any that later takes its place. */
export function feedFromElement(input: FedElement, id: string, emit: Emit, signal: AbortSignal): void {
  let source: Element | null | undefined;
  let following: AbortController | undefined;
  const look = (): void => {
    const found = elementById(input, id);
    // The parser may not have reached it yet, and one that has left the page has left its last value.
    if (found === source || (!found && (source || document.readyState === "loading"))) return;
    following?.abort();
    following = new AbortController();
    source = found;
    const problem = (text: string): void =>
      emit(Promise.reject(new NotebookError("bad-input", `The input for "${input.name}" ${text}.`)));
    if (!found) problem(`comes from "${id}", but no element has that id`);
    else if (found.localName !== "nb-notebook") feedFromControl(input, found, emit, following.signal);
    else if (input.cell) feedFromNotebook(input, found as NbNotebook, input.cell, emit, following.signal);
    else problem(`comes from a notebook, so it needs a cell attribute as well`);
  };

  const observer = new MutationObserver(look);
  for (const root of ancestors(input))
    if ("getElementById" in root) observer.observe(root, { childList: true, subtree: true });
  document.addEventListener("DOMContentLoaded", look, { signal });
  signal.addEventListener("abort", () => {
    observer.disconnect();
    following?.abort();
  });
  look();
}

function feedFromControl(input: FedElement, control: Element, emit: Emit, signal: AbortSignal): void {
  let last: unknown = feedFromControl;
  /** Stops the reading of a file that a newer one has replaced. */
  let reading: AbortController | undefined;
  signal.addEventListener("abort", () => reading?.abort());
  const read = (): void => {
    const { value, isChoice } = readField(control);
    // Both `input` and `change` announce one change.
    if (signal.aborted || equal(value, last)) return;
    reading?.abort();
    reading = new AbortController();
    emit(toInput(input, (last = value), isChoice, reading.signal));
  };
  // At the root, since it is another radio button of the group that hears of a change.
  const root = control.getRootNode();
  const isOurs = ({ target }: Event): boolean =>
    control.contains(target as Node) || (target as HTMLInputElement).type === "radio";
  for (const type of ["input", "change"]) {
    control.addEventListener(type, read, { signal });
    root.addEventListener(type, (event) => isOurs(event) && read(), { signal });
  }
  // A form resets its fields after the event.
  root.addEventListener("reset", () => setTimeout(read), { signal });
  read();
}

/** A choice's text was written by the page's author, as an attribute's is. Typed text is only ever text. */
function readField(control: Element): { value: unknown; isChoice: boolean } {
  const { type, name, form } = control as HTMLInputElement;
  const group =
    type === "radio"
      ? (form ?? (control.getRootNode() as ParentNode))
      : "value" in control
        ? undefined
        : control;
  if (!group) {
    const value = readControl(control);
    return {
      value: value instanceof FileList ? [...value] : value,
      isChoice: /^(?:select-one|hidden)$/.test(type),
    };
  }
  const checked = [...group.querySelectorAll<HTMLInputElement>("[type=radio]:checked")];
  return { value: checked.find((radio) => group === control || radio.name === name)?.value, isChoice: true };
}

/** An empty field that is not for text, or a group with nothing chosen, leaves the cell to the notebook. */
function toInput(
  input: FedElement,
  value: unknown,
  isChoice: boolean,
  signal: AbortSignal,
): Input | Promise<Input> | undefined {
  const { type } = input;
  if (value == null || Number.isNaN(value)) return undefined;
  if (value instanceof Blob) return readBlob(input, value, signal);
  if (Array.isArray(value) && value[0] instanceof Blob) {
    const files = Promise.all(value.map((file: Blob) => readBlob(input, file, signal)));
    return files.then((inputs) => ({ value: inputs.map((each) => (each as { value: unknown }).value) }));
  }
  if (typeof value !== "string") return { value };
  if (type && type !== "text" && !value.trim()) return undefined;
  if (!type) return isChoice ? { text: value } : { value };
  return readString(input, value, signal);
}
