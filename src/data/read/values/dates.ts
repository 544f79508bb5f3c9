import { type Format, isDigit } from "./format.js";
import { WORD, dateWords } from "./month-names.js";

const DAYS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE = DAYS.map((_, month) => DAYS.slice(0, month).reduce((sum, days) => sum + days, 0));
const DAYS_TO_1970 = 719_163;

/** The start of a day in UTC, if there is such a day. `Date.UTC` is slow, and moves the years below 100. */
function dayOf(year: number, month: number, day: number): number | undefined {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  if (!(day >= 1 && day <= (month === 2 && !isLeap ? 28 : DAYS[month - 1]!))) return undefined;
  const past = year - 1;
  const before = past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return (before + DAYS_BEFORE[month - 1]! - (month > 2 && !isLeap ? 1 : 0) + day - DAYS_TO_1970) * 864e5;
}

const HYPHEN = 45;
const ISO_TIME = /^.{10}[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?$/;

function readIso(text: string, start: number, end: number): number | undefined {
  if (end - start < 10 || text.charCodeAt(start + 4) !== HYPHEN || text.charCodeAt(start + 7) !== HYPHEN)
    return undefined;
  const year = pairAt(text, start) * 100 + pairAt(text, start + 2);
  const day = year < 0 ? undefined : dayOf(year, pairAt(text, start + 5), pairAt(text, start + 8));
  if (day === undefined || end - start === 10) return day;
  const written = text.slice(start, end);
  const time = ISO_TIME.test(written)
    ? Date.parse(written[10] === "T" ? written : written.replace(" ", "T"))
    : NaN;
  return Number.isNaN(time) ? undefined : time;
}

/** The number that two digits make. Anything else makes a year negative. */
function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at);
  const ones = text.charCodeAt(at + 1);
  return isDigit(tens) && isDigit(ones) ? (tens - 48) * 10 + ones - 48 : -10_000;
}

const CLOCK = /\s(\d\d?):([0-5]\d)(?::([0-5]\d))?(?:\s?([ap])\.?m\.?)?$/i;
const IN_DIGITS = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})$|^(\d\d?)(\. )(\d\d?)\. (\d{4})$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?$/;
const LONGEST = 60;
/** Spreadsheets read a year of two digits below this as one of the 2000s. */
const PIVOT = 30;
const REMEMBERED_DAYS = 50_000;

/** Dates with one order for the day and the month. It notes what it has seen, so each column needs its own. */
export class Dates implements Format {
  /** What stood between a day and a month in digits, which the other order would read otherwise. */
  separator = "";
  /** The first date whose century was a guess. */
  shortYear: { text: string; year: number } | undefined;
  readonly #isDayFirst: boolean;
  readonly #lang: string | undefined;
  /** Days repeat in a long table, and words are slow to read. */
  readonly #days = new Map<string, number | undefined>();

  constructor(first: "day" | "month", lang?: string) {
    this.#isDayFirst = first === "day";
    this.#lang = lang;
  }

  read(text: string, start: number, end: number): number | undefined {
    if (end - start > LONGEST) return undefined;
    const iso = readIso(text, start, end);
    if (iso !== undefined) return iso;
    const written = text.slice(start, end);
    const clock = written.includes(":") ? CLOCK.exec(written) : null;
    const date = clock ? written.slice(0, clock.index).trimEnd() : written;
    let day = this.#days.get(date);
    if (day === undefined) {
      day = this.#inDigits(date) ?? this.#inWords(date);
      if (this.#days.size < REMEMBERED_DAYS) this.#days.set(date, day);
    }
    return day !== undefined && clock ? localTime(new Date(day), clock) : day;
  }

  #inDigits(date: string): number | undefined {
    const [, year, month, day = 1] = EAST_ASIAN.exec(date) ?? [];
    if (year) return dayOf(+year, +month!, +day);
    const [, first, separator, second, third] = IN_DIGITS.exec(date.replace(/,$/, ""))?.filter(Boolean) ?? [];
    if (first?.length === 4 && third!.length < 3) return dayOf(+first, +second!, +third!);
    // With two digits for the year, it could as well be a version or a sort code.
    if (third?.length !== 4 || first!.length > 2) return undefined;
    if (+first! !== +second!) this.separator = separator!;
    return this.#isDayFirst ? dayOf(+third, +second!, +first!) : dayOf(+third, +first!, +second!);
  }

  #inWords(date: string): number | undefined {
    const [first, second, ...more] = date.match(/\d+/g) ?? [];
    // "Jan-24" may be a day or a year.
    if (!first || (!second && first.length !== 4) || more.length > 0 || /[^\p{L}\p{M}\d\s.,/'’-]/u.test(date))
      return undefined;
    const month = this.#monthIn(date);
    if (!month) return undefined;
    if (!second) return dayOf(+first, month, 1);
    const [year, day] = first.length === 4 ? [first, second] : [second, first];
    if (day.length > 2) return undefined;
    if (year.length === 4) return dayOf(+year, month, +day);
    if (!/^\d\d?([-/ ])\D+\1\d\d$/.test(date)) return undefined;
    const whole = +year + (+year < PIVOT ? 2000 : 1900);
    this.shortYear ??= { text: date, year: whole };
    return dayOf(whole, month, +day);
  }

  #monthIn(date: string): number | undefined {
    const words = date.toLowerCase().match(WORD);
    if (!words) return undefined;
    const { months, others } = dateWords(this.#lang);
    // The last, since Tuesday and March are both "mar" in several languages.
    const at = words.findLastIndex((word) => months.has(word));
    return words.every((word, i) => i === at || others.has(word)) ? months.get(words[at] ?? "") : undefined;
  }
}

function localTime(day: Date, [, hour, minute, second = "0", half]: RegExpExecArray): number | undefined {
  if (+hour! > (half ? 12 : 24) || (+hour! === 24 && +minute! + +second > 0)) return undefined;
  const hours = half ? (+hour! % 12) + (/p/i.test(half) ? 12 : 0) : +hour!;
  return +new Date(day.getUTCFullYear(), day.getUTCMonth(), day.getUTCDate(), hours, +minute!, +second);
}
