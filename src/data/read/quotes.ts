/**
 * The parser takes spaces around a quoted value for text, reads on past a quote that is never closed, and drops
 * what follows one that is closed too soon. This removes such spaces, and gives the place of the first such quote.
 */
export function tidyQuotes(text: string, delimiter: string): { text: string; badQuote?: number } {
  const isEdge = (at: number): boolean =>
    at < 0 || at >= text.length || text[at] === delimiter || text[at] === "\n";
  const pieces: string[] = [];
  let kept = 0;
  for (let open = text.indexOf('"'), end; open >= 0; open = text.indexOf('"', end)) {
    let start = open;
    while (text[start - 1] === " ") start--;
    end = open + 1;
    if (!isEdge(start - 1)) continue;

    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    for (end = close + 1; text[end] === " ";) end++;
    if (close < 0 || !isEdge(end)) return { text, badQuote: open };
    if (start === open && end === close + 1) continue;
    pieces.push(text.slice(kept, start), text.slice(open, close + 1));
    kept = end;
  }
  return { text: pieces.join("") + text.slice(kept) };
}
