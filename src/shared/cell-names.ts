// The names of a notebook's variables. `viewof x` holds a control and `x` its value. `initial x`, `mutable x` (or
// `mutator x`) and `x` make up a mutable. `module 1` loads an import, and `cell 1` stands for a cell that has no name.

export type Prefix = "viewof" | "mutable" | "initial" | "mutator";

const PREFIX = /^(viewof|mutable|initial|mutator) /;

export const viewName = (stem: string | null | undefined): string => `viewof ${stem}`;
export const mutableName = (stem: string | null): string => `mutable ${stem}`;
export const initialName = (stem: string): string => `initial ${stem}`;
export const moduleName = (number: number): string => `module ${number}`;
export const anonymousName = (id: string): string => `cell ${id}`;

/** The variable through which a source cell sees an override of what it declares. */
export const givenName = (name: string | null): string => `given ${name}`;

/** The names that one stem can have in a cell's inputs. */
export const namesFor = (stem: string): string[] => [stem, viewName(stem), mutableName(stem)];

export const prefixOf = (name: string | number | null | undefined): Prefix | undefined =>
  PREFIX.exec(name as string)?.[1] as Prefix | undefined;

export const isViewName = (name: string | number | null | undefined): boolean => prefixOf(name) === "viewof";
export const isModuleName = (name: string | null | undefined): boolean => /^module \d+$/.test(name!);
export const isAnonymousName = (name: string | null | undefined): boolean => /^cell \w+$/.test(name!);

/** The name without its prefix or, given `only`, without that one. */
export const stemOf = (name: string, only?: Prefix): string =>
  only && prefixOf(name) !== only ? name : name.replace(PREFIX, "");

/** Plain JavaScript, and so the hosted import form, spells `viewof x` as `viewof$x`. */
export const spaced = (name: string): string => name.replace(/^(viewof|mutable)\$/, "$1 ");

/** What the notebook's author calls a variable. Null if it has no name of theirs. */
export const ownName = (name: string | null | undefined): string | null =>
  !name || isAnonymousName(name) ? null : spaced(name);
