/** The same function, which works out its answer for each key only once. */
export function memoized<T, Key = string>(make: (key: Key) => T): (key: Key) => T {
  const known = new Map<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as T;
  };
}

/** For a test of a whole text. An old text and a new one are asked about again and again, and then never. */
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
