// The animations that the browser plays by itself, and that so take no notice of the clock: those of CSS, of `animate()` and of SVG.

const SMIL = "animate, animateTransform, animateMotion, set";

const endOf = (animation: Animation): number => Number(animation.effect?.getComputedTiming().endTime);

const isPlaying = ({ playState, playbackRate, timeline }: Animation): boolean =>
  playState === "running" && playbackRate !== 0 && timeline instanceof DocumentTimeline;

const playingIn = (element: Element): Animation[] =>
  element.getAnimations({ subtree: true }).filter(isPlaying);

const drawingsIn = (root: ParentNode): Set<SVGSVGElement> =>
  new Set(Array.from(root.querySelectorAll<SVGElement>(SMIL)).flatMap((each) => each.ownerSVGElement ?? []));

/** Takes those that have an end to it. Returns how many milliseconds the longest had to go, or nothing if there were none. */
export function finishAnimations(outputs: Element[]): number | undefined {
  let longest: number | undefined;
  for (const output of outputs) {
    for (const animation of playingIn(output).filter((each) => endOf(each) < Infinity)) {
      // The output's own is the dimming of a cell that is busy, for whose end nothing listens.
      if ((animation.effect as KeyframeEffect).target !== output)
        longest = Math.max(longest ?? 0, endOf(animation) - Number(animation.currentTime));
      animation.finish();
    }
  }
  return longest;
}

/** Moves what is still playing to so many milliseconds from its start. Returns whether anything goes on after that. */
export function seekEndless(output: Element, time: number): boolean {
  const endless = playingIn(output).filter((each) => endOf(each) === Infinity);
  for (const animation of endless) animation.currentTime = time;
  const drawings = drawingsIn(output);
  for (const svg of drawings) svg.setCurrentTime(Math.max(svg.getCurrentTime(), time / 1000));
  const repeats = `:is(${SMIL}):is([repeatCount="indefinite"], [repeatDur="indefinite"])`;
  return endless.length > 0 || (drawings.size > 0 && Boolean(output.querySelector(repeats)));
}

/** Keeps every animation of the page in step with a clock that is held. */
export class HeldAnimations {
  /** When each was first seen playing. */
  readonly #starts = new WeakMap<object, number>();

  seek(now: number): void {
    const elapsed = (thing: object): number => {
      if (!this.#starts.has(thing)) this.#starts.set(thing, now);
      return now - this.#starts.get(thing)!;
    };
    for (const animation of document.getAnimations()) {
      if (!this.#starts.has(animation) && !isPlaying(animation)) continue;
      const time = elapsed(animation) * animation.playbackRate;
      if (time >= endOf(animation)) animation.finish();
      else Object.assign((animation.pause(), animation), { currentTime: time });
    }
    for (const svg of drawingsIn(document)) {
      svg.pauseAnimations();
      svg.setCurrentTime(elapsed(svg) / 1000);
    }
  }
}
