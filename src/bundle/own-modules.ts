// nb-embed's own modules, where a bundler has to be told of them by name.

import { fileURLToPath } from "node:url";
import type { VendorFeature } from "../library/catalogue/row.js";
import { posix } from "../store/write.js";

/** The folder that they are in. */
export const RUNTIME = posix(fileURLToPath(new URL("../", import.meta.url)));

/** A path under that folder, less its extension. */
export type OwnModule = string & { readonly isChecked: unique symbol };

/** What a site can do without: a lazy module, or one of the groups that site/runtime.ts names. */
export type Feature = OwnModule | VendorFeature | "scripts";

/** Takes only a string literal, so that scripts/build.js can fail for a module that is not there. */
export const ownModule = <T extends string>(path: string extends T ? never : T): OwnModule =>
  path as string as OwnModule;

export const fileOfModule = (module: OwnModule): string => `${RUNTIME}${module}.js`;

/** How the cells of a Framework page or a Quarto document show. */
export const DOCUMENT = [ownModule("elements/cell/figure/index"), ownModule("elements/cell/figure/document")];
