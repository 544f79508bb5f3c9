/** The words that dates are written with, in lower case. */
export interface DateWords {
  /** From 1 to 12. */
  months: Map<string, number>;
  /** Weekdays, and small words such as "of". */
  others: Set<string>;
}

export const WORD = /[\p{L}\p{M}]+/gu;

const known = new Map<string, DateWords>();

/** English, and the language if the browser knows it. */
export function dateWords(lang = "en"): DateWords {
  let words = known.get(lang);
  if (!words) {
    words = { months: new Map([["sept", 9]]), others: new Set(["st", "nd", "rd", "th", "er", "of", "at"]) };
    for (const locale of new Set(["en", ...supported(lang)])) addWords(words, locale);
    known.set(lang, words);
  }
  return words;
}

function supported(lang: string): string[] {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(lang.replace("_", "-"));
  } catch {
    return [];
  }
}

function addWords({ months, others }: DateWords, locale: string): void {
  for (const length of ["long", "short"] as const) {
    // Many languages inflect a month that follows a day.
    for (const rest of [{}, { year: "numeric", day: "numeric", weekday: length } as const]) {
      const format = new Intl.DateTimeFormat(locale, {
        ...rest,
        month: length,
        calendar: "gregory",
        timeZone: "UTC",
      });
      // The first days of a year's months fall on every day of the week.
      for (let month = 1; month <= 12; month++) {
        for (const { type, value } of format.formatToParts(Date.UTC(2001, month - 1))) {
          const words = value.toLowerCase().match(WORD) ?? [];
          // Catalan's months come with a preposition, and Vietnamese ones are a word and a number.
          const name = type === "month" && !/\d/.test(value) ? words.pop() : undefined;
          if (name) months.set(name, month);
          for (const word of words) others.add(word);
        }
      }
    }
  }
}
