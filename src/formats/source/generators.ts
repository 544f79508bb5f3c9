// A generator that a cell declares lasts as long as that cell's run, whoever reads it meanwhile.

type Generator = AsyncIterator<unknown, unknown, unknown> & { return(): unknown };
type Step = Promise<IteratorResult<unknown, unknown>>;

export function isGenerator(value: unknown): value is Generator {
  const { next, return: end } = Object(value) as Partial<Generator>;
  return typeof next === "function" && typeof end === "function";
}

/**
 * Returns a maker of readers, each of which starts where the last was left: the runtime ends a generator that it stops
 * reading. While there is no reader it still takes a step each `frame`, since that is how source cells animate.
 */
export function share(
  generator: Generator,
  invalidation: Promise<void>,
  frame?: (pull: () => void) => void,
): () => Generator {
  let latest: Step | undefined;
  let coming: Step | undefined;
  let readers = 0;
  /** Counts the changes of hands, so that steps taken for nobody end with the next one. */
  let turn = 0;
  void invalidation.then(() => (readers = Infinity));

  const advance = (sent?: unknown): Step =>
    (coming ??= new Promise<IteratorResult<unknown>>((resolve) => resolve(generator.next(sent))).then(
      (step) => {
        if (!step.done) latest = Promise.resolve(step);
        coming = undefined;
        return step;
      },
    ));

  function idle(own = ++turn, sent?: unknown): void {
    const isOwn = (): boolean => readers === 0 && own === turn;
    const pull = async (): Promise<void> => {
      const { done, value } = await advance(sent);
      if (!done) idle(own, await value);
    };
    frame?.(() => void (isOwn() && pull().catch((error: unknown) => isOwn() && console.error(error))));
  }

  idle();
  return () => {
    let first = latest;
    let state: "new" | "reading" | "closed" = "new";
    const end = Promise.resolve({ done: true, value: undefined } as const);
    return {
      next(sent): Step {
        if (state === "closed") return end;
        if (state === "new") readers++;
        const step = first ?? advance(sent);
        [first, state] = [undefined, "reading"];
        return step;
      },
      return(): Step {
        if (state === "reading" && --readers === 0) idle();
        state = "closed";
        return end;
      },
    };
  };
}
