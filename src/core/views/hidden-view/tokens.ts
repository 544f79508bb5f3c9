// The text of a cell's function as nested tokens: enough to see what it returns, without the weight of a parser.

export interface Token {
  type: "word" | "mark" | "string" | "number" | "regex" | "`" | "(" | "[" | "{";
  /** A string's value. In a template's, each `${…}` is a `HOLE`. */
  text: string;
  /** What is between the brackets. */
  inside: Token[];
}

export const HOLE = "\uE000";

const SPACE = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const WORD = /[\w$\u0080-\uFFFF]+/y;
const NUMBER = /0[box][\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?/iy;
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y;
const REGEX = /\/(?:\[(?:[^\]\\\n]|\\.)*\]|[^/\\\n[]|\\.)+\/\w*/y;
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*/y;
const MARK = /\.\.\.|=>|[=!<>]=+|\+\+|--|[^]/y;
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", "\n": "" };

export const is = (token: Token | undefined, text: string): boolean =>
  token?.text === text && (token.type === "word" || token.type === "mark");

export const isText = (token: Token | undefined): boolean =>
  token?.type === "string" || (token?.type === "`" && !token.text.includes(HOLE));

export function tokenize(source: string): Token[] {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? "";
    at += text.length;
    return text;
  };

  function template(): string {
    let text = take(TEMPLATE_TEXT);
    while (source[at++] === "$") {
      at++;
      untilClosed();
      text += HOLE + take(TEMPLATE_TEXT);
    }
    return unescape(text);
  }

  function next(before: Token | undefined): Token {
    const token = (type: Token["type"], text = "", inside: Token[] = []): Token => ({ type, text, inside });
    let text;
    if ((text = take(NUMBER))) return token("number", text.replace(/_/g, ""));
    if ((text = take(WORD))) return token("word", text);
    if ((text = take(STRING))) return token("string", unescape(text.slice(1, -1)));
    // After a value, a slash divides.
    const mayBeRegex = !before || before.type === "mark" || is(before, "return");
    if (mayBeRegex && take(REGEX)) return token("regex");
    text = take(MARK);
    if (text === "`") return token(text, template());
    return text === "(" || text === "[" || text === "{"
      ? token(text, "", untilClosed())
      : token("mark", text);
  }

  function untilClosed(): Token[] {
    const tokens: Token[] = [];
    for (take(SPACE); at < source.length && !take(/[)\]}]/y); take(SPACE)) tokens.push(next(tokens.at(-1)));
    return tokens;
  }
  return untilClosed();
}

function unescape(text: string): string {
  return text.replace(/\\(x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|u\{[\dA-Fa-f]{1,5}\}|[^])/g, (_, code: string) =>
    code.length > 1
      ? String.fromCodePoint(parseInt(code.replace(/[xu{}]/g, ""), 16))
      : (ESCAPES[code] ?? code),
  );
}

/** The items of a list, or the arguments of a call. */
export function split(tokens: Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (is(token, ",")) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** From `start` to the end of the statement, whether or not that has its semicolon. */
export function statementAt(tokens: Token[], start: number): Token[] {
  const startsAnother = (token: Token, i: number): boolean =>
    token.type === "word" && tokens[i - 1]!.type !== "mark" && !/^(?:new|await)$/.test(tokens[i - 1]!.text);
  const end = tokens.findIndex((token, i) => i > start && (is(token, ";") || startsAnother(token, i)));
  return tokens.slice(start, end < 0 ? undefined : end);
}

/** The members of an object literal. Nothing for any other expression, or if some of its keys are computed. */
export function membersOf([object, ...more]: Token[]): Map<string, Token[]> | undefined {
  if (object?.type !== "{" || more.length > 0) return undefined;
  const members = split(object.inside);
  if (members.some(([key]) => key!.type === "[" || is(key, "..."))) return undefined;
  return new Map(members.map((member) => [member[0]!.text, is(member[1], ":") ? member.slice(2) : member]));
}

/** The items of an array literal, which a minifier may have written as `"a.b".split(".")`. */
export function itemsOf(expression: Token[]): Token[][] | undefined {
  const [first, , method, call] = expression;
  if (expression.length === 1 && first!.type === "[") return split(first!.inside);
  if (expression.length !== 4 || !isText(first) || !is(method, "split") || !isText(call!.inside[0]))
    return undefined;
  return first!.text.split(call!.inside[0]!.text).map((text) => [{ ...first!, text }]);
}

const WORDS: Record<string, unknown> = { true: true, false: false, null: null, Infinity };

/** The value of a primitive that is written out, in a box. */
export function literalOf(expression: Token[] = []): { value: unknown } | undefined {
  const [first, second] = expression;
  if (expression.length === 2 && second!.type === "number" && (is(first, "-") || is(first, "!")))
    return { value: is(first, "-") ? -Number(second!.text) : !+second!.text };
  if (expression.length !== 1) return undefined;
  if (isText(first)) return { value: first!.text };
  if (first!.type === "number") return { value: +first!.text };
  return first!.type === "word" && Object.hasOwn(WORDS, first!.text)
    ? { value: WORDS[first!.text] }
    : undefined;
}
