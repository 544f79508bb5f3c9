/** Puts `text` in place of a range. */
export type Edit = [start: number, end: number, text: string];

/** An edit that lies inside another is dropped with the text that it was for. */
export function applyEdits(source: string, edits: Edit[]): string {
  let [result, at] = ["", 0];
  for (const [start, end, text] of [...edits].sort(
    (a, b) => a[0] - b[0] || Number(b[0] === b[1]) - Number(a[0] === a[1]) || b[1] - a[1],
  )) {
    if (start < at) continue;
    result += source.slice(at, start) + text;
    at = end;
  }
  return result + source.slice(at);
}
