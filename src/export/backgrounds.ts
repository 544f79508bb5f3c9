// What is behind an HTML box: its own colour, gradients and images, and the page's colour.

import { shapeOf } from "./borders.js";
import { type Box, isEmpty, paddingBox } from "./box.js";
import { CLEAR, blend, lengthOf, split, urlOf } from "./css-values.js";
import type { Drawing } from "./drawing.js";
import { create, paint } from "./markup.js";
import { ancestorsOf } from "./shown.js";

const WHITE = "rgb(255, 255, 255)";
const DARK_CANVAS = "rgb(18, 18, 18)";

/** The colour of the page at an element, unless it is white. Light text would be lost without it. */
export function backdropAt(element: Element): string | undefined {
  const styles = [element, ...ancestorsOf(element)].map((each) => getComputedStyle(each));
  const scheme = styles.at(-1)!.colorScheme;
  const isDark =
    scheme.includes("dark") &&
    (!scheme.includes("light") || matchMedia("(prefers-color-scheme: dark)").matches);
  const colors = styles.map(({ backgroundColor }) => backgroundColor).filter((color) => color !== CLEAR);
  if (colors[0] === WHITE || (colors.length === 0 && !isDark)) return undefined;
  return blend(isDark ? DARK_CANVAS : WHITE, ...colors.reverse()).rgb;
}

export function drawBackground(box: Box, style: CSSStyleDeclaration, drawing: Drawing): SVGElement[] {
  const { backgroundColor, backgroundImage, backgroundClip } = style;
  if ((backgroundColor === CLEAR && backgroundImage === "none") || backgroundClip === "text") return [];
  const d = shapeOf(box, style);
  const layers = split(backgroundImage, ",").flatMap((image, i) => {
    const layer = image === "none" ? undefined : layerOf(image, i, box, style, drawing);
    return layer ? drawing.clipped(d, layer) : [];
  });
  const color = backgroundColor === CLEAR ? [] : [create("path", { d, ...paint("fill", backgroundColor) })];
  return [...color, ...layers.reverse()];
}

function layerOf(
  image: string,
  index: number,
  box: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
): SVGElement | undefined {
  const own = (list: string): string => split(list, ",").at(index % split(list, ",").length)!;
  const href = urlOf(image);
  // The page has loaded it, so its size is known at once.
  const source = href ? Object.assign(new Image(), { src: href }) : undefined;
  if (source ? !source.naturalWidth : !image.startsWith("linear-gradient(")) {
    drawing.warnings.lose(`leaves out a background's ${source ? "image" : image.replace(/\(.*/, "()")}`);
    return undefined;
  }
  const area = paddingBox(box, style);
  const size = sizeOf(own(style.backgroundSize), area, source);
  const tile = placed(size, own(style.backgroundPosition), area);
  if (isEmpty(tile)) return undefined;

  const fill = href ? undefined : drawing.define(gradientOf(image, tile));
  const picture = href
    ? create("image", { ...size, href, preserveAspectRatio: "none" })
    : create("rect", { ...size, fill });
  const repeat = own(style.backgroundRepeat);
  const isOnce = repeat === "no-repeat" || (tile.width === area.width && tile.height === area.height);
  if (isOnce) return create("g", { transform: `translate(${tile.x} ${tile.y})` }, picture);
  return create("rect", {
    ...box,
    ...(repeat === "repeat-x" && { y: tile.y, height: tile.height }),
    ...(repeat === "repeat-y" && { x: tile.x, width: tile.width }),
    fill: drawing.define(create("pattern", { ...tile, patternUnits: "userSpaceOnUse" }, picture)),
  });
}

type Size = Pick<Box, "width" | "height">;

/** For a `background-size`. A gradient has no size of its own. */
export function sizeOf(value: string, area: Size, natural?: Size): Size {
  const { width, height } = natural ?? area;
  if (value === "cover" || value === "contain") {
    const scale = Math[value === "cover" ? "max" : "min"](area.width / width, area.height / height);
    return { width: width * scale, height: height * scale };
  }
  const [across, down] = [area.width, area.height].map((whole, i) => {
    const length = split(value, " ")[i] ?? "auto";
    return length === "auto" ? undefined : lengthOf(length, whole);
  });
  return {
    width: across ?? (natural && down !== undefined ? (width * down) / height : width),
    height: down ?? (natural && across !== undefined ? (height * across) / width : height),
  };
}

/** For a `background-position` or an `object-position`. */
export function placed({ width, height }: Size, position: string, area: Box): Box {
  const [x = "", y = ""] = split(position, " ");
  return {
    x: area.x + lengthOf(x, area.width - width),
    y: area.y + lengthOf(y, area.height - height),
    width,
    height,
  };
}

function gradientOf(image: string, { width, height }: Size): SVGElement {
  const parts = split(image.slice(image.indexOf("(") + 1, -1), ",");
  const direction = /^(?:to |in |-?[\d.])/.test(parts[0]!) ? parts.shift()! : "";
  const towards = (ahead: string, back: string): number =>
    Number(direction.includes(ahead)) - Number(direction.includes(back));
  const angle = direction.includes("deg")
    ? (parseFloat(direction) * Math.PI) / 180
    : direction.includes("to ")
      ? Math.atan2(towards("right", "left") * height, towards("top", "bottom") * width)
      : Math.PI;
  const [dx, dy] = [Math.sin(angle), -Math.cos(angle)];
  const length = Math.abs(width * dx) + Math.abs(height * dy);

  const stops = parts.flatMap((part) => {
    const [color = "", ...places] = split(part, " ");
    // A place without a colour only shifts the middle of a blend.
    if (/^[-\d]/.test(color)) return [];
    const offsets = places.length > 0 ? places.map((place) => lengthOf(place, length) / length) : [undefined];
    return offsets.map((offset) => ({ color, offset }));
  });
  stops[0]!.offset ??= 0;
  stops.at(-1)!.offset ??= 1;
  stops.forEach((stop, i) => {
    const next = stops.findIndex(({ offset }, j) => j >= i && offset !== undefined);
    const before = stops[i - 1]?.offset ?? 0;
    stop.offset ??= before + (stops[next]!.offset! - before) / (next - i + 1);
  });
  // CSS fades to `transparent` without passing through grey, and SVG does not.
  const colors = stops.flatMap(({ color, offset }, i) =>
    (color === CLEAR ? [stops[i - 1], stops[i + 1]] : [{ color }]).flatMap((like) =>
      like
        ? create("stop", {
            offset: String(offset),
            ...paint("stop", like.color),
            ...(color === CLEAR && { "stop-opacity": 0 }),
          })
        : [],
    ),
  );
  const [x1, x2] = [-dx, dx].map((step) => (width + step * length) / 2);
  const [y1, y2] = [-dy, dy].map((step) => (height + step * length) / 2);
  return create("linearGradient", { gradientUnits: "userSpaceOnUse", x1, y1, x2, y2 }, ...colors);
}
