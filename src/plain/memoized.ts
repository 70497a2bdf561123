/** Wraps a function so that its result for each key is computed only once. */
export function memoized<T, Key = string>(make: (key: Key) => T): (key: Key) => T {
  const known = new Map<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as T;
  };
}

/**
 * Caches a predicate's results for the last two texts. While an expected and an actual text are
 * being compared, both are tested many times, and after that they are never needed again.
 */
export function keepingLastTwo(test: (text: string) => boolean): (text: string) => boolean {
  let recent: readonly { readonly text: string; readonly answer: boolean }[] = [];
  return (text) => {
    const known = recent.find((each) => each.text === text);
    if (known) return known.answer;
    const answer = test(text);
    recent = [{ text, answer }, ...recent.slice(0, 1)];
    return answer;
  };
}
