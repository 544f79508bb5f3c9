import { NotebookError } from "../shared/error.js";
import { type CellRef, list } from "./cells/names.js";

const LONGEST_TIMER = 2 ** 31 - 1;

/** `pending` lists the cells that are holding things up; there are none while the notebook itself loads. */
export async function withTimeout<T>(
  work: Promise<T>,
  timeout: number | undefined,
  pending: () => CellRef[],
): Promise<T> {
  if (timeout === undefined || timeout > LONGEST_TIMER) return work;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expired = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const names = pending().map((ref) => (typeof ref === "number" ? `index ${ref}` : ref));
      const waiting = names.length > 0 ? list(names, "and") : "the notebook to load";
      const advice = "Allow more time, or look for a promise that never settles";
      reject(new NotebookError("timeout", `Still waiting after ${timeout} ms for ${waiting}. ${advice}.`));
    }, timeout);
  });
  try {
    return await Promise.race([work, expired]);
  } finally {
    clearTimeout(timer);
  }
}

/** Rejects with the signal's reason as soon as it aborts. The work itself is only abandoned. */
export async function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  let abort!: () => void;
  const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal.reason as Error)));
  if (signal.aborted) abort();
  signal.addEventListener("abort", abort);
  return Promise.race([aborted, work]).finally(() => signal.removeEventListener("abort", abort));
}
