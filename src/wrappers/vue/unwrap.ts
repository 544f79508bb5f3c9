import { toRaw, unref } from "vue";

/**
 * A value with no reactive proxy or ref in its arrays and plain objects. Whatever holds none is given back itself
 * and not as a copy, since a menu knows its options by identity.
 */
export function unwrap(value: unknown, seen = new Map<unknown, unknown>()): unknown {
  const raw = toRaw(unref(value)) as Record<string, unknown> | null | undefined;
  if (!raw || !(Array.isArray(raw) || raw.constructor === Object)) return raw;
  if (seen.has(raw)) return seen.get(raw);
  seen.set(raw, raw);
  let result = raw;
  for (const [key, member] of Object.entries(raw)) {
    const plain = unwrap(member, seen);
    if (Object.is(plain, member)) continue;
    if (result === raw) seen.set(raw, (result = Object.assign(Array.isArray(raw) ? [] : {}, raw)));
    result[key] = plain;
  }
  return result;
}
