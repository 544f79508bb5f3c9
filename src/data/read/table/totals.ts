// Rows that sum up others. A label alone proves nothing: Total is a company, and a category in many statistics.

import { nameLines, quote, warnOf } from "../problem.js";
import { isValue } from "../values/index.js";
import { type Body, STEP } from "./body.js";
import { type Sums, checkSums } from "./sums.js";

const TOTAL =
  "(?:grand |sub[- ]?|sous-)?total(?:s|e|es|t)?|total g[eé]n[eé]ral|totaal|sum|(?:gesamt|zwischen)?summe|" +
  "(?:ins)?gesamt|gesamtergebnis|summa|suma|somme|razem|ogółem|celkem|összesen|toplam|yhteensä|i alt|" +
  "итого|всего|[合総總总小]?[計计]|합계|총계|소계";
const MEAN = "average|mean|avg|durchschnitt|mittelwert|moyenne|promedio|среднее|平均|평균";
const LABEL = new RegExp(String.raw`(?<!\p{L})(?:(${TOTAL})|${MEAN})(?!\p{L})`, "iu");
const PARTIAL = /sub|sous|zwischen|小|소/i;

const LABEL_COLUMNS = 3;
const LONGEST_LABEL = 60;
/** If neither end of a table has a label, the rows between are not searched. */
const ENDS = 200;
/** With more labels than this they are a category, and a few of them are enough to judge by. */
const MOST_LABELS = 1000;

interface Labelled {
  /** Its place among the body's rows. */
  at: number;
  column: number;
  label: string;
  /** Whether the label is a word for a total and nothing else. */
  isPlain: boolean;
  isMean: boolean;
}

type Verdict = "total" | "doubtful" | "data";

/** Gives the other rows. */
export async function setTotalsAside(body: Body): Promise<Int32Array> {
  const { grid, rows, width, reading } = body;
  if (width < 2 || rows.length < 2) return rows;
  const labelled = await findLabels(body);
  const judge = new Judge(body, labelled);
  const found: Record<Verdict, Pick<Labelled, "at" | "label">[]> = { total: [], doubtful: [], data: [] };
  const judged = labelled.length > MOST_LABELS ? [...labelled.slice(0, 20), ...labelled.slice(-3)] : labelled;
  for (const row of judged) found[await judge.next(row)].push(row);
  const at = rows.length - 1;
  if (labelled.at(-1)?.at !== at)
    found[await judge.unlabelled(at)].push({ at, label: grid.cell(rows[at]!, 0) });

  const describe = (some: Pick<Labelled, "at" | "label">[]): string =>
    nameLines(some.map(({ at }) => grid.lineOf(rows[at]!))) +
    (some[0]!.label && ` (${quote(some[0]!.label)})`);
  if (found.doubtful.length > 0)
    warnOf(reading, `what is on ${describe(found.doubtful)} may be a total, but is kept as data`);
  if (found.total.length === 0) return rows;
  warnOf(reading, `the totals on ${describe(found.total)} are set aside`);
  const others = rows.slice();
  for (const { at } of found.total.reverse()) others.copyWithin(at, at + 1);
  return others.subarray(0, -found.total.length);
}

/** Judges the labelled rows from the top down. */
class Judge {
  readonly #body: Body;
  readonly #labelled: Labelled[];
  readonly #counts = new Map<string, number>();
  /** The rows that are in no sum. */
  readonly #skipped = new Set<number>();
  /** Where the rows under the last total start. */
  #since = 0;

  constructor(body: Body, labelled: Labelled[]) {
    this.#body = body;
    this.#labelled = labelled;
    for (const { at, label, isPlain, isMean } of labelled) {
      this.#counts.set(label, (this.#counts.get(label) ?? 0) + 1);
      if (isPlain || (isMean && this.#isFoot(at))) this.#skipped.add(at);
    }
  }

  async next(row: Labelled): Promise<Verdict> {
    const verdict = await this.#judge(row);
    if (verdict === "total" || row.isPlain) {
      this.#skipped.add(row.at);
      this.#since = row.at + 1;
    }
    return verdict;
  }

  /** The last row may have no label, or one such as "World". */
  async unlabelled(at: number): Promise<Verdict> {
    const { grid, rows } = this.#body;
    const { right, wrong, count } = await checkSums(this.#body, at, {
      from: 0,
      to: at,
      skipped: this.#skipped,
    });
    const isNameless = !grid.cell(rows[at]!, 0) && grid.cell(rows[at - 1]!, 0) !== "";
    if (isNameless && right > 0 && count > 1)
      return wrong === 0 && (right > 1 || count > 2) ? "total" : "doubtful";
    return right > 1 && wrong === 0 && count > 2 ? "doubtful" : "data";
  }

  async #judge(row: Labelled): Promise<Verdict> {
    const { at, label, isPlain, isMean } = row;
    const isFoot = this.#isFoot(at);
    const isSparse = this.#filledIn(at) < this.#filledIn(at === 0 ? 1 : at - 1);
    const isPartial = isPlain && PARTIAL.test(label);
    const isCategory =
      (this.#counts.get(label)! > 1 && !isSparse && !isPartial) ||
      (!isFoot && this.#labelled.length > MOST_LABELS);
    if ((isCategory && !isPlain) || (isMean && !isFoot)) return "data";
    if (!isCategory && (isPlain || isFoot) && this.#isAmongValues(row)) return "total";

    const { right, wrong, count } = await this.#bestSums(row);
    const addsUp = right > 0 && count > 1;
    if (isCategory) return addsUp ? "doubtful" : "data";
    // "Average" is also a grade.
    if (isMean)
      return !addsUp ? "data" : this.#skipped.has(at - 1) || this.#skipped.has(at + 1) ? "total" : "doubtful";
    // Small numbers add up by chance.
    if (!isPlain)
      return !addsUp ? "data" : wrong === 0 && (right > 1 || count > 2 || isSparse) ? "total" : "doubtful";
    const standsOut = isFoot || isSparse || isPartial;
    if (right > 0 && (wrong === 0 || (addsUp && standsOut))) return "total";
    return standsOut || addsUp ? "doubtful" : "data";
  }

  /** A first row may sum those below it, and any other those since the last total, or at the foot all. */
  async #bestSums({ at, isPlain, isMean }: Labelled): Promise<Sums> {
    const [body, skipped] = [this.#body, this.#skipped];
    const sumsOf = (from: number, to: number): Promise<Sums> =>
      checkSums(body, at, { from, to, skipped, isMean, isRounded: isPlain || isMean });
    if (at === 0) return sumsOf(1, body.rows.length);
    const near = await sumsOf(this.#since, at);
    const all = this.#since > 0 && this.#isFoot(at) ? await sumsOf(0, at) : near;
    return all.right > near.right ? all : near;
  }

  /** Whether it is among the last few rows, and all of those have labels. */
  #isFoot(at: number): boolean {
    const fromEnd = at - this.#body.rows.length;
    return fromEnd >= -3 && this.#labelled.at(fromEnd)?.at === at;
  }

  #filledIn(at: number): number {
    return this.#body.grid.row(this.#body.rows[at]!).cells.filter(Boolean).length;
  }

  /** Whether the label opens its row, in a column of years or the like. */
  #isAmongValues({ at, column }: Labelled): boolean {
    const { grid, rows, reading } = this.#body;
    const near = [1, 2, 3]
      .map((step) => (at === 0 ? step : at - step))
      .filter((i) => i in rows && !this.#skipped.has(i));
    return (
      near.length > 0 &&
      grid.row(rows[at]!).cells.findIndex(Boolean) === column &&
      near.every((i) => isValue(grid.cell(rows[i]!, column), reading.lang))
    );
  }
}

async function findLabels({ grid, rows, width, pace }: Body): Promise<Labelled[]> {
  const found: Labelled[] = [];
  const search = (from: number, to: number): void => {
    for (let at = from; at < to; at++) {
      for (let column = 0; column < Math.min(width, LABEL_COLUMNS); column++) {
        const label = grid.cell(rows[at]!, column);
        const [word, total] = (label.length <= LONGEST_LABEL && LABEL.exec(label)) || [];
        if (!word) continue;
        const isPlain = Boolean(total) && !/[\p{L}\d]/u.test(label.replace(word, ""));
        found.push({ at, column, label, isPlain, isMean: !total });
        break;
      }
    }
  };
  search(0, Math.min(ENDS, rows.length));
  search(Math.max(ENDS, rows.length - ENDS), rows.length);
  if (found.length > 0 && rows.length > 2 * ENDS) {
    found.length = 0;
    await pace.through(rows.length, STEP, search);
  }
  return found;
}
