// Compares JSON while ignoring spacing, key order and how numbers are written, so that
// `{"b":1.0,"a":2}` equals `{ "a": 2, "b": 1 }`.
//
// `comparableJson` rewrites two texts in one standard form. It has its own parser, because
// `JSON.parse` drops repeated keys and the last digits of long numbers. `isPlainlySameJson` is a
// faster check that uses `JSON.parse` where that is safe.

const TOKEN =
  /[ \t\n\r]*(?:([{}[\]:,]|true|false|null)(?<!\w(?=\w))|("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.-])|$)/y;
const NUMBER = /^(-?)(\d+)\.?(\d*)(?:e(.*))?$/i;

/**
 * Matches a number that a double might not hold exactly: one with many digits or a huge exponent.
 * It also matches such digits inside a string. That is harmless, as a match only means that the
 * texts are compared by the slower, exact parser.
 */
const MAY_LOSE_DIGITS = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
/**
 * Matches the end of an object key: a quote followed by a colon. It also matches the opening quote
 * of a string that starts with a colon, such as `":"`, which `countEqualKeys` allows for.
 */
const KEY_END = /"[ \t\n\r]*:/g;
/**
 * Matches a colon or a space written as a `\u` escape, which makes the fast comparison unsafe.
 *
 * That comparison detects repeated keys by counting `":` in the source text. It expects one for
 * each parsed key, and one for each parsed string that starts with a colon, even after spaces. The
 * string `"\u003a"` starts with a colon but has no `":`, so a repeated key could take its place in
 * the count and go unnoticed.
 */
const HIDDEN_KEY_END = /\\u00(3a|20)/i;

/** A parsed value. A scalar is held as its standard spelling, and so is a key. */
type Json = string | Json[] | { readonly keys: readonly string[]; readonly values: Json[] };

/** To order the keys of an object that is unlike any of the golden's, this many are looked at. */
const MAX_SHAPES_COMPARED = 200;

/**
 * Returns a golden and an output in a form in which equal JSON is equal text: indented alike, with
 * keys in the golden's order, and without the fields that `omit` names. A text that is not JSON is
 * returned as it is.
 */
export function comparableJson(
  golden: string,
  output: string,
  omit: readonly string[] = [],
): [string, string] {
  const omitted = new Set(omit.map((name) => JSON.stringify(name)));
  const orders = new KeyOrders();
  const rewritten = (text: string): string =>
    unlessMalformed(() =>
      new Reader(text, omitted)
        .all()
        .map((value) => `${print(value, "\n", orders)}\n`)
        .join(""),
    ) ?? text;
  const first = rewritten(golden);
  orders.isLearning = false;
  return [first, rewritten(output)];
}

/**
 * Decides the order in which an object's keys are printed. Objects with the same keys must get the
 * same order, so the first such object in the golden sets it. Any other object follows the most
 * similar one in the golden, so that a diff shows only the keys that differ.
 */
class KeyOrders {
  isLearning = true;
  private readonly byKeys = new Map<string, readonly string[]>();
  private readonly learnt: (readonly string[])[] = [];
  private readonly known = new Map<string, number[]>();

  /** Returns the positions of `keys`, in the order in which to print them. */
  positionsOf(keys: readonly string[]): number[] {
    const id = keys.join();
    const positions = this.known.get(id) ?? this.arrange(keys);
    this.known.set(id, positions);
    return positions;
  }

  private arrange(keys: readonly string[]): number[] {
    const id = keys.toSorted().join();
    const order = this.byKeys.get(id) ?? (this.isLearning ? keys : this.nearestTo(keys));
    if (this.isLearning && !this.byKeys.has(id)) this.learnt.push(keys);
    const ranks = new Map(order.map((key, rank) => [key, rank]));
    // A key that the golden lacks stays after the key that precedes it in the output. If it is
    // repeated, it keeps that rank, so that its values stay in order.
    let last = -1;
    const ranked = keys.map((key, at) => {
      last = ranks.get(key) ?? last;
      ranks.set(key, last);
      return { at, rank: last };
    });
    const positions = ranked.sort((a, b) => a.rank - b.rank).map(({ at }) => at);
    if (!this.byKeys.has(id))
      this.byKeys.set(
        id,
        positions.map((at) => keys[at] ?? ""),
      );
    return positions;
  }

  private nearestTo(keys: readonly string[]): readonly string[] {
    const own = new Set(keys);
    const likenessOf = (other: readonly string[]): number =>
      other.filter((key) => own.has(key)).length / (other.length + own.size);
    return this.learnt
      .slice(0, MAX_SHAPES_COMPARED)
      .reduce((best, other) => (likenessOf(other) > likenessOf(best) ? other : best), []);
  }
}

/** `margin` is a newline followed by the indentation of the line that the value starts on. */
function print(value: Json, margin: string, orders: KeyOrders): string {
  if (typeof value === "string") return value;
  const inner = `${margin}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => print(item, inner, orders))
    : orders
        .positionsOf(value.keys)
        .map((at) => `${value.keys[at]}: ${print(value.values[at] ?? "", inner, orders)}`);
  const [opener, closer] = Array.isArray(value) ? "[]" : "{}";
  return lines.length === 0
    ? `${opener}${closer}`
    : `${opener}${inner}${lines.join(`,${inner}`)}${margin}${closer}`;
}

function unlessMalformed(rewrite: () => string): string | undefined {
  try {
    return rewrite();
  } catch (error) {
    // A RangeError is a stack overflow, from JSON that is nested too deeply.
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * A fast check for equal JSON. True means that the texts are equal. False means that they may or
 * may not be, and the caller must compare their `comparableJson` forms.
 */
export function isPlainlySameJson(a: string, b: string): boolean {
  try {
    const keys = countEqualKeys(JSON.parse(a), JSON.parse(b));
    // `JSON.parse` drops repeated keys and rounds long numbers, so trust it only if neither text
    // has either. A repeated key shows up as more keys in the text than in the parsed value.
    return [a, b].every(
      (text) =>
        countOf(KEY_END, text) === keys &&
        !MAY_LOSE_DIGITS.test(text) &&
        !HIDDEN_KEY_END.test(text),
    );
  } catch {
    return false;
  }
}

/**
 * Compares two parsed values. Returns NaN if they differ. Otherwise returns how many times the
 * source text of each should match `KEY_END`: once for each object key, and once for each string
 * that starts with a colon.
 */
function countEqualKeys(a: unknown, b: unknown): number {
  if (typeof a === "string" && a === b) return Number(a.includes(":") && /^ *:/.test(a));
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null)
    return Object.is(a, b) ? 0 : Number.NaN;
  let count = 0;
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return Number.NaN;
    for (let at = 0; at < a.length; at++) count += countEqualKeys(a[at], b[at]);
    return count;
  }
  // Keys that only `b` has need no check here. The caller compares this count with the number of
  // keys in the source text of `b`, and an extra key makes the two differ.
  for (const key in a) {
    if (!Object.hasOwn(b, key)) return Number.NaN;
    count += 1 + countEqualKeys(a[key as keyof object], b[key as keyof object]);
  }
  return count;
}

function countOf(pattern: RegExp, text: string): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

class Reader {
  private offset = 0;
  /** The next token, in its standard form, or an empty string at the end of the text. */
  private token = "";

  constructor(
    private readonly text: string,
    private readonly omitted: ReadonlySet<string>,
  ) {
    this.advance();
  }

  all(): Json[] {
    const values: Json[] = [];
    while (this.token !== "") values.push(this.value());
    return values;
  }

  private value(): Json {
    const token = this.advance();
    if (token === "[") return this.items("]", () => this.value());
    if (token !== "{") return /^[^\]}:,]/.test(token) ? token : fail();
    const [keys, values]: [string[], Json[]] = [[], []];
    this.items("}", () => {
      const key = this.advance();
      if (key[0] !== '"' || this.advance() !== ":") fail();
      const value = this.value();
      if (this.omitted.has(key)) return;
      keys.push(key);
      values.push(value);
    });
    return { keys, values };
  }

  private items<T>(closer: string, read: () => T): T[] {
    const items: T[] = [];
    while (this.token !== closer) {
      if (items.length > 0 && this.advance() !== ",") fail();
      items.push(read());
    }
    this.advance();
    return items;
  }

  private advance(): string {
    const { token } = this;
    TOKEN.lastIndex = this.offset;
    const [, symbol, string, number] = TOKEN.exec(this.text) ?? fail();
    this.offset = TOKEN.lastIndex;
    if (string) this.token = string.includes("\\") ? JSON.stringify(JSON.parse(string)) : string;
    else this.token = number ? canonicalNumber(number) : (symbol ?? "");
    return token;
  }
}

/** Returns the standard form of a number, with no digit lost: `1.50` is `1.5`, `1e2` is `100`. */
export function canonicalNumber(spelling: string): string {
  if (/^-?\d{1,21}$/.test(spelling)) return spelling;
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = NUMBER.exec(spelling) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  let end = significant.length;
  while (significant[end - 1] === "0") end--;
  const digits = significant.slice(0, end);
  if (digits === "") return `${sign}0`;

  // Where the decimal point lies, counted from the first non-zero digit: 2 for 12.5, 0 for 0.5, and
  // -1 for 0.05.
  const point = BigInt(significant.length - fraction.length) + BigInt(exponent);
  const at = Number(point);
  if (at < -6 || at > Math.max(21, digits.length))
    return `${sign}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1n}`;
  if (at <= 0) return `${sign}0.${"0".repeat(-at)}${digits}`;
  return (
    sign +
    (at >= digits.length ? digits.padEnd(at, "0") : `${digits.slice(0, at)}.${digits.slice(at)}`)
  );
}

function fail(): never {
  throw new SyntaxError("not JSON");
}
