// The page's query string, which all its notebooks share with its own scripts.

/** Safari throws after 100 calls of `replaceState` in 30 seconds, and the page may make some itself. */
const PAUSE = 400;

/** Gives the parameters to change, where `undefined` takes one out. */
type Changes = () => Map<string, string | undefined>;

const due = new Map<Changes, string>();
let timer: ReturnType<typeof setTimeout> | undefined;
let writtenAt = -PAUSE;

export const readParameter = (key: string): string | undefined =>
  new URLSearchParams(location.search).get(key) ?? undefined;

/** Asks for the changes as soon as the address may be written again. */
export function writeSoon(changes: Changes): void {
  if (!due.has(changes)) due.set(changes, location.pathname);
  timer ??= setTimeout(write, writtenAt + PAUSE - performance.now());
}

function write(): void {
  const asked = [...due];
  timer = undefined;
  due.clear();
  // A router may have gone to another page meanwhile.
  const changes = asked.flatMap(([ask, path]) => (path === location.pathname ? [...ask()] : []));
  const url = new URL(location.href);
  url.search = changes.reduce(withParameter, url.search.slice(1));
  if (changes.length === 0 || url.href === location.href) return;
  writtenAt = performance.now();
  try {
    history.replaceState(history.state, "", url);
  } catch (error) {
    console.warn("nb-embed: sync-url could not change the page's address.", error);
  }
}

/** `URLSearchParams` would write the other parameters anew, in its own spelling. */
function withParameter(query: string, [key, text]: [string, string | undefined]): string {
  const pairs = query ? query.split("&") : [];
  const isOwn = (pair: string): boolean => new URLSearchParams(pair).has(key);
  const at = pairs.findIndex(isOwn);
  const others = pairs.filter((pair) => !isOwn(pair));
  if (text !== undefined)
    others.splice(at < 0 ? others.length : at, 0, String(new URLSearchParams([[key, text]])));
  return others.join("&");
}
