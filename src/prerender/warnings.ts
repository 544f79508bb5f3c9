export type Warn = (text: string) => void;

/** The rows of a batch and the frames of a video would each say the same. */
export function onceEach(warn: Warn): Warn {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
}
