// Values as text for a reader, by `Intl` and the options in `format`.

import { isDay } from "../../../data/days.js";
import { asDate } from "../../../data/text.js";
import { NotebookError, messageOf } from "../../../shared/error.js";
import { objectOf } from "../../base/object-attribute.js";

export type Options = Record<string, unknown>;

/** The options that each knows, which are those that it asks for. */
const [NUMBER, DATE] = [Intl.NumberFormat, Intl.DateTimeFormat].map((format) => {
  const asked = new Set<string | symbol>();
  Reflect.construct(format, [undefined, new Proxy({}, { get: (_, name) => void asked.add(name) })]);
  return asked;
}) as [Set<string>, Set<string>];

const TIME = /^(?:timeStyle|hour|minute|second|dayPeriod)$/;
const DAY = /^(?:dateStyle|weekday|year|month|day)$/;
const MOMENT = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "2-digit" };

export const isNumber = (value: unknown): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

export const isNumeral = (value: unknown): value is string =>
  typeof value === "string" && /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(value);

export const isMissing = (value: unknown): boolean =>
  value == null || Number.isNaN(value instanceof Date ? +value : value);

export const optionsOf = (format: unknown): Options => objectOf(format, "format", '{"style": "percent"}');

/** One set of options serves numbers, dates and lists, each of which takes those that it knows. */
export class Formats {
  readonly #lang: string | undefined;
  readonly #given: Record<"number" | "date" | "list", Options> = { number: {}, date: {}, list: {} };
  readonly #number: Intl.NumberFormat;
  readonly #list: Intl.ListFormat;

  /** Throws for an option that none of them knows or accepts. */
  constructor(options: Options, lang: string | undefined) {
    this.#lang = lang = localeOf(lang);
    const { number, date, list } = this.#given;
    try {
      for (const [name, value] of Object.entries(options)) {
        const isForList =
          name === "type" || (name === "style" && /^(?:long|short|narrow)$/.test(value as string));
        const takers = isForList ? [list] : [NUMBER.has(name) && number, DATE.has(name) && date];
        if (!takers.some(Boolean)) throw new Error(`Intl has no option "${name}"`);
        for (const taker of takers) if (taker && value !== undefined) taker[name] = value;
      }
      this.#number = new Intl.NumberFormat(lang, number);
      this.#list = new Intl.ListFormat(lang, list);
      new Intl.DateTimeFormat(lang, date);
    } catch (cause) {
      const advice = "It takes the options of Intl.NumberFormat, Intl.DateTimeFormat and Intl.ListFormat";
      throw new NotebookError("bad-input", `\`format\` cannot be used (${messageOf(cause)}). ${advice}.`, {
        cause,
      });
    }
  }

  /** Whether it has options for numbers, or for dates. */
  isFor(kind: "number" | "date"): boolean {
    return Object.keys(this.#given[kind]).length > 0;
  }

  /** Text that the options show to be meant as a number or a date, such as that of a CSV file, is one. */
  typed(value: unknown): unknown {
    if (this.isFor("number") && isNumeral(value)) return Number(value);
    return (this.isFor("date") && asDate(value)) || value;
  }

  number(value: number | bigint): string {
    // By default it would be 0.
    const isTiny = !this.isFor("number") && value !== 0 && value > -0.001 && value < 0.001;
    return isTiny
      ? value.toLocaleString(this.#lang, { maximumSignificantDigits: 3 })
      : this.#number.format(value || 0);
  }

  list(items: string[]): string {
    return this.#list.format(items);
  }

  /** One format for all the dates among the values. Whole days are the same day in every time zone, and have no time. */
  datesIn(values: Iterable<unknown>): Intl.DateTimeFormat {
    const dates = [...values].filter((value): value is Date => value instanceof Date && !isMissing(value));
    const asks = (kind: RegExp): boolean => Object.keys(this.#given.date).some((name) => kind.test(name));
    const areDays = !asks(TIME) && dates.every(isDay);
    const needsTime =
      !areDays &&
      !asks(TIME) &&
      !asks(DAY) &&
      dates.some((date) => +date !== new Date(date).setHours(0, 0, 0, 0));
    const options = { ...(areDays && { timeZone: "UTC" }), ...(needsTime && MOMENT), ...this.#given.date };
    return new Intl.DateTimeFormat(this.#lang, options as Intl.DateTimeFormatOptions);
  }
}

/** Some sites write `en_US`. For what is no language at all, the reader's own is used. */
export function localeOf(lang: string | undefined): string | undefined {
  try {
    return Intl.getCanonicalLocales(lang?.replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}
