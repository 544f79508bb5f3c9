import { onBeforeUnmount, watch } from "vue";
import { listen } from "../binding.js";
import { Echoes } from "../echoes.js";
import type { NbCell, NbNotebook, NbViewChangeEvent } from "../../elements/index.js";
import { unwrap } from "./unwrap.js";

/** Keeps the element's `inputs` equal to reactive ones, to any depth. Call from a lifecycle hook. */
export function followInputs(
  element: NbNotebook | NbCell,
  read: () => Record<string, unknown> | undefined,
): void {
  // A watcher for each key, so that moving a slider does not walk the table beside it.
  const entries = new Map<string, { given: unknown; plain: unknown; stop: () => void }>();
  const echoes = new Echoes();
  listen(element, (name, event: NbViewChangeEvent) => {
    if (name === "viewChange") echoes.heard(event.name, event.value);
  });
  const assign = (): void => {
    element.inputs = echoes.filter(
      Object.fromEntries(Array.from(entries, ([key, { plain }]) => [key, plain])),
    );
  };

  const follow = (key: string, given: unknown): void => {
    const changedInside = (): void => {
      entry.plain = unwrap(given);
      // The element would compare the object with itself, and find no change.
      element.forgetInput(key);
      assign();
    };
    const entry = { given, plain: unwrap(given), stop: watch(() => given, changedInside, { deep: true }) };
    entries.set(key, entry);
  };

  const update = (inputs: Record<string, unknown>): void => {
    for (const [key, { given, stop }] of entries) {
      if (!(key in inputs && Object.is(given, inputs[key])) && entries.delete(key)) stop();
    }
    for (const key in inputs) if (!entries.has(key)) follow(key, inputs[key]);
    assign();
  };

  // After the watchers above, which must not be stopped with a change still to report.
  watch(() => ({ ...read() }), update, { immediate: true, flush: "post" });
  onBeforeUnmount(() => entries.forEach(({ stop }) => stop()));
}
