// One input and its parameter.

import { functionBody } from "../../../core/cells/function-body.js";
import { literalSample } from "../../../core/cells/source-text.js";
import type { LiveNotebook } from "../../../core/notebook.js";
import { type Write, valueOf } from "../../../core/overrides/input.js";
import { type Control, isControl, readControl } from "../../../core/views/control.js";
import { parseText, readingsOf } from "../../../data/text.js";
import { viewName } from "../../../shared/cell-names.js";
import { equal } from "../../../shared/equal.js";
import { messageOf } from "../../../shared/error.js";
import type { Synced } from "../../owner/sandboxed.js";
import { isButton, isSecret, textOf, textOfControl } from "./text.js";

export class SyncedInput implements Synced {
  readonly key: string;

  readonly #notebook: LiveNotebook;
  readonly #name: string;
  /** The page's own override when syncing began. A reader who comes with no parameter gets that. */
  readonly #authors: Write | undefined;
  /** A value of the type that it holds, where that is known. */
  readonly #sample: unknown;
  /** Whether a field of the page that feeds it must not be in an address. */
  readonly #isFedSecret: () => boolean;
  readonly #parameter: () => string | undefined;
  /** The notebook's own value, once that is known. */
  #own: { value: unknown } | undefined;
  /** The parameter as we last read or wrote it. */
  #text: string | undefined;
  #takeBack: (() => void) | undefined;
  #hasWarned = false;

  constructor(
    notebook: LiveNotebook,
    name: string,
    key: string,
    isFedSecret: () => boolean,
    parameter: () => string | undefined,
  ) {
    this.#parameter = parameter;
    [this.#notebook, this.#name, this.key, this.#isFedSecret] = [notebook, name, key, isFedSecret];
    const variable = notebook.variableOf(name);
    this.#authors = notebook.writesOf(name).at(-1);
    this.#own = this.#isView ? undefined : literalOf(notebook, name);
    this.#sample = this.#own?.value ?? (variable && !this.#authors ? literalSample(variable) : undefined);
    this.follow();
  }

  follow(): void {
    const text = this.#parameter();
    if (text === this.#text || this.#isSecret) return;
    this.#text = text;
    this.#takeBack?.();
    const ignore = (error: unknown): void =>
      console.warn(`nb-embed: the link's "${this.key}" is ignored. ${messageOf(error)}.`);
    try {
      if (text !== undefined) this.#check(text);
      this.#takeBack = this.#notebook.override(this.#name, { text: text ?? "", onError: ignore });
    } catch (error) {
      return ignore(error);
    }
    if (text !== undefined) return;
    // A write that comes and goes puts the control back. What a script has written since has to be written over.
    this.#takeBack();
    const initial = this.#authors ?? this.#own;
    if (initial && this.#notebook.writesOf(this.#name).at(-1) !== this.#authors)
      this.#takeBack = this.#notebook.override(this.#name, { ...initial, onError: ignore });
  }

  noteDefault(): void {
    if (this.#own || this.#isView || this.#notebook.isOverridden(this.#name)) return;
    const { status, value } = this.#notebook.peek(this.#name);
    if (status === "fulfilled") this.#own = { value };
  }

  read(): { text: string | undefined; isNew: boolean } {
    const before = this.#text;
    this.#text = this.#isSecret ? undefined : this.#textNow();
    return { text: this.#text, isNew: this.#text !== before };
  }

  #textNow(): string | undefined {
    const control = this.#control;
    const state = this.#notebook.peek(this.#name);
    const write = this.#notebook.writesOf(this.#name).at(-1);
    if (!control && write === this.#authors) return undefined;
    if (isButton(control)) return undefined;
    // Until a control is built, or a value has come, the link stands.
    if (!control && (state.status !== "fulfilled" || this.#isBuilding)) return this.#text;

    const value = control ? readControl(control) : state.value;
    const text = control ? textOfControl(control) : textOf(value, this.#isView ? value : this.#sample);
    if (this.#isDefault(value, text, control)) return undefined;
    if (text === undefined && !this.#hasWarned) {
      this.#hasWarned = true;
      console.warn(`nb-embed: sync-url leaves out "${this.#name}", whose value cannot be written in a link.`);
    }
    return text;
  }

  #isDefault(value: unknown, text: string | undefined, control: Control | undefined): boolean {
    const authors = this.#authors;
    if (!authors)
      return control
        ? equal(value, this.#notebook.initialOf(control))
        : !!this.#own && equal(value, this.#own.value);
    if (!("text" in authors)) return equal(value, valueOf(authors, value, this.#name));
    return authors.text === text || readingsOf(authors.text, value).some((each) => equal(each, value));
  }

  /** A control refuses for itself. Any other cell would take a word in place of its number. */
  #check(text: string): void {
    if (this.#isView) return;
    const like =
      this.#sample ?? (this.#authors && "value" in this.#authors ? this.#authors.value : undefined);
    const value = parseText(text, like, this.#name);
    if (/^(?:number|boolean)$/.test(typeof like) && typeof value !== typeof like)
      throw new Error(`"${text}" is not a ${typeof like}`);
  }

  get #isView(): boolean {
    return this.#notebook.has(viewName(this.#name));
  }

  get #isBuilding(): boolean {
    return this.#notebook.peek(viewName(this.#name)).status === "pending";
  }

  get #control(): Control | undefined {
    const { value } = this.#notebook.peek(viewName(this.#name));
    return isControl(value) ? value : undefined;
  }

  /** A control that is not built can only be told by its code. */
  get #isSecret(): boolean {
    const control = this.#control;
    const cell = this.#notebook.cellOf(viewName(this.#name));
    const code = cell?.code ?? String(cell?.definition);
    const isByCode = /\.(?:password|file)\(|type["']?\s*[:=]\s*\\?["']?(?:password|file)\b/.test(code);
    return this.#isFedSecret() || (control ? isSecret(control) : isByCode);
  }
}

/** The value of a cell that is no more than a number, a string or a boolean. It is read, and not run. */
function literalOf(notebook: LiveNotebook, name: string): { value: unknown } | undefined {
  const cell = notebook.cellOf(name);
  const declared = new RegExp(String.raw`^(?:(?:const|let)\s+)?${name.replaceAll("$", "\\$")}\s*=`);
  const text = cell?.text?.replace(declared, "") ?? functionBody(String(cell?.definition));
  const literal = text
    .trim()
    .replace(/^\{\s*return\b(.*)\}$/s, "$1")
    .trim()
    .replace(/;$/, "")
    .replace(/^\((.*)\)$/s, "$1");
  try {
    // A minifier writes strings in backticks, and booleans as !0 and !1.
    const json = literal
      .replace(/^['`]([^'`"\\$]*)['`]$/, '"$1"')
      .replace(/^!0$/, "true")
      .replace(/^!1$/, "false")
      .replace(/^(-?)\./, (_, sign: string) => `${sign}0.`);
    const value: unknown = JSON.parse(json);
    return Object(value) === value ? undefined : { value };
  } catch {
    return undefined;
  }
}
