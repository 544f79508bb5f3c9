// Asks the command what the picked cells will fetch.

import { messageOf } from "../../shared/error.js";
import { type Offer, type PreloadAnswer, type PreloadQuestion, pickedIn } from "../choice.js";
import type { State } from "./state.js";

const NONE: PreloadAnswer = { preloads: [], warnings: [] };

let asked: string | undefined;
let answer = NONE;

/** What is known for this state. If more is on its way, `redraw` is called when it has come. */
export function preloadsFor(offer: Offer, state: State, redraw: () => void): PreloadAnswer {
  if (!state.hasPreloads) return NONE;
  if (state.sandbox)
    return { ...NONE, warnings: ["A sandbox cannot use the page's preloads, so there are none."] };
  const question: PreloadQuestion = {
    cells: pickedIn(offer, state).map(({ ref }) => ref),
    inputs: Object.keys(state.inputs).map((attribute) => attribute.replace("input-", "")),
    src: state.src,
    script: state.script,
    effects: state.effects,
    isBundled: state.form !== "html",
  };
  const url = `preloads.json?${new URLSearchParams({ question: JSON.stringify(question) })}`;
  if (url !== asked) {
    [asked, answer] = [url, NONE];
    void ask(url).then((given) => url === asked && ((answer = given), redraw()));
  }
  return answer;
}

async function ask(url: string): Promise<PreloadAnswer> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as PreloadAnswer;
  } catch (error) {
    return { ...NONE, warnings: [`The preloads could not be worked out: ${messageOf(error)}.`] };
  }
}
