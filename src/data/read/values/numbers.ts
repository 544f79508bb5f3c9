import { type Format, isDigit } from "./format.js";

/** What stands around a number's digits. */
interface Affix {
  sign: 1 | -1;
  /** A currency, `%`, or nothing. */
  unit: string;
  isBracketed: boolean;
  hasPlus: boolean;
  /** A ledger's "12.50-" and a bank's "CAD12.50" are money, but "10-" and "CAD101" are not. */
  needsDecimals: boolean;
  /** The currency stands where only those who write decimal points would put it. */
  impliesPoint: boolean;
}

// Any three capitals would make money of "ISO 9001".
const CODES = "USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|RUB|KRW|HKD|SGD";
const SIGN = String.raw`(?:R|US|CA?|AU?|NZ|HK|NT|MX|S)\$|\p{Sc}`;
const UNIT_BEFORE = new RegExp(String.raw`^(?:${SIGN}|%|${CODES}|(?:kr|Rs)\.?|Fr\.)`, "u");
const UNIT_AFTER = new RegExp(`(?:${SIGN}|%|${CODES}|kr\\.?|zł|Kč|lei|руб\\.?|грн\\.?|円|元|원)$`, "u");

/** Reads the text around digits, with a 0 in their place. It peels one mark at a time, as they come in any order. */
function affixOf(shape: string): Affix | undefined {
  const affix: Affix = {
    sign: 1,
    unit: "",
    isBracketed: false,
    hasPlus: false,
    needsDecimals: false,
    impliesPoint: false,
  };
  let signs = 0;
  // Swiss and Dutch prices have a dash for no cents.
  for (let rest = shape.replace(/0[.,][-–]/, "0"); rest !== "0"; rest = rest.trim()) {
    const [before] = UNIT_BEFORE.exec(rest) ?? [];
    const unit = before ?? UNIT_AFTER.exec(rest)?.[0];
    if (unit && !affix.unit) {
      affix.unit = unit;
      affix.needsDecimals ||= /^[A-Za-z]+[-0]/.test(rest);
      affix.impliesPoint = before ? /^(?:US)?[$£¥₩₹€]$/.test(unit) : /[円元원]/.test(unit);
      rest = before ? rest.slice(unit.length) : rest.slice(0, -unit.length);
      continue;
    }
    const inside = /^\((.*)\)$|^[-+−–](.*)$|^(0)-$/.exec(rest);
    if (!inside || signs++ > 0) return undefined;
    affix.isBracketed = rest[0] === "(";
    affix.hasPlus = rest[0] === "+";
    affix.needsDecimals ||= inside[3] !== undefined;
    affix.sign = affix.hasPlus ? 1 : -1;
    rest = inside[1] ?? inside[2] ?? inside[3]!;
  }
  return affix;
}

const BARE = affixOf("0")!;
const LONGEST_AFFIX = 12;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** Spaces of four widths, and apostrophes. */
const SPACERS = [0x20, 0xa0, 0x2009, 0x202f, 0x27, 0x2019];
/** Up to here a double holds every integer, and so one division rounds as `Number` does. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 3 }, (_, power) => Number(`1e${power}`));

/** Numbers with one decimal sign. It notes what it has seen, so each column needs its own. */
export class Numbers implements Format {
  /** Whether the other of a point and a comma has stood between thousands. */
  hasGroups = false;
  #hasDecimals = false;
  readonly #point: number;
  readonly #group: number;
  readonly #affixes = new Map<string, Affix | undefined>();
  #hasBare = false;

  constructor(decimalSign: "." | ",") {
    [this.#point, this.#group] = decimalSign === "." ? [POINT, COMMA] : [COMMA, POINT];
  }

  /** Whether there was a point or a comma, which the other convention would read otherwise. */
  get hasMark(): boolean {
    return this.hasGroups || this.#hasDecimals;
  }

  /** The currencies and percent signs, or an empty unit for the plain numbers beside percentages. */
  get units(): string[] {
    const units = new Set(this.#seen.map(({ unit }) => unit));
    if (this.#hasBare) units.add("");
    return [...units].filter((unit) => unit || units.has("%"));
  }

  get impliesPoint(): boolean {
    return this.#seen.some(({ impliesPoint }) => impliesPoint);
  }

  /** Whole numbers that are all in brackets may be footnotes, years or area codes. */
  get isAllBracketed(): boolean {
    const seen = this.#seen;
    return (
      !this.#hasBare && !this.hasMark && seen.length > 0 && seen.every((one) => one.isBracketed && !one.unit)
    );
  }

  get #seen(): Affix[] {
    return [...this.#affixes.values()].filter((affix) => affix !== undefined);
  }

  /** Most numbers are only digits, a minus and a decimal sign. They are read in one pass. */
  read(text: string, start: number, end: number): number | undefined {
    const from = text.charCodeAt(start) === MINUS ? start + 1 : start;
    const decimalSign = this.#point;
    if (end - from > EXACT_DIGITS) return this.#readLong(text, start, end);
    let mantissa = 0;
    let point = end;
    for (let at = from; at < end; at++) {
      const code = text.charCodeAt(at);
      if (isDigit(code)) mantissa = mantissa * 10 + (code - ZERO);
      else if (code === decimalSign && point === end) point = at;
      else return this.#readAny(text, start, end);
    }
    const isOdd = point === from || point === end - 1 || (point - from > 1 && text.charCodeAt(from) === ZERO);
    if (isOdd) return this.#readAny(text, start, end);
    if (mantissa !== 0) this.#hasBare = true;
    if (point < end) this.#hasDecimals = true;
    const size = point < end ? mantissa / POWERS[end - point - 1]! : mantissa;
    return from > start ? -size : size;
  }

  /** Programs write all the digits of a fraction, which `Number` is the quickest to round. */
  #readLong(text: string, start: number, end: number): number | undefined {
    const written = text.slice(start, end);
    const value = this.#point === POINT && !/^[-+]?0\d/.test(written) ? Number(written) : NaN;
    if (!Number.isFinite(value) || Number.isInteger(value)) return this.#readAny(text, start, end);
    this.#hasBare = this.#hasDecimals = true;
    return value;
  }

  #readAny(text: string, start: number, end: number): number | undefined {
    let from = start;
    let to = end;
    while (from < end && !isDigit(text.charCodeAt(from)))
      if (++from - start > LONGEST_AFFIX) return undefined;
    if (from === end) return text.slice(start, end) === "NaN" ? NaN : undefined;
    while (!isDigit(text.charCodeAt(to - 1))) if (end - --to > LONGEST_AFFIX) return undefined;
    // A decimal sign may lead, unless it ends a word such as "Fr.".
    if (from > start && text.charCodeAt(from - 1) === this.#point && !/\p{L}/u.test(text.slice(start, from)))
      from--;

    const isBare = from === start && to === end;
    const affix = isBare ? BARE : this.#affix(`${text.slice(start, from)}0${text.slice(to, end)}`);
    const size = affix && this.#size(text, from, to, affix);
    if (size === undefined) return undefined;
    if (isBare && size !== 0) this.#hasBare = true;
    return size * affix!.sign;
  }

  #affix(shape: string): Affix | undefined {
    const affix = this.#affixes.get(shape);
    return affix ?? this.#affixes.set(shape, affixOf(shape)).get(shape);
  }

  #size(text: string, from: number, to: number, { unit, hasPlus, needsDecimals }: Affix): number | undefined {
    let mantissa = 0;
    let digits = 0;
    let separator = 0;
    /** How many digits there have been since the last separator, and how many the groups between two have. */
    let run = 0;
    let inner = 0;
    let at = from;
    for (; at < to; at++) {
      const code = text.charCodeAt(at);
      if (isDigit(code)) {
        mantissa = mantissa * 10 + (code - ZERO);
        digits++;
        run++;
      } else if (code === this.#point || !(code === this.#group || SPACERS.includes(code))) break;
      else {
        // Lakhs and crores have groups of two.
        if (separator) inner ||= run === 2 && code === COMMA && digits < 5 ? 2 : 3;
        if (
          separator
            ? (code === this.#group) !== (separator === this.#group) || run !== inner
            : run < 1 || run > 3
        )
          return undefined;
        separator = code;
        run = 0;
      }
    }
    // A leading zero makes a code.
    if ((separator && run !== 3) || (digits > 1 && text.charCodeAt(from) === ZERO)) return undefined;

    let decimals = 0;
    if (at < to && text.charCodeAt(at) === this.#point) {
      for (at++; at < to && isDigit(text.charCodeAt(at)); at++, decimals++)
        mantissa = mantissa * 10 + (text.charCodeAt(at) - ZERO);
      if (decimals === 0) return undefined;
    }
    const exponent = at < to ? text.slice(at, to) : "";
    if (exponent && !/^e[-+]?\d+$/i.test(exponent)) return undefined;
    // A long run of digits is an id that a number would round, and one after a plus sign is a telephone's.
    if (!decimals && !exponent && (mantissa > Number.MAX_SAFE_INTEGER || (hasPlus && !unit && digits > 7)))
      return undefined;
    if (needsDecimals && !decimals) return undefined;
    if (decimals > 0) this.#hasDecimals = true;
    if (separator === this.#group) this.hasGroups = true;

    const shift = unit === "%" ? 2 : 0;
    if (!exponent && digits + decimals <= EXACT_DIGITS) return mantissa / POWERS[decimals + shift]!;
    const size = Number(
      `${text.slice(from, at).replace(/\D/g, "")}e${Number(exponent.slice(1)) - decimals - shift}`,
    );
    return Number.isFinite(size) ? size : undefined;
  }
}
