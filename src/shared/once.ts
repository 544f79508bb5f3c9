/** Starts `load` once for each key. A failure is forgotten, so that the next call tries again. */
export function once<K, T>(cache: Map<K, Promise<T>>, key: K, load: () => Promise<T>): Promise<T> {
  let promise = cache.get(key);
  if (!promise) {
    cache.set(key, (promise = load()));
    promise.catch(() => cache.delete(key));
  }
  return promise;
}
