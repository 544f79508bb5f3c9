// Telling which code page a file is in. Loaded only for one that is not UTF-8.
//
// chardet goes by how often letters follow each other in prose. A table has a few names among its numbers, so its
// ranking is weighed with how much of the text would be nonsense in each encoding.

import { analyse } from "chardet";

const SAMPLE_SIZE = 4000;
const SEARCHED_BYTES = 2e6;

interface CodePage {
  /** chardet's names for it. */
  names: string[];
  /** The languages of the pages that are likely to be given such a file. */
  languages: RegExp;
  /** The share of the sample's own characters that are unlikely, from 0 to 1. */
  oddness: (text: string, sample: Uint8Array) => number;
  /** How much less oddness it needs than a commoner one. */
  rarity: number;
}

/** How many characters a pattern matches. */
const count = (text: string, pattern: RegExp): number => text.match(pattern)?.join("").length ?? 0;

const FOREIGN = /[^\0-\x7F]/g;
/** Controls, bad bytes, signs inside a word, and capitals after small letters. */
const NONSENSE =
  /[\x80-\x9F\uFFFD\u2500-\u25FF¤¦¨¬¯¸ˇ˘˙˛˝]|[^\0-\x7F\p{L}\p{M}\s’´‘“„«–—·°€£¿¡…](?=\p{L})|(?<=\p{L})[¿¡£¥¹±¶¼½¾]|(?<=\p{Ll})(?![A-Z])\p{Lu}|(?<=(?![a-z])\p{Ll})[A-Z]|(?<=(?![A-Z])\p{Lu}\p{Lu})(?![a-zß])\p{Ll}/gu;

/** Each alphabet is the letters that one language adds to ASCII. `unlikely` are letters where none of them has them. */
function latin(alphabets: string, unlikely: RegExp): CodePage["oddness"] {
  const strangers = (word: string): number => {
    const letters = [...new Set(word.match(/[^a-zºªµ]/g))];
    return Math.min(...alphabets.split(" ").map((own) => letters.filter((one) => !own.includes(one)).length));
  };
  return (text) => {
    const words = text.toLowerCase().match(/\p{L}+/gu) ?? [];
    // A list of names has many languages, but each word has one.
    const misfits = words.reduce((sum, word) => sum + strangers(word), strangers(words.join("")) / 4);
    const runs = /(?:(?![A-Za-z])\p{L}){4,}|(?<!\p{L})(?:(?![A-Za-z])\p{L}){2,}(?!\p{L})/gu;
    return (
      (count(text, NONSENSE) + count(text, unlikely) + count(text, runs) + misfits) / count(text, FOREIGN)
    );
  };
}

/** A script that does not mix with ASCII letters in a word. `unlikely` are letters or runs that its languages seldom have. */
function script(unlikely: RegExp): CodePage["oddness"] {
  const mixed = /(?<=[A-Za-z])(?![A-Za-z])\p{L}|(?![A-Za-z])\p{L}(?=[A-Za-z])/gu;
  return (text) =>
    (count(text, NONSENSE) + count(text, mixed) + count(text, unlikely)) / count(text, FOREIGN);
}

/** Each standard puts its signs and its everyday characters in blocks of their own. */
function doubleByte(
  isCommon: (lead: number, trail: number) => boolean,
  hasKana = false,
): CodePage["oddness"] {
  return (text, sample) => {
    let [rare, all] = [0, 0];
    for (let at = 0; at < sample.length; at++) {
      if (sample[at]! < 0x80) continue;
      all++;
      // Half-width kana take one byte, and so most bytes of any other encoding pass for them.
      if (hasKana && within(sample[at]!, 0xa1, 0xdf)) rare += 0.3;
      else if (!isCommon(sample[at]!, sample[++at] ?? 0)) rare++;
    }
    // An accented letter and the next one often make a valid pair.
    const inWords = count(
      text,
      /(?<=[a-z])[^\0-\x7F]|(?<![^\0-\x7F])[^\0-\x7F](?=[a-z])|(?<=[A-Z])[^\0-\x7F](?=[A-Z])/g,
    );
    return (rare + inWords + 3 * count(text, /[\uFFFD\uE000-\uF8FF]/g)) / all;
  };
}

const within = (byte: number, low: number, high: number): boolean => byte >= low && byte <= high;

const central = latin(
  "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ äöüß",
  /[ŕĺ]|(?<=[cgjlnrsy])ř|ń(?=[aeiou])|ă(?=o)|(?<!\p{L})[ąęě]/giu,
);
const cyrillic = script(
  /[ђѓјљњћќџѕµ·®¶]|(?<!\p{L})[ъыь]|[бвгджзклмнпрстфхцчшщ]{5,}|[аеиоуыэюя][ъыь]|[бвгджзклмнпрстфхцчшщ][йэ]|ъ(?![еёюя])/giu,
);
const CENTRAL = /^(?:cs|sk|pl|hu|hr|sl|ro|bs)\b/;
const CYRILLIC = /^(?:ru|uk|be|bg|sr|mk|kk)\b/;

const CODE_PAGES: Record<string, CodePage> = {
  "Windows-1252": {
    names: ["windows-1252", "ISO-8859-1"],
    languages: /^(?:de|fr|es|pt|it|nl|da|sv|n[bno]|fi|is|ca)\b/,
    oddness: latin(
      "äöüßé àâçéèêëîïôùûüœ áéíñóúü àáâãçéêíóôõú àèéìòù åæøé åäöé áðéíóúýþæö àçèéíïòóúü äõöüšž",
      /[ìù](?=\p{L})|è(?=[aeijkouí])|(?<!\p{L})è(?=\p{L})|(?<=[aeiou])è(?!\p{L})|æ(?![a-z])|õ(?!e)|ñ(?![aeiouáéíóú])|(?<=\p{L})þ|ý(?![a-z])|(?<!\p{L})[ýð]|[êû](?=[dk])/giu,
    ),
    rarity: 0,
  },
  "Windows-1250": {
    names: ["windows-1250", "ISO-8859-2"],
    languages: CENTRAL,
    oddness: central,
    rarity: 0.06,
  },
  "ISO-8859-2": { names: ["windows-1250", "ISO-8859-2"], languages: CENTRAL, oddness: central, rarity: 0.07 },
  "Windows-1254": {
    names: ["windows-1254", "ISO-8859-9"],
    languages: /^(?:tr|az)\b/,
    oddness: latin("çğıöşüâî", /(?<!\p{L})ğ/giu),
    rarity: 0.08,
  },
  "Windows-1251": { names: ["windows-1251"], languages: CYRILLIC, oddness: cyrillic, rarity: 0.03 },
  "KOI8-R": { names: ["KOI8-R"], languages: CYRILLIC, oddness: cyrillic, rarity: 0.1 },
  IBM866: { names: [], languages: CYRILLIC, oddness: cyrillic, rarity: 0.1 },
  "ISO-8859-5": { names: ["ISO-8859-5"], languages: CYRILLIC, oddness: cyrillic, rarity: 0.3 },
  "Windows-1253": {
    names: ["windows-1253", "ISO-8859-7"],
    languages: /^el\b/,
    oddness: script(/ς(?=\p{L})|(?<!\p{L})\p{L}?[α-ω]{4,}(?!\p{L})|[ΐΰϊϋ]/gu),
    rarity: 0.1,
  },
  Shift_JIS: {
    names: ["Shift_JIS"],
    languages: /^ja\b/,
    oddness: doubleByte((lead) => within(lead, 0x81, 0x83) || within(lead, 0x88, 0x98), true),
    rarity: 0.04,
  },
  "EUC-KR": {
    names: ["EUC-KR"],
    languages: /^ko\b/,
    oddness: doubleByte(
      (lead, trail) => trail > 0xa0 && (within(lead, 0xa1, 0xa3) || within(lead, 0xb0, 0xc8)),
    ),
    rarity: 0.04,
  },
  // Korean has only bytes that are everyday Chinese too, and Chinese soon has others.
  GBK: {
    names: ["GB18030"],
    languages: /^zh(?!-(?:tw|hk|mo|hant))\b/,
    oddness: doubleByte(
      (lead, trail) => trail > 0xa0 && (within(lead, 0xa1, 0xa3) || within(lead, 0xb0, 0xd7)),
    ),
    rarity: 0.07,
  },
  Big5: {
    names: ["Big5"],
    languages: /^zh-(?:tw|hk|mo|hant)\b/,
    // Two in five of its characters end in an ASCII byte, and none of the others' everyday ones do.
    oddness: (text, sample) =>
      doubleByte((lead) => within(lead, 0xa1, 0xc6))(text, sample) +
      (sample.some((byte, at) => within(byte, 0x40, 0x7e) && sample[at - 1]! > 0xa0) ? 0 : 0.1),
    rarity: 0.08,
  },
  "EUC-JP": {
    names: ["EUC-JP"],
    languages: /^ja\b/,
    oddness: doubleByte(
      (lead, trail) => trail > 0xa0 && (within(lead, 0xa1, 0xa5) || within(lead, 0xb0, 0xcf)),
    ),
    rarity: 0.1,
  },
};

/** `lang` is the page's language, which tips a close call. */
export function guessEncoding(bytes: Uint8Array, lang = ""): string {
  const sample = foreignWords(bytes);
  const matches = analyse(sample);
  const scores = Object.entries(CODE_PAGES).map(([encoding, { names, languages, oddness, rarity }]) => {
    const confidence = matches.find(({ name }) => names.includes(name))?.confidence ?? 0;
    const text = new TextDecoder(encoding).decode(sample, { stream: true });
    const bonus = confidence / 1000 + (languages.test(lang.toLowerCase()) ? 0.15 : 0);
    return { encoding, score: oddness(text, sample) + rarity - bonus };
  });
  return scores.reduce((best, each) => (each.score < best.score ? each : best)).encoding;
}

/** The different words that are not all ASCII, each with a space after it. No second byte of a pair is below 0x40. */
function foreignWords(bytes: Uint8Array): Uint8Array {
  const words = new Set<string>();
  const start = bytes.findIndex((byte) => byte >= 0x80);
  const end = Math.min(bytes.length, start + SEARCHED_BYTES);
  for (let at = start, size = 0; at < end && size < SAMPLE_SIZE; at++) {
    if (bytes[at]! < 0x80) continue;
    let from = at;
    while (at - from < 40 && bytes[from - 1]! >= 0x40) from--;
    while (at - from < SAMPLE_SIZE && bytes[at]! >= 0x40) at++;
    const word = `${String.fromCharCode(...bytes.subarray(from, at))} `;
    size += words.has(word) ? 1 : word.length;
    words.add(word);
  }
  return Uint8Array.from([...words].join(""), (character) => character.charCodeAt(0));
}
