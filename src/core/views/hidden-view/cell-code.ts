import { stemOf } from "../../../shared/cell-names.js";
import {
  type Variable,
  definitionOf,
  inputsOf,
  nameOf,
  sourceInfoOf,
  siblingOf,
} from "../../runtime/internals.js";
import { type Token, is, membersOf, split, statementAt, tokenize } from "./tokens.js";

export interface Call {
  /** The names in the callee, an input under the name that its author wrote: `["Inputs", "select"]`. */
  path: string[];
  args: Token[][];
  /** The text of the template, if the callee is its tag. */
  template?: string;
}

/** A cell's function, compiled or source, minified or not. */
export class CellCode {
  /** The expression for the variable's value. Empty if there are several, or it cannot be found. */
  readonly result: Token[];

  readonly #variable: Variable;
  readonly #statements: Token[];
  /** By the parameter that takes each. */
  readonly #inputs = new Map<string, string | undefined>();

  constructor(variable: Variable) {
    this.#variable = variable;
    const sourceInfo = sourceInfoOf(variable);
    const tokens = tokenize(sourceInfo?.cell.code ?? String(definitionOf(variable)));
    const arrow = tokens.findIndex((token) => is(token, "=>"));
    const head = arrow < 0 ? tokens.at(-2) : tokens[arrow - 1];
    const names = sourceInfo?.dependencies ?? inputsOf(variable).map((input) => nameOf(input)!);
    (head?.type === "word" ? [[head]] : split(head?.inside ?? [])).forEach(([parameter], i) =>
      this.#inputs.set(parameter!.text, names[i]),
    );

    const body = arrow < 0 ? tokens.slice(-1) : tokens.slice(arrow + 1);
    const isBlock = body[0]?.type === "{";
    this.#statements = isBlock ? body[0]!.inside : body;
    const returned = isBlock ? returnedBy(this.#statements) : body;
    // A source cell's statements return all that they declare.
    const declared = sourceInfo?.role === "declaration" && stemOf(nameOf(variable)!, "viewof");
    this.result = declared ? (membersOf(this.resolve(returned))?.get(declared) ?? []) : returned;
  }

  /** The expression without what leaves its value as it is, and a local variable replaced by what it was given. */
  resolve(expression: Token[], seen = new Set<string>()): Token[] {
    const last = split(expression).at(-1) ?? [];
    const [first, second] = last;
    if (is(first, "await")) return this.resolve(last.slice(1), seen);
    if (first?.type === "(" && !second) return this.resolve(first.inside, seen);
    if (first?.type !== "word") return last;
    if (is(second, "=")) return this.resolve(last.slice(2), seen);
    // A declaration that can be overridden has its own value as a default: `const {n = 3} = given`.
    const defaults = this.#statements.filter((token, i, all) => token.type === "{" && is(all[i + 1], "="));
    const places =
      second || seen.has(first.text) ? [] : [this.#statements, ...defaults.map(({ inside }) => inside)];
    const given = places.flatMap((tokens) => assignmentsIn(tokens, first.text));
    const own = given.filter(({ isMember }) => !isMember);
    return own.length === 1 ? this.resolve(own[0]!.value, seen.add(first.text)) : last;
  }

  /** The other cell that a resolved expression only names. */
  cellIn([word, ...more]: Token[]): Variable | undefined {
    const name = word?.type === "word" && more.length === 0 && this.#inputs.get(word.text);
    return name ? siblingOf(this.#variable, name) : undefined;
  }

  /** If a resolved expression is one call of a plain name or of its members. */
  callIn(expression: Token[]): Call | undefined {
    const [callee, last] = [expression.slice(is(expression[0], "new") ? 1 : 0, -1), expression.at(-1)];
    const isPath = callee.every((token, i) => (i % 2 ? is(token, ".") : token.type === "word"));
    if (callee.length % 2 === 0 || !isPath) return undefined;
    const path = callee.filter((_, i) => i % 2 === 0).map(({ text }) => text);
    path[0] = this.#inputs.get(path[0]!) ?? path[0]!;
    if (last!.type === "`") return { path, args: [], template: last!.text };
    return last!.type === "(" ? { path, args: split(last!.inside) } : undefined;
  }

  /** All that the function, or one inside it, assigns to a member of this name. */
  assignedTo(member: string): Token[][] {
    return this.#nested()
      .flatMap((tokens) => assignmentsIn(tokens, member))
      .flatMap(({ isMember, value }) => (isMember ? [value] : []));
  }

  mentions(word: string): boolean {
    return this.#nested().some((tokens) => tokens.some((token) => is(token, word)));
  }

  #nested(tokens = this.#statements): Token[][] {
    return [tokens, ...tokens.flatMap(({ inside }) => (inside.length > 0 ? this.#nested(inside) : []))];
  }
}

function assignmentsIn(tokens: Token[], name: string): { isMember: boolean; value: Token[] }[] {
  return tokens.flatMap((token, i) =>
    is(token, name) && is(tokens[i + 1], "=")
      ? { isMember: is(tokens[i - 1], "."), value: split(statementAt(tokens, i + 2))[0] ?? [] }
      : [],
  );
}

function returnedBy(statements: Token[]): Token[] {
  const isResult = (token: Token): boolean => is(token, "return") || is(token, "yield");
  const isBranch = (token: Token, i: number): boolean =>
    token.type === "{" && (is(statements[i - 2], "if") || is(statements[i - 1], "else"));
  const results = statements.flatMap((token, i) => (isResult(token) ? [statementAt(statements, i + 1)] : []));
  const isSole =
    new Set(results.map((result) => JSON.stringify(result))).size === 1 &&
    !statements.some((token, i) => isBranch(token, i) && token.inside.some(isResult));
  return isSole ? results[0]! : [];
}
