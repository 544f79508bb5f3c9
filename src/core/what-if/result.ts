// What a copied cell gives, now or later.

import type { Variable } from "../runtime/internals.js";

/** Carries an error down the copied cells, with the variable that threw it. Not an Error, whose stack is slow to make. */
export class Failure {
  constructor(
    readonly origin: Variable,
    readonly error: unknown,
  ) {}
}

/** Boxed, so that a value is never taken for a promise: `invalidation` is one. */
export type Result = { value: unknown } | Failure;

/** Most cells are synchronous, and a sweep would otherwise spend its time on promises. */
export type Soon<T> = T | Promise<T>;

const valueOf = (input: Soon<Result>): unknown => (input as { value: unknown }).value;

/** The inputs' values, or the first failure among them, which does not wait for the rest. */
export function gather(inputs: Soon<Result>[]): Soon<unknown[] | Failure> {
  let waiting = 0;
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    if (input instanceof Failure) return input;
    if (input instanceof Promise) waiting++;
  }
  return waiting === 0 ? inputs.map(valueOf) : gatherLater(inputs, waiting);
}

function gatherLater(inputs: Soon<Result>[], waiting: number): Promise<unknown[] | Failure> {
  return new Promise((resolve, reject) => {
    inputs.forEach((input, i) => {
      if (!(input instanceof Promise)) return;
      input.then((result) => {
        inputs[i] = result;
        if (result instanceof Failure) resolve(result);
        else if (--waiting === 0) resolve(inputs.map(valueOf));
      }, reject);
    });
  });
}
