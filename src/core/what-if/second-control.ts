// A view that is shown twice is two controls.

import { type Control, eventOf, isControl, moveControl, readControl } from "../views/control.js";

/** The function of a shown copy's root. It passes `value` on, and keeps each pair of controls in step. */
export function withSecondControls(
  value: unknown,
  _shown: unknown,
  invalidation: Promise<void>,
  ...pairs: unknown[]
): unknown {
  for (let i = 0; i < pairs.length; i += 2) keepInStep(pairs[i], pairs[i + 1], invalidation);
  return value;
}

/** Keeps a view's second control in step with its first, which stays the one that cells read. */
function keepInStep(copy: unknown, original: unknown, invalidation: Promise<void>): void {
  if (!isControl(copy) || !isControl(original)) return;
  let isPassing = false;
  const pass = (from: Control, to: Control) => (): void => {
    if (isPassing) return;
    isPassing = true;
    moveControl(to, readControl(from));
    isPassing = false;
  };
  const [forth, back] = [pass(original, copy), pass(copy, original)];
  forth();
  original.addEventListener(eventOf(original), forth);
  copy.addEventListener(eventOf(copy), back);
  void invalidation.then(() => {
    original.removeEventListener(eventOf(original), forth);
    copy.removeEventListener(eventOf(copy), back);
  });
}
