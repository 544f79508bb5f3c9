// Does to the frame's notebook what the page asks.

import type { LiveNotebook } from "../../../core/notebook.js";
import type { Input } from "../../../core/overrides/input.js";
import type { NbNotebook } from "../../notebook/nb-notebook.js";
import { SyncedInput } from "../../notebook/sync-url/synced-input.js";
import type { Channel } from "../channel.js";
import { crossing, received, sendable } from "../clone.js";
import type { SentInput, ToFrame, ToPage } from "../messages.js";
import { Reports, valueCrossing } from "./reports.js";
import { Twins } from "./twins.js";

type NotebookMethods = Omit<ToFrame, "next" | "configure" | "look" | "fonts" | "isCut">;

export class Served {
  readonly twins: Twins;

  readonly #element: NbNotebook;
  readonly #notebook: LiveNotebook;
  readonly #channel: Channel<ToPage>;
  readonly #reports: Reports;
  /** By id, how to end each override, hold and sweep. */
  readonly #endings = new Map<number, () => void>();
  readonly #awaited = new Map<number, (input: Promise<Input>) => void>();
  readonly #links = new Map<
    string,
    { input: SyncedInput; page: { text?: string | undefined; isSecret: boolean } }
  >();

  constructor(element: NbNotebook, notebook: LiveNotebook, channel: Channel<ToPage>) {
    [this.#element, this.#notebook, this.#channel] = [element, notebook, channel];
    this.twins = new Twins(element, channel);
    this.#reports = new Reports(notebook, channel);
    notebook.changeListeners.add(() => channel.schedule());
  }

  report(taken: number): void {
    this.#reports.send(taken);
    this.twins.report();
    for (const [name, { input }] of this.#links) {
      input.noteDefault();
      const { text, isNew } = input.read();
      if (isNew) this.#channel.send("parameter", name, text && text.length > 1000 ? undefined : text);
    }
  }

  readonly methods: NotebookMethods = {
    settings: (settings) =>
      void Object.assign(this.#element, { showSource: undefined, words: undefined }, settings),
    override: (id, name, input) => this.#override(id, name, input),
    fulfil: (id, outcome) =>
      this.#awaited.get(id)?.(
        "error" in outcome ? Promise.reject(received(outcome.error)) : Promise.resolve(outcome.input),
      ),
    hold: (id, ref) => {
      const stop = this.#notebook.watch(ref, () => this.#channel.schedule());
      this.#reports.held.set(id, ref);
      this.#endings.set(id, () => (stop(), this.#reports.held.delete(id)));
    },
    twin: (id, twin) => this.twins.set(id, twin),
    order: (ids) => this.twins.order(ids),
    end: (id) => {
      this.twins.remove(id);
      this.#endings.get(id)?.();
      for (const map of [this.#endings, this.#awaited]) map.delete(id);
    },
    link: (name, key, text, isSecret) => {
      const known = this.#links.get(name);
      const page = Object.assign(known?.page ?? {}, { text, isSecret });
      if (known?.input.key === key) return known.input.follow();
      const input = new SyncedInput(
        this.#notebook,
        name,
        key,
        () => page.isSecret,
        () => page.text,
      );
      this.#links.set(name, { input, page });
    },

    define: (name, dependencies) => {
      const advice =
        "Its function runs in the page. Write the cell with defineSource, which runs in the sandbox";
      const compute = (...inputs: unknown[]): Promise<unknown> =>
        this.#channel.ask("compute", name, crossing(inputs, `An input of "${name}"`, advice, name));
      this.#notebook.define(name, dependencies, compute);
      this.#cellsChanged();
    },
    undefine: (name) => {
      this.#notebook.undefine(name);
      this.#cellsChanged();
    },
    defineSource: async (text, options) => {
      const { names, error } = await this.#notebook.defineSource(text, options);
      this.#cellsChanged();
      return { names, error: error && sendable(error) };
    },
    setPage: async (scripts) => {
      const tags = scripts.map(({ attributes, text }) => ({
        textContent: text,
        getAttribute: (name: string) => attributes[name] ?? null,
        querySelectorAll: () => [],
      }));
      await this.#notebook.edit((edits) => edits.setPage(tags));
      this.#cellsChanged();
    },

    value: async (ref) => valueCrossing(await this.#element.value(ref), ref),
    sweep: async (id, ref, rows) => {
      const controller = new AbortController();
      this.#endings.set(id, () => controller.abort());
      try {
        return valueCrossing(await this.#element.sweep(ref, rows as never[], controller), ref);
      } finally {
        this.#endings.delete(id);
      }
    },
    settled: () => this.#element.settled(),
    data: (id, from) => this.twins.data(id, from),
    picture: (id, format, backdrop) => this.twins.picture(id, format, backdrop),
  };

  #override(id: number, name: string, sent: SentInput): void {
    const onError = (error: unknown): void => this.#channel.send("verdict", id, sendable(error));
    const onRecovery = (): void => this.#channel.send("verdict", id, undefined);
    const noteSupply = (): unknown =>
      this.#notebook.has(name) || (this.#reports.supplied.add(name), this.#cellsChanged());
    try {
      const takeBack = this.#notebook.override(name, {
        ...("isAwaited" in sent ? this.#later(id) : sent),
        onError,
        onRecovery,
      });
      this.#endings.set(id, () => (takeBack(), noteSupply()));
      noteSupply();
    } catch (error) {
      onError(error);
    }
  }

  #later(id: number): Input {
    const later = new Promise<Input>((resolve) => this.#awaited.set(id, resolve));
    const value = later.then(() => new Promise(() => {}));
    value.catch(() => {});
    return { value, later };
  }

  #cellsChanged(): void {
    this.#reports.isOutlineDue = true;
    this.#element.requestUpdate();
  }
}
