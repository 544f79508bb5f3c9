// Where each cell is in a text. A string for each would cost more than all the rest of reading.

const [LF, CR, SPACE, QUOTE] = [10, 13, 32, 34];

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

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/** The rows that are not blank. Cells are without their quotes and outer spaces, and lines end in any way. */
export class Grid {
  readonly text: string;
  /** How many rows have been scanned. */
  length = 0;
  /** The line of the first quote that is not closed at the end of its value. It is then taken for text. */
  badQuote: number | undefined;

  readonly #delimiter: number;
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
    this.#delimiter = delimiter.charCodeAt(0);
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
    const { length } = text;
    const delimiter = this.#delimiter;
    const line = this.#line;
    let at = this.#at;
    let used = this.#used;
    let isEmpty = true;
    let code: number;
    do {
      while (at < length && text.charCodeAt(at) === SPACE && delimiter !== SPACE) at++;
      let start = at;
      let end = at < length && text.charCodeAt(at) === QUOTE ? this.#closingQuote(at) : 0;
      const isEscaped = end < 0;
      if (end !== 0) {
        start++;
        if (isEscaped) end = ~end;
        at = end + 1;
      }
      code = LF;
      while (at < length && (code = text.charCodeAt(at)) !== delimiter && code !== LF && code !== CR) at++;
      end ||= at;
      at++;
      while (start < end && isSpace(text.charCodeAt(start))) start++;
      while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
      if (start < end) isEmpty = false;

      // The last place stays unused.
      if (used + 4 > this.#bounds.length) this.#bounds = doubled(this.#bounds);
      this.#bounds[used++] = start;
      this.#bounds[used++] = isEscaped ? ~end : end;
    } while (code === delimiter);

    this.#at = code === CR && text.charCodeAt(at) === LF ? at + 1 : at;
    this.#line++;
    if (!isEmpty) {
      if (2 * this.length + 4 > this.#rows.length) this.#rows = doubled(this.#rows);
      this.#rows[2 * this.length + 1] = this.#followsBlank ? ~line : line;
      this.#rows[2 * ++this.length] = this.#used = used;
    }
    this.#followsBlank = isEmpty;
  }

  /** Its offset, inverted as a cell's end is, or 0 if the value does not end with it. */
  #closingQuote(open: number): number {
    const { text } = this;
    const { length } = text;
    let isEscaped = false;
    let lines = 0;
    let at = open + 1;
    for (; at < length; at++) {
      const code = text.charCodeAt(at);
      if (code > QUOTE) continue;
      if (code === QUOTE) {
        if (at + 1 === length || text.charCodeAt(at + 1) !== QUOTE) break;
        isEscaped = true;
        at++;
      } else if (code === CR || (code === LF && text.charCodeAt(at - 1) !== CR)) {
        isEscaped = true;
        lines++;
      }
    }
    let next = at + 1;
    while (next < length && text.charCodeAt(next) === SPACE && this.#delimiter !== SPACE) next++;
    const code = next < length ? text.charCodeAt(next) : LF;
    if (at >= length || (code !== this.#delimiter && code !== LF && code !== CR)) {
      this.badQuote ??= this.#line;
      return 0;
    }
    this.#line += lines;
    return isEscaped ? ~at : at;
  }
}
