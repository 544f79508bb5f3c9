import { parseDate } from "../text.js";

/** One way to read a column. It gives undefined for text that it does not fit. */
type Parse = (text: string) => unknown;

export interface Column {
  values: unknown[];
  /** Why the column was left as text, if that may surprise. */
  doubt?: string;
}

/** What marks a missing value among numbers, dates or booleans. In a column of text, it is text. */
const MISSING = /^(?:NA|N\/A|#N\/A|null)$/i;

/** `point` is the decimal sign, and `group` the signs that may stand between thousands. */
function numbers(point: string, group: string): Parse {
  const whole = String.raw`0|[1-9]\d*|[1-9]\d{0,2}(?:[${group} \u00A0\u202F']\d{3})+`;
  const pattern = new RegExp(
    String.raw`^([-+\u2212]?)(?=[${point}]?\d)(${whole})?(?:[${point}](\d+))?([eE][-+]?\d+)?$`,
  );
  const plain = new RegExp(String.raw`^-?(?:0|[1-9]\d{0,14})(?:[${point}]\d+)?$`);
  return (text) => {
    if (plain.test(text)) return Number(point === "." ? text : text.replace(",", "."));
    if (text === "NaN") return NaN;
    const [match, sign, digits = "", fraction, exponent = ""] = pattern.exec(text) ?? [];
    if (match === undefined) return undefined;
    const size = Number(`${digits.replace(/\D/g, "")}.${fraction ?? 0}${exponent}`);
    // A long run of digits is an id that a number would round, and one after a plus sign is a telephone's.
    const isCode =
      !fraction && !exponent && (!Number.isSafeInteger(size) || (sign === "+" && digits.length > 7));
    return isCode || !Number.isFinite(size) ? undefined : sign && sign !== "+" ? -size : size;
  };
}

const NUMERIC_DATE = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?: (\d\d?):(\d\d(?::\d\d)?))?$/;

/** `order` has the places of the year, the month and the day among a date's three numbers. */
function dates(...order: number[]): Parse {
  return (text) => {
    const [, first, , second, third, hour, rest] = NUMERIC_DATE.exec(text) ?? [];
    const [year, month, day] = order.map((place) => [first, second, third][place]?.padStart(2, "0"));
    const time = hour ? `T${hour.padStart(2, "0")}:${rest}` : "";
    return year?.length === 4 ? parseDate(`${year}-${month}-${day}${time}`) : undefined;
  };
}

const [withPoint, withComma, yearFirst] = [numbers(".", ","), numbers(",", "."), dates(0, 1, 2)];
const boolean: Parse = (text) => (/^(?:true|false)$/i.test(text) ? text.length === 4 : undefined);
const iso: Parse = (text) => (/^\d{4}-\d\d-\d\d/.test(text) ? parseDate(text) : undefined) ?? yearFirst(text);

/** Each kind, with the one or two conventions for writing it. */
export const KINDS = {
  number: { parsers: [withPoint, withComma], doubt: "could have a decimal comma or a thousands separator" },
  boolean: { parsers: [boolean], doubt: "" },
  date: { parsers: [iso, dates(2, 1, 0), dates(2, 0, 1)], doubt: "could have its day or its month first" },
};

/** Gives all the texts one type, or leaves them all as text. Empty ones become null. */
export function typeColumn(texts: string[], kinds = Object.values(KINDS)): Column {
  const asText = (): unknown[] => texts.map((text) => text || null);
  for (const { parsers, doubt } of kinds) {
    const [first, ...others] = parsers;
    const values = parseAll(texts, first!);
    // 1.234 is how every program writes a decimal. Only 1,234 is in doubt.
    if (values && (first !== withPoint || !texts.some((text) => text.includes(",")))) return { values };
    const [one, other] = [values, ...others.map((parse) => parseAll(texts, parse))].filter(
      (each) => each !== undefined,
    );
    if (!one) continue;
    const at = other ? one.findIndex((value, i) => !Object.is(Number(value), Number(other[i]))) : -1;
    return at < 0 ? { values: one } : { values: asText(), doubt: `"${texts[at]}" ${doubt}` };
  }
  return { values: asText() };
}

function parseAll(texts: string[], parse: Parse): unknown[] | undefined {
  const values: unknown[] = [];
  let isEmpty = true;
  for (const text of texts) {
    const value = text ? parse(text) : null;
    if (value === undefined && !MISSING.test(text)) return undefined;
    values.push(value ?? null);
    isEmpty &&= value == null;
  }
  return isEmpty ? undefined : values;
}
