// What a person has picked, and the markup and the command for it. It needs nothing of Node.

import type { CellRef } from "../core/index.js";
import type { Preload, Snippet } from "../snippet/markup.js";

export interface PickableCell {
  /** Its name, else its id, else its index. */
  ref: CellRef;
  label: string;
  /** The start of its source. */
  source: string;
  /** It is a document's page, or a part of one, whose cells are listed too. */
  isHolder: boolean;
  /** The views that it depends on, however far up. */
  views: string[];
  /** The labels of the cells that `effects` would run for it. */
  effects: string[];
  /** For a view, the attribute that sets it, if one can. */
  attribute?: string | undefined;
}

/** All that the page is told of a notebook. */
export interface Offer {
  title: string;
  /** As it was given to the command, and the flags that a build needs too. */
  notebook: string;
  flags: string[];
  /** The address of our script, and the attributes that say where the notebook and its libraries are. */
  script: string;
  tag: Snippet["notebook"];
  cells: PickableCell[];
  warnings: string[];
}

export interface Choice {
  cells: CellRef[];
  /** Attribute text, by attribute. */
  inputs: Record<string, string>;
  /** By ref. */
  alts: Record<string, string>;
  src: string;
  script: string;
  effects?: boolean;
  actions?: boolean;
  alt?: boolean;
  syncUrl?: boolean;
  scopeStyles?: boolean;
  sandbox?: boolean;
}

/** What the page asks of the command. `inputs` are spelled as in their attributes. */
export interface PreloadQuestion extends Pick<Choice, "cells" | "src" | "script" | "effects"> {
  inputs: string[];
  isBundled: boolean;
}

export interface PreloadAnswer {
  preloads: Preload[];
  warnings: string[];
}

/** Controls have nothing to download or to describe. */
export const isFigure = ({ ref, isHolder }: PickableCell): boolean =>
  !isHolder && !String(ref).startsWith("viewof ");

/** In the notebook's order. */
export const pickedIn = ({ cells }: Offer, choice: Choice): PickableCell[] =>
  cells.filter(({ ref }) => choice.cells.includes(ref));

export function snippetOf(offer: Offer, choice: Choice, preloads: Preload[] = []): Snippet {
  const { src, script, effects, syncUrl, scopeStyles, sandbox } = choice;
  const picked = pickedIn(offer, choice);
  return {
    script,
    preloads,
    notebook: {
      ...offer.tag,
      src,
      effects,
      "sync-url": syncUrl,
      "scope-styles": scopeStyles,
      sandbox,
      ...choice.inputs,
    },
    cells: picked.map(({ ref }) => ref),
    cellAttributes: picked.map((cell) =>
      isFigure(cell)
        ? { actions: choice.actions, alt: (choice.alt && choice.alts[cell.ref]) || undefined }
        : {},
    ),
  };
}

const quoted = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** For a POSIX shell. */
export function buildLineOf(offer: Offer, choice: Choice): string {
  const words = [offer.notebook, ...pickedIn(offer, choice).map(({ ref }) => String(ref))];
  const flags = [...(choice.effects ? ["--effects"] : []), ...offer.flags, "--out-dir", "site"];
  const all = words.some((word) => word.startsWith("-")) ? [...flags, "--", ...words] : [...words, ...flags];
  return `npx nb-embed build ${all.map(quoted).join(" ")}`;
}
