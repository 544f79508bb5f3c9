// Reads computed CSS values.

export const CLEAR = "rgba(0, 0, 0, 0)";

/** Splits at each separator that is in no brackets or quotes. */
export function split(value: string, separator: "," | " "): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of value.matchAll(/"(?:\\.|[^"\\])*"|[(), ]|[^"(), ]+/g)) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (token === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** Pixels, a percentage of `whole`, or the sum of both that a `calc()` computes to. */
export function lengthOf(value: string, whole: number): number {
  let sum = 0;
  for (const [, minus, number, unit] of value.matchAll(/(- )?(-?[\d.]+(?:e[+-]?\d+)?)(px|%)/g))
    sum += (minus ? -1 : 1) * Number(number) * (unit === "%" ? whole / 100 : 1);
  return sum;
}

/** The text of a quoted string. */
export const unquote = (value: string): string =>
  value
    .replace(/^(["'])([^]*)\1$/, "$2")
    .replace(/\\(?:([\da-f]{1,6}) ?|([^]))/gi, (_, code: string | undefined, character: string) =>
      code ? String.fromCodePoint(parseInt(code, 16)) : character,
    );

export function urlOf(value: string): string | undefined {
  const [, url] = /^url\(("(?:\\.|[^"\\])*"|[^)]*)\)/.exec(value) ?? [];
  return url && unquote(url);
}

/** What colours come to, each laid over the last, in sRGB. */
export function blend(...colors: string[]): { rgb: string; alpha: number } {
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })!;
  for (const color of colors) Object.assign(context, { fillStyle: color }).fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = context.getImageData(0, 0, 1, 1).data;
  return { rgb: `rgb(${red}, ${green}, ${blue})`, alpha: alpha! / 255 };
}

/** Programs that read SVG know neither `oklch()` nor, many of them, `rgba()`. */
export function colorOf(value: string): { rgb: string; alpha: number } {
  const [, channels, alpha = "1"] = /^rgba?\((\d+, \d+, \d+)(?:, ([\d.]+))?\)$/.exec(value) ?? [];
  if (channels) return { rgb: `rgb(${channels})`, alpha: Number(alpha) };
  const [opacity] = /(?<=\/ )[\d.]+(?=\)$)/.exec(value) ?? [];
  // A canvas keeps little of a faint colour, so it is given the solid one.
  return opacity ? { ...blend(value.replace(/ \/ [\d.]+\)$/, ")")), alpha: Number(opacity) } : blend(value);
}

export interface Shadow {
  color: string;
  x: number;
  y: number;
  blur: number;
  spread: number;
  isInset: boolean;
}

export function shadowsOf({ boxShadow }: CSSStyleDeclaration): Shadow[] {
  return (boxShadow === "none" ? [] : split(boxShadow, ",")).flatMap((shadow) => {
    const [color = CLEAR, ...rest] = split(shadow, " ");
    const [x = 0, y = 0, blur = 0, spread = 0] = rest.map(parseFloat);
    return color === CLEAR ? [] : { color, x, y, blur, spread, isInset: rest.includes("inset") };
  });
}
