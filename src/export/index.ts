// What an element shows, as a picture, in any browser.

export { type PngExport, type PngOptions, toPng } from "./png.js";
export { type SvgExport, type SvgOptions, toSvg } from "./svg.js";
