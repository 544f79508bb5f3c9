// Where each cell is in a text. A string for each would cost more than all the rest of reading.

const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/** A row that is not blank, as text. */
export interface Row {
  index: number;
  line: number;
  cells: string[];
  followsBlank: boolean;
}

export const isBlank = (cells: string[]): boolean => cells.every((cell) => !cell);

const isSpace = (code: number): boolean =>
  code <= SPACE
    ? code === SPACE || (code >= 9 && code <= CR)
    : code >= 0xa0 &&
      (code === 0xa0 ||
        code === 0x3000 ||
        code === 0xfeff ||
        (code >= 0x2000 && /\s/.test(String.fromCharCode(code))));

/** Makes room for all the text at once, if the rest is like the `share` that has been scanned. */
function grown(array: Int32Array, share: number): Int32Array {
  const larger = new Int32Array(2 * Math.ceil((array.length / 2) * Math.min(64, Math.max(1.5, 1.1 / share))));
  larger.set(array);
  return larger;
}

/** Finds each next place of a character, and searches no part of the text twice. */
class Finder {
  readonly character: string;
  readonly #text: string;
  #found = -1;

  constructor(text: string, character: string) {
    this.#text = text;
    this.character = character;
  }

  /** The text's length if there is none. */
  from(at: number): number {
    if (this.#found < at) {
      const found = this.#text.indexOf(this.character, at);
      this.#found = found < 0 ? this.#text.length : found;
    }
    return this.#found;
  }
}

/** The rows that are not blank. Cells are without their quotes and outer spaces, and lines end in any way. */
export class Grid {
  readonly text: string;
  /** How many rows have been scanned. */
  length = 0;
  /** The line of the first quote that is not closed at the end of its value. It is then taken for text. */
  badQuote: number | undefined;

  readonly #delimiters: Finder;
  readonly #feeds: Finder;
  readonly #returns: Finder;
  /** Each cell's start and end. The end is inverted where the text has doubled quotes or line ends in it. */
  #bounds: Int32Array = new Int32Array(1024);
  /** Each row's first place in `#bounds`, and its line. The line is inverted after a blank row. */
  #rows: Int32Array = new Int32Array(256);
  #used = 0;
  #at: number;
  #line = 1;
  #followsBlank = false;

  constructor(text: string, delimiter: string, start = 0) {
    this.text = text;
    this.#delimiters = new Finder(text, delimiter);
    this.#feeds = new Finder(text, "\n");
    this.#returns = new Finder(text, "\r");
    this.#at = start;
  }

  /** Goes on to the end of the row that has this offset, or until there are `most` rows. */
  scan(offset: number, most = Infinity): this {
    const until = Math.min(offset, this.text.length);
    while (this.#at < until && this.length < most) this.#scanRow();
    return this;
  }

  widthOf(row: number): number {
    return (this.#rows[2 * row + 2]! - this.#rows[2 * row]!) / 2;
  }

  lineOf(row: number): number {
    const line = this.#rows[2 * row + 1]!;
    return line < 0 ? ~line : line;
  }

  /** A cell's place, for `startOf` and `endOf`. One that a short row lacks has the place of an empty cell. */
  placeOf(row: number, column: number): number {
    const place = this.#rows[2 * row]! + 2 * column;
    return place < this.#rows[2 * row + 2]! ? place : this.#bounds.length - 2;
  }

  startOf(place: number): number {
    return this.#bounds[place]!;
  }

  endOf(place: number): number {
    const end = this.#bounds[place + 1]!;
    return end < 0 ? ~end : end;
  }

  cell(row: number, column: number): string {
    const place = this.placeOf(row, column);
    const text = this.text.slice(this.startOf(place), this.endOf(place));
    return this.#bounds[place + 1]! < 0 ? text.replaceAll('""', '"').replace(/\r\n?/g, "\n") : text;
  }

  clear(place: number): void {
    this.#bounds[place + 1] = this.#bounds[place]!;
  }

  row(index: number): Row {
    const cells = Array.from({ length: this.widthOf(index) }, (_, column) => this.cell(index, column));
    return { index, line: this.lineOf(index), cells, followsBlank: this.#rows[2 * index + 1]! < 0 };
  }

  /** Those that there are. */
  rows(from: number, to: number): Row[] {
    return Array.from({ length: Math.min(to, this.length) - from }, (_, i) => this.row(from + i));
  }

  #scanRow(): void {
    const { text } = this;
    const line = this.#line;
    let at = this.#at;
    let lineEnd = this.#lineEndFrom(at);
    let used = this.#used;
    let isEmpty = true;
    while (at <= lineEnd) {
      let start = this.#pastSpaces(at);
      let end = start < lineEnd && text.charCodeAt(start) === QUOTE ? this.#closingQuote(start) : 0;
      const isEscaped = end < 0;
      if (end === 0) {
        end = Math.min(this.#delimiters.from(start), lineEnd);
        at = end + 1;
      } else {
        start++;
        if (isEscaped) lineEnd = this.#lineEndFrom((end = ~end));
        at = this.#pastSpaces(end + 1) + 1;
      }
      while (start < end && isSpace(text.charCodeAt(start))) start++;
      while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
      if (start < end) isEmpty = false;

      // The last place stays unused.
      if (used + 4 > this.#bounds.length) this.#bounds = grown(this.#bounds, at / text.length);
      this.#bounds[used++] = start;
      this.#bounds[used++] = isEscaped ? ~end : end;
    }

    // A table of one column can write a gap in no other way.
    if (isEmpty && this.length > 0 && this.widthOf(this.length - 1) === 1)
      isEmpty = text.slice(this.#at, lineEnd) !== '""';
    this.#at = text.startsWith("\r\n", lineEnd) ? at + 1 : at;
    this.#line++;
    if (!isEmpty) {
      if (2 * this.length + 4 > this.#rows.length) this.#rows = grown(this.#rows, at / text.length);
      this.#rows[2 * this.length + 1] = this.#followsBlank ? ~line : line;
      this.#rows[2 * ++this.length] = this.#used = used;
    }
    this.#followsBlank = isEmpty;
  }

  #lineEndFrom(at: number): number {
    return Math.min(this.#feeds.from(at), this.#returns.from(at));
  }

  #pastSpaces(at: number): number {
    const { text } = this;
    while (at < text.length && text.charCodeAt(at) === SPACE && this.#delimiters.character !== " ") at++;
    return at;
  }

  /** Its offset, inverted as a cell's end is, or 0 if the value does not end with it. */
  #closingQuote(open: number): number {
    const { text } = this;
    const first = text.indexOf('"', open + 1);
    let close = first;
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    const next = this.#pastSpaces(close + 1);
    const after = text[next] ?? "\n";
    if (close < 0 || (after !== this.#delimiters.character && after !== "\n" && after !== "\r")) {
      this.badQuote ??= this.#line;
      return 0;
    }
    if (this.#lineEndFrom(open) > close) return close === first ? close : ~close;
    this.#line += text.slice(open, close).match(/\r\n?|\n/g)!.length;
    return ~close;
  }
}
