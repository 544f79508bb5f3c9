// What an element shows, as a picture, and a value, as data. In any browser.

export { toCsv } from "./csv.js";
export { toJson } from "./json.js";
export { type PngExport, type PngOptions, toPng } from "./png.js";
export { type SvgExport, type SvgOptions, toSvg } from "./svg.js";
