/** A seeded source of choices (a 32-bit linear congruential generator), so that a failing case can be run again. */
export function random(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (n) => Math.floor((((state = Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * n);
  return { below, pick: (items) => items[below(items.length)] };
}
