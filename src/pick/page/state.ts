// What each part of the picker is drawn from.

import type { Form } from "../../snippet/markup.js";
import type { Choice, Offer } from "../choice.js";

export interface State extends Choice {
  form: Form;
  hasPreloads?: boolean;
  isPhone: boolean;
  isDark: boolean;
  /** What there is to say of the last thing that was done. */
  notice: string;
}

export interface View {
  offer: Offer;
  state: State;
  change: (changes: Partial<State>) => void;
}

export const fieldOf = ({ target }: Event): HTMLInputElement => target as HTMLInputElement;
