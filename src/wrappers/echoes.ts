import { equal } from "../shared/equal.js";

const LONGEST_DELAY = 1000;

/**
 * An app passes a view's value back as an input, and with a transition or a debounce it does so late. By then the
 * person may have typed on, and writing the old value would undo that. This swaps such an echo for the latest value.
 */
export class Echoes {
  readonly #sent = new Map<string, { value: unknown; at: number }[]>();
  #last = new Map<string, { given: unknown; used: unknown }>();

  heard(name: string, value: unknown): void {
    this.#sent.set(name, [...this.#recent(name), { value, at: performance.now() }]);
  }

  filter(inputs: object): object {
    const next = Object.entries(inputs).map(([name, given]: [string, unknown]) => {
      const last = this.#last.get(name);
      if (last && equal(last.given, given)) return [name, last] as const;
      const sent = this.#recent(name);
      const at = sent.findIndex(({ value }) => equal(value, given));
      const newer = at < 0 ? [] : sent.slice(at + 1);
      this.#sent.set(name, newer);
      return [name, { given, used: newer.length > 0 ? newer.at(-1)!.value : given }] as const;
    });
    this.#last = new Map(next);
    return Object.fromEntries(next.map(([name, { used }]) => [name, used]));
  }

  #recent(name: string): { value: unknown; at: number }[] {
    return (this.#sent.get(name) ?? []).filter(({ at }) => performance.now() - at < LONGEST_DELAY);
  }
}
