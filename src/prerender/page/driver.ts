// Runs in the page, and does there what Node asks.

import type { CellRef, CellState, NotebookModule } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { Reading } from "../../data/read/index.js";
import { NotebookError, messageOf } from "../../shared/error.js";
import { NbCell } from "../../elements/cell/nb-cell.js";
import { NbInput } from "../../elements/input/nb-input.js";
import { NbNotebook } from "../../elements/notebook/nb-notebook.js";
import { serialize, deserialize } from "../serialize.js";
import { type Drawn, type ImageOptions, draw } from "./raster.js";
import { noticeAnimations } from "../../export/chart-styles.js";
import { toCsv, toSvg } from "../../export/index.js";
import { Results, type Timing } from "./results.js";
import { type Shot, endScreenshot, readyForScreenshot } from "./screenshot.js";
import type { Trace, Tracer } from "./trace.js";
import { takeWarnings, warn } from "./warnings.js";

export type Awaitable = "pending" | "fulfilled" | "rejected";

export interface Setup extends Timing {
  /** Without them, the whole notebook. */
  cells: CellRef[] | undefined;
  /** The cells are shown with the first row. */
  isDeferred?: boolean | undefined;
  /** No picture will be taken, so the browser need not paint. */
  isUnseen?: boolean | undefined;
  effects?: boolean | undefined;
  trace?: boolean | undefined;
  /** Serialized. */
  values?: Record<string, string> | undefined;
  texts?: Record<string, string> | undefined;
  /** URLs. */
  inputFiles?: Record<string, string> | undefined;
  /** How to read each of those. */
  readings?: Record<string, Omit<Reading, "warn">> | undefined;
  attachments?: Record<string, string> | undefined;
}

type Inputs = Pick<Setup, "values" | "texts" | "inputFiles" | "readings" | "attachments">;

export interface Reply {
  value?: unknown;
  warnings?: string[];
  error?: {
    message: string;
    code: string;
    cell?: string | undefined;
    cause?: { name: string; message: string } | undefined;
  };
}

export function drive(module: NotebookModule): void {
  noticeAnimations();
  customElements.define("nb-notebook", NbNotebook);
  customElements.define("nb-cell", NbCell);
  customElements.define("nb-input", NbInput);
  Object.assign(globalThis, { nbEmbed: new Driver(module) });
}

export class Driver {
  readonly #module: NotebookModule;
  readonly #element = new NbNotebook();
  readonly #cells = new Map<CellRef, NbCell>();
  #notebook!: LiveNotebook;
  #results!: Results;
  #tracer: Tracer | undefined;
  /** How to take back each override of a batch's last row. */
  #row: (() => void)[] = [];
  #items: unknown[] = [];
  #unshown: CellRef[] = [];
  #isUnseen = false;

  constructor(module: NotebookModule) {
    this.#module = module;
  }

  async reply(method: keyof Driver, args: unknown[]): Promise<Reply> {
    this.#element.classList.remove("nb-resting");
    try {
      // JSON has turned what was absent into null.
      const given = args.map((arg) => arg ?? undefined);
      const value = await (this[method] as (...args: unknown[]) => unknown)(...given);
      return { value, warnings: takeWarnings() };
    } catch (thrown) {
      const {
        code = "cell",
        cell,
        cause,
        message = messageOf(thrown),
      } = thrown instanceof NotebookError ? thrown : ({} as Partial<NotebookError>);
      return {
        error: {
          message,
          code,
          cell,
          cause: cause instanceof Error ? { name: cause.name, message: cause.message } : undefined,
        },
      };
    } finally {
      // A chart that has been saved need not be laid out while it waits for the next row.
      if (this.#isUnseen && method === "svg" && this.#isAtRest()) this.#element.classList.add("nb-resting");
    }
  }

  /** The overrides are in place before any cell is shown. */
  async start(setup: Setup): Promise<void> {
    const { cells, effects = false, trace, isDeferred, isUnseen, values } = setup;
    this.#isUnseen = Boolean(isUnseen);
    if (isUnseen) document.documentElement.style.opacity = "0";
    this.#results = new Results(this.#element, setup);
    const element = Object.assign(this.#element, { module: this.#module, effects, cells: [] });
    element.addEventListener("nb-error", (event) => {
      const { target, error } = event;
      if (target === element) this.#results.refused ??= error;
    });
    document.body.append(element);
    this.#notebook = (await element.ready) as unknown as LiveNotebook;
    if (trace) this.#tracer = new (await import("./trace.js")).Tracer(this.#notebook);
    this.#results.attach(this.#notebook);
    this.#override({ values });
    this.give({ ...setup, values: undefined });
    this.#unshown = [...(cells ?? this.#notebook.whole)];
    if (!isDeferred) this.#showAll();
  }

  give({ inputFiles = {}, readings, attachments = {}, ...inputs }: Inputs): void {
    if (Object.keys(attachments).length > 0) this.#element.files = { ...this.#element.files, ...attachments };
    this.#results.restart();
    for (const [name, text] of Object.entries(inputs.values ?? {}))
      this.#element.redefine(name, deserialize(text));
    this.#override({ texts: inputs.texts });
    for (const [spelling, src] of Object.entries(inputFiles)) {
      const [name, reading] = [this.#notebook.matchInput(spelling), { ...readings?.[spelling], warn }];
      this.#element.append(Object.assign(new NbInput(), { name, src, reading }));
    }
  }

  /** Takes the place of the last row. */
  row(inputs: Pick<Inputs, "values" | "texts">): void {
    for (const takeBack of this.#row.splice(0)) takeBack();
    this.#results.restart();
    this.#override(inputs, this.#row);
    this.#showAll();
  }

  /** Keeps the items of a cell for `item`, here where any value can be, and counts them. */
  async items(ref: CellRef): Promise<number> {
    const value = await this.#results.value(ref);
    if (!(Symbol.iterator in Object(value)))
      throw new NotebookError("bad-input", `"${ref}" is not a list, so it cannot be stepped through.`, {
        cell: String(ref),
      });
    return (this.#items = Array.from(value as Iterable<unknown>)).length;
  }

  item(name: string, index: number, asIndex: boolean): void {
    this.#results.restart();
    this.#element.redefine(name, asIndex ? index : this.#items[index]);
  }

  /** Moves the virtual clock to so many milliseconds after the shown cells first had their values. */
  async advance(time: number): Promise<void> {
    await this.#results.advance(time, this.#cells);
  }

  async value(ref: CellRef, isFinal: boolean): Promise<string> {
    if (isFinal) await this.#outputOf(ref);
    return serialize(await this.#results.value(ref), ref);
  }

  async waitFor(ref: CellRef | undefined, status: Awaitable): Promise<void> {
    if (ref === undefined)
      return void (
        await Promise.all(Array.from(this.#cells.keys(), (each) => this.#results.value(each))),
        await this.#element.settled()
      );
    if (status === "fulfilled") return void (await this.#results.value(ref));
    if (status !== "pending" && status !== "rejected")
      throw new NotebookError(
        "bad-input",
        `A cell's status is "pending", "fulfilled" or "rejected", and not "${String(status)}".`,
      );
    let stop!: () => void;
    await new Promise<void>((resolve, reject) => {
      const listen = (state: CellState): void =>
        void (state.status === "missing"
          ? reject(this.#notebook.unknownCell(ref))
          : state.status === status && resolve());
      stop = this.#element.watch(ref, listen);
    }).finally(() => stop());
  }

  async html(ref: CellRef): Promise<string> {
    return (await this.#outputOf(ref)).innerHTML;
  }

  async csv(ref: CellRef): Promise<string> {
    await this.#outputOf(ref);
    return toCsv(await this.#results.value(ref), ref);
  }

  async svg(ref: CellRef): Promise<string> {
    const { text, warnings } = await toSvg(await this.#outputOf(ref), { cell: ref });
    warnings.forEach(warn);
    return text;
  }

  async image(ref: CellRef, options: ImageOptions): Promise<Drawn> {
    return draw(await this.#outputOf(ref), ref, options);
  }

  async screenshot(ref: CellRef): Promise<Shot> {
    return readyForScreenshot(await this.#outputOf(ref), ref);
  }

  endScreenshot(): void {
    endScreenshot();
  }

  /** Readies the page for printing one cell, or all. */
  async print(ref: CellRef | undefined): Promise<void> {
    const output = ref === undefined ? await this.#results.outputs(this.#cells) : await this.#outputOf(ref);
    for (const cell of this.#cells.values())
      cell.classList.toggle("nb-unprinted", Boolean(output) && !cell.contains(output!));
  }

  selector(ref: CellRef): string {
    const { id } = this.#show(ref);
    this.#element.peek(ref);
    return `#${CSS.escape(id)} > .nb-output`;
  }

  /** Waits for the cells, and then so many milliseconds at most for the others. */
  async trace(refs: CellRef[], patience: number): Promise<Trace> {
    await Promise.all(refs.map((ref) => this.#results.value(ref)));
    await this.#element.settled({ timeout: patience }).catch(() => {});
    return this.#tracer!.report(refs);
  }

  stuck(): string[] {
    return this.#results.stuck();
  }

  #override({ values = {}, texts = {} }: Pick<Inputs, "values" | "texts">, undo: (() => void)[] = []): void {
    const writes = [
      ...Object.entries(values).map(([name, serialized]) => {
        const value = deserialize(serialized);
        // A table's field has both.
        const isField = value !== null && Object.hasOwn(texts, name);
        return [name, isField ? { text: texts[name]!, typed: value } : { value, isJson: true }] as const;
      }),
      ...Object.entries(texts).flatMap(([name, text]) =>
        Object.hasOwn(values, name) ? [] : [[name, { text }] as const],
      ),
    ];
    const onError = (error: NotebookError): void => void (this.#results.refused ??= error);
    for (const [spelling, write] of writes)
      undo.push(this.#notebook.override(this.#notebook.matchInput(spelling), { ...write, onError }));
  }

  async #outputOf(ref: CellRef): Promise<HTMLElement> {
    const cell = this.#show(ref);
    await this.#results.outputs(new Map([[ref, cell]]));
    return cell.querySelector<HTMLElement>(":scope > .nb-output")!;
  }

  #isAtRest(): boolean {
    return [...this.#cells.values()].every((cell) => cell.ariaBusy !== "true");
  }

  #showAll(): void {
    for (const ref of this.#unshown.splice(0)) this.#show(ref);
  }

  #show(ref: CellRef): NbCell {
    if (!this.#notebook.cellOf(ref)) throw this.#notebook.unknownCell(ref);
    let cell = this.#cells.get(ref);
    if (!cell) {
      cell = Object.assign(new NbCell(), typeof ref === "number" ? { index: ref } : { name: ref }, {
        id: `notebook-${String(ref).replaceAll(" ", "_")}`,
      });
      this.#cells.set(ref, this.#element.appendChild(cell));
    }
    return cell;
  }
}
