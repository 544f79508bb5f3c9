import { decoded } from "../../shared/url.js";
import { type Specifier, parseSpecifier } from "./specifier.js";

const CDN =
  /^(?:https?:)?\/\/(?:(?:cdn\.jsdelivr\.net|fastly\.jsdelivr\.net|cdn\.observableusercontent\.com)\/npm\/|(?:www\.)?unpkg\.com\/|esm\.sh\/(?:v\d+\/)?(?!gh\/|jsr\/|pr\/)|esm\.run\/|cdn\.skypack\.dev\/(?!pin\/|-\/)|(?:ga\.jspm\.io|(?:dev\.)?jspm\.(?:dev|io))\/(?:npm:)?|cdn\.pika\.dev\/|bundle\.run\/|wzrd\.in\/standalone\/)/;

/** The package that a specifier names: bare, with `npm:`, or by its URL on a public CDN. */
export function npmSpecifierOf(text: string): Specifier | undefined {
  const rest = CDN.test(text)
    ? decoded(text.replace(CDN, "").replace(/[?#].*/, ""))
    : text.replace(/^npm:/, "");
  return /^(?:[a-z][\w+.-]*:|\.{0,2}\/)/i.test(rest) ? undefined : parseSpecifier(rest);
}

/** These hosts make a script of a package's CommonJS, so the package's own file will not do as one. */
export const isBundledByHost = (text: string): boolean =>
  /^(?:https?:)?\/\/(?:bundle\.run|wzrd\.in)\//.test(text);
