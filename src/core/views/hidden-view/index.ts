// What an override means to a view whose control is not in use. Loaded on first use.

import { parseText, readingsOf } from "../../../data/text.js";
import { isModuleName } from "../../../shared/cell-names.js";
import { equal } from "../../../shared/equal.js";
import { NotebookError } from "../../../shared/error.js";
import { type Input, isTyped, valueOf } from "../../overrides/input.js";
import { isLoader } from "../../runtime/imports.js";
import { type Variable, inputsOf, nameOf } from "../../runtime/internals.js";
import { originOf } from "../../runtime/walk.js";
import { type Control, chooseByLabel, isControl, moveControl, readControl, refusal } from "../control.js";
import { type Held, hold, holdText, sampleFor } from "./holding.js";
import { kindOf } from "./kind-of-view.js";
import type { Kind } from "./kind.js";

/** What this needs of what-ifs. */
export interface ControlBuilder {
  /** Loads a lazily imported notebook, and returns whether it came. */
  load(loader: Variable): Promise<boolean>;
  /** Builds a view's control off the page, for a variable that is running. */
  buildControl(reader: Variable, view: Variable): Promise<unknown>;
}

export interface Reading<T extends Input> {
  name: string;
  view: Variable;
  /** The variable that is computing the value. It computes again when choices that it has matched change. */
  reader: Variable;
  /** Oldest first. */
  writes: T[];
  /** A value of the view's type, if its control has been seen. */
  sample: unknown;
  whatIfs(): Promise<ControlBuilder>;
  /** Hears of each write that is tried. Without it, one that cannot be used is an error. */
  tried?(write: T, error?: NotebookError): void;
}

/** The value that the control would give for the latest write that it takes, else its own. */
export async function readThroughView<T extends Input>(reading: Reading<T>): Promise<unknown> {
  const { name, view, reader, writes, sample } = reading;
  // A lazy import's source is not here yet. Loading it runs none of its cells.
  for (let loader; (loader = loaderOf(view));) if (!(await (await reading.whatIfs()).load(loader))) break;
  const kind = kindOf(view);
  let built: Promise<unknown> | undefined;
  const build = (): Promise<unknown> =>
    (built ??= reading.whatIfs().then((engine) => engine.buildControl(reader, view)));

  async function read(write: Input): Promise<unknown> {
    if (!kind) return valueOf(write, sample, name);
    if (!("text" in write)) return readValue(kind, write.value, name);
    const { text } = write;
    const typed = isTyped(write, sampleFor(kind)) && hold(kind, write.typed);
    if (typed) return typed.value;
    if (/^\s*"/.test(text)) {
      const string = parseText(text, undefined, name);
      if (string !== text) return readValue(kind, isMultiple(kind) ? [string] : string, name);
    }
    let held = holdText(kind, text);
    if (!held && kind.type === "menu" && (kind.isLoose || !kind.choices?.every(hasLabel))) {
      const control = !kind.isLoose && (await build().catch(() => {}));
      if (!isControl(control)) return valueOf(write, sample, name);
      held = setText(control, write);
    }
    if (held) return held.value;
    // It may be no date, or no JSON, which says more.
    parseText(text, sampleFor(kind), name);
    throw refusal(name, text);
  }

  for (const write of [...writes].reverse()) {
    try {
      const value = await read(write);
      reading.tried?.(write);
      return value;
    } catch (error) {
      if (!reading.tried || !(error instanceof NotebookError)) throw error;
      reading.tried(write, error);
    }
  }
  return readControl((await build()) as Control);
}

const isMultiple = (kind: Kind): boolean => kind.type === "menu" && Boolean(kind.isMultiple);
const hasLabel = ({ label }: { label?: string | undefined }): boolean => label !== undefined;

function loaderOf(view: Variable): Variable | undefined {
  const [first] = inputsOf(originOf(view));
  // A hosted loader would bind the overridden name too.
  return first && isLoader(first) && isModuleName(nameOf(first)) ? first : undefined;
}

/** A value has its type already, so one that the control would not take is still passed on. */
function readValue(kind: Kind, value: unknown, name: string): unknown {
  const held = hold(kind, value);
  if (held) return Array.isArray(value) && equal(held.value, value) ? value : held.value;
  if (kind.type === "menu" && kind.choices && !kind.isLoose && Object(value) !== value)
    console.warn(`nb-embed: "${name}" is given ${JSON.stringify(value)}, which its control does not offer.`);
  return value;
}

function setText(control: Control, write: Extract<Input, { text: string }>): Held {
  const before = readControl(control);
  const takes = (value: unknown): boolean => equal(before, value) || moveControl(control, value);
  const values = isTyped(write, before) ? [write.typed] : readingsOf(write.text, before);
  const took = values.some(takes) || chooseByLabel(control, write.text);
  return took ? { value: readControl(control) } : undefined;
}
